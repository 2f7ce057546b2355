"""A name for a user's objects, which changes with all the code and values that they can reach.

It follows what is loaded: methods, the functions and globals that those use, closures, and imported
modules. It stops at installed libraries, which count by their files. Line numbers and addresses
play no part, so an unchanged script has the same name in every process.
"""

import copyreg
import enum
import importlib.util
import io
import os
import re
import sys
import threading
import weakref
from collections.abc import Mapping
from contextlib import suppress
from dataclasses import dataclass
from functools import cached_property
from pathlib import Path
from types import CodeType, FunctionType, GetSetDescriptorType, MappingProxyType, ModuleType
from typing import Any, get_args

import numpy as np
from pydantic import BaseModel

from genetic.contract.measures import Measure, Synonyms
from genetic.identity.bytecode import references
from genetic.identity.sources import (
    SCRIPTS,
    hashed,
    is_library,
    library_digest,
    source_digest,
)
from genetic.identity.surroundings import Surroundings
from genetic.system.tracebacks import OWN_PACKAGES

_NUMBERS = frozenset({type(None), type(...), type(NotImplemented), bool, int, float, complex})
_STATELESS = (
    type(threading.Lock()),
    type(threading.RLock()),
    type(os.environ),  # Its variables count by name.
    weakref.WeakKeyDictionary,  # Libraries keep their caches in these.
)
_RUNS_OTHER_CODE = re.compile(
    r"builtins\.(eval|exec|globals|__import__)|(os|posix|nt)\.(system|popen|spawn\w+)"
    r"|(subprocess|runpy|ctypes|sys\.modules|importlib\.(import_module|reload|util))(\..*)?"
)
_READS_FILES = re.compile(
    r"(?!(_?json|_?pickle|tomllib|yaml)\.).*\.(read_\w+|load|loadtxt|loadmat|genfromtxt|fromfile|load_workbook)"
)
"""Library functions that read a file by its name. Those excluded take a file that is already open."""
_LISTS_FOLDERS = {"glob", "rglob", "iglob", "iterdir", "listdir", "scandir"}
_OF_CODE = ("code", "names", "varnames", "freevars", "exceptiontable", "argcount", "flags")
"""What a code object does, beside its constants. The rest says where it was written."""
_HEAP_TYPE = 1 << 9
"""The flag of a class that was made while Python ran."""
_PICKLE_PROTOCOL = 4
"""Fixed, so that digests do not change with Python's default."""


@dataclass(frozen=True)
class Fingerprint:
    """Two digests, and what went into them."""

    of_class: str
    """The class, and all that its methods reach."""
    of_rest: str
    """The values, and the files on disk."""
    parts: dict[str, str]
    """A digest for each global, class and file, the innermost first. They show what has changed."""
    modules: dict[str, str]
    """The source digest of each of the user's modules that another process would import."""
    unknown: str
    """Why some of the code cannot be followed. Empty if all of it can."""


def fingerprint(kind: type, values: Any = None) -> Fingerprint:
    """Follow a class, and then values that go with it.

    The class's package is followed even if it is installed.
    """
    package = kind.__module__.partition(".")[0]
    walk = _Walk({package} - {*OWN_PACKAGES, *sys.stdlib_module_names})
    try:
        of_class = walk.of(kind)
        walk.count_by_name(kind)
        rest = walk.of((values, sys.implementation.cache_tag))
    except RecursionError:
        return Fingerprint("", "", {}, {}, "holds objects that are nested too deeply")
    rest = hashed(ascii((rest, walk.on_disk())).encode())
    return Fingerprint(of_class, rest, walk.parts, walk.modules, next(iter(walk.unknown), ""))


class _Walk:
    """One pass over everything that some objects can reach, giving each a digest."""

    def __init__(self, followed: set[str]) -> None:
        self.parts: dict[str, str] = {}
        self.modules: dict[str, str] = {}
        self.unknown: list[str] = []
        self._followed = followed
        self._done: dict[int, tuple[str, Any]] = {}
        """Digest and object, by id. The object is kept alive so that no other gets its id."""
        self._depths: dict[int, int] = {}
        """The objects being followed now, by id. A cycle is named by how many steps it leads back."""
        self._sources: dict[str, str] = {}
        self._around = Surroundings()

    def of(self, value: Any) -> str:
        """The digest of a value. A number or a text stands for itself."""
        if type(value) in _NUMBERS:
            return hex(value) if type(value) is int else repr(value)
        if type(value) is str:
            self._around.texts.add(value)
            return ascii(value)
        if id(value) in self._depths:
            return f"back {len(self._depths) - self._depths[id(value)]}"
        if id(value) not in self._done:
            self._depths[id(value)] = len(self._depths)
            self._done[id(value)] = hashed(repr(self._contents(value)).encode()), value
            del self._depths[id(value)]
        digest, _ = self._done[id(value)]
        return digest

    def count_by_name(self, kind: type) -> None:
        """Let the class's name stand for it from now on, so that later digests omit its state."""
        self._done[id(kind)] = kind.__qualname__, kind

    def on_disk(self) -> Any:
        """The sources of the modules that were met, and whatever their code reads."""
        files, variables = self._around.files(), self._around.variables()
        if self._around.hides_names(files):
            self.unknown.append("reads a file whose name it does not spell out")
        self.parts |= files | variables
        return files, variables, sorted(self._sources.values())

    def _contents(self, value: Any) -> Any:
        kind = type(value)
        if kind in (bytes, bytearray):
            return hashed(value)
        if kind in (list, tuple):
            return kind.__name__, list(map(self.of, value))
        if kind in (dict, MappingProxyType):
            return [(self.of(key), self.of(item)) for key, item in list(value.items())]
        if isinstance(value, set | frozenset):
            return self.of(kind), sorted(map(self.of, value))
        if kind is np.ndarray and not value.dtype.hasobject:
            return str(value.dtype), value.shape, hashed(value.tobytes())
        if isinstance(value, CodeType):
            return [getattr(value, f"co_{key}") for key in _OF_CODE], self.of(value.co_consts)
        if isinstance(value, FunctionType):
            return self._function(value)
        if isinstance(value, type):
            return self._class(value)
        if isinstance(value, ModuleType):
            return self._module(value)
        return self._instance(value)

    def _instance(self, value: Any) -> Any:
        kind = type(value)
        writes = isinstance(value, io.IOBase) and not value.closed and not value.readable()
        if writes or isinstance(value, _STATELESS) or value is np.random.mtrand._rand:
            return "stateless"  # Every SciPy distribution refers to NumPy's global generator.
        if isinstance(value, Path):
            return "path", self.of(str(value))
        if isinstance(value, enum.Enum):
            return self.of((kind, value.name, value.value))
        if isinstance(value, GetSetDescriptorType):
            return value.__qualname__
        if isinstance(value, property):
            return self.of((value.fget, value.fset))
        if isinstance(value, cached_property):
            return self.of((kind, value.func))
        if isinstance(value, staticmethod | classmethod):
            return self.of((kind, value.__func__))
        if isinstance(value, BaseModel):
            fields = {
                name: source_digest(item) if isinstance(item, Path) and item.is_file() else item
                for name, item in value
                if name in kind.model_fields or name in (value.model_extra or ())
            }
            return self.of((kind, fields, value.__pydantic_private__))
        wrapped = getattr(value, "__dict__", {}).get("__wrapped__")
        if wrapped and kind.__module__.startswith("numba."):  # The rest is its compiled state.
            return self.of((kind, wrapped, getattr(value, "targetoptions", None)))
        return self.of((kind, wrapped)), self._reduced(value)

    def _reduced(self, value: Any) -> Any:
        """What pickle would save."""
        kind = type(value)
        try:
            reducer: Any = copyreg.dispatch_table.get(kind)
            reduced = reducer(value) if reducer else value.__reduce_ex__(_PICKLE_PROTOCOL)
        except Exception:
            self.unknown.append(f"holds a {kind.__name__}, whose state cannot be read")
            return None
        if isinstance(reduced, str):
            return reduced, self._origin(getattr(value, "__module__", None) or "builtins", reduced)
        # Only the first two parts are required, so the others are padded with None.
        maker, arguments, state, items, pairs = (tuple(reduced) + (None,) * 3)[:5]
        if isinstance(state, dict) and kind.__module__.partition(".")[0] in OWN_PACKAGES:
            state = without_caches(kind, state)
        return self.of((maker, arguments, state, list(items or ()), list(pairs or ())))

    def _is_library(self, space: Mapping[str, Any]) -> bool:
        name = str(space.get("__name__"))
        return name.partition(".")[0] not in self._followed and is_library(
            name, space.get("__file__")
        )

    def _origin(self, module: str, name: str) -> Any:
        """What identifies a library's class or function.

        For one of the user's, the answer is None, and its file is noted.
        """
        space = getattr(sys.modules.get(module), "__dict__", {"__name__": module})
        if (package := str(module).partition(".")[0]) in OWN_PACKAGES:
            module = package  # A later release may keep it in another file.
        if self._is_library(space):
            return self._from_library(f"{module}.{name}")
        self._note_file(space)
        return None

    def _from_library(self, dotted: str) -> Any:
        if _RUNS_OTHER_CODE.fullmatch(dotted):
            self.unknown.append(f"uses {dotted.removeprefix('builtins.')}")
        self._around.reads += bool(_READS_FILES.fullmatch(dotted))
        package = dotted.partition(".")[0]
        if files := library_digest(package):
            self.parts[package] = files
        return dotted, files

    def _note_file(self, space: Mapping[str, Any]) -> None:
        """Make a user's module count by its whole source.

        A script counts only by the code that is reached, since it also holds things that change no
        result, such as how many seeds to run.
        """
        name, file = str(space.get("__name__")), space.get("__file__")
        if isinstance(file, str):
            self._around.folders.add(Path(file).parent)
            if name not in SCRIPTS and name in sys.modules and file not in self._sources:
                self._sources[file] = source_digest(file)
                if space.get("__spec__"):
                    self.modules[name] = self._sources[file]

    def _class(self, kind: type) -> Any:
        origin = self._origin(kind.__module__, kind.__qualname__)
        if origin and (_is_importable(kind) or not kind.__flags__ & _HEAP_TYPE):
            return origin
        members = {
            name: member
            for name, member in list(vars(kind).items())
            if name != "_abc_impl"
            and (not name.startswith("__") or isinstance(member, FunctionType | classmethod))
        }
        fields = kind.model_fields if issubclass(kind, BaseModel) else {}
        defaults = {
            name: (
                each.default,
                each.default_factory,
                _rules(each.metadata),
                _classes_in(each.annotation),
            )
            for name, each in fields.items()
        }
        return self._part(kind.__name__, (kind.__bases__, type(kind), members, defaults))

    def _module(self, module: ModuleType) -> Any:
        if self._is_library(vars(module)):
            return self._from_library(module.__name__)
        self._note_file(vars(module))
        names = [name for name in vars(module) if name[:2] != "__" or name == "__getattr__"]
        return [(name, self._part(name, vars(module)[name])) for name in sorted(names)]

    def _function(self, function: FunctionType) -> Any:
        space, cells = function.__globals__, []
        library = self._is_library(space)
        named = library and _is_importable(function)
        if named and (origin := self._origin(function.__module__, function.__qualname__)):
            return origin
        for cell in function.__closure__ or ():
            with suppress(ValueError):  # It has no value yet.
                cells.append(cell.cell_contents)
        held = function.__defaults__, function.__kwdefaults__, cells, vars(function)
        if library:  # Such as a decorator's wrapper, which may hold the user's function.
            dotted = f"{space['__name__']}.{function.__code__.co_qualname}"
            return self._from_library(dotted), self.of(held)
        self._note_file(space)
        used = references(function.__code__)
        self._around.reads += used.reads
        self._around.lists_folders |= bool(_LISTS_FOLDERS & used.names)
        self._around.reads_environment |= bool({"environ", "getenv"} & used.names)
        self.unknown += [
            f"uses {name}"
            for name in ("f_globals", "__globals__", "__subclasses__")
            if name in used.names
        ]
        reached = [self._global(space, *chain) for chain in used.globals]
        reached += [self._imported(space, *each, used.names) for each in used.imports]
        return self.of((function.__code__, held)), reached

    def _global(self, space: Mapping[str, Any], name: str, *attributes: str) -> Any:
        """What identifies a global that a function uses.

        If it is a module, only the attributes taken from it are followed. Its other globals, such as
        a start time, may differ in every process.
        """
        if name not in space or name in ("__file__", "__name__"):
            return name, name not in space and self._from_library(f"builtins.{name}")
        value = space[name]
        if not (isinstance(value, ModuleType) and attributes):
            return self._part(name, value)
        if self._is_library(vars(value)):
            setting = vars(value).get(attributes[0])  # Such as `sys.argv`.
            plain = type(setting) in {*_NUMBERS, str, list, tuple}
            dotted = ".".join([value.__name__, *attributes])
            return self._from_library(dotted), plain and self.of(setting)
        self._note_file(vars(value))
        return (
            self._global(vars(value), *attributes)
            if attributes[0] in vars(value)
            else self.of(value)
        )

    def _imported(
        self, space: dict[str, Any], name: str, taken: tuple[str, ...], level: int, used: set[str]
    ) -> Any:
        """An import inside a function. The user's module is loaded now, and a library is not."""
        try:
            package = name.partition(".")[0]
            if not level and package not in self._followed:
                spec = None if package in sys.modules else importlib.util.find_spec(package)
                file = getattr(sys.modules.get(package), "__file__", None)
                file = spec.origin if spec and spec.has_location else file
                if is_library(package, file):
                    return [self._from_library(f"{name}.{each}") for each in taken or sorted(used)]
            module = __import__(name, space, None, taken, level)
        except (Exception, SystemExit):
            self.unknown.append(f"imports {name}, which cannot be loaded here")
            return None
        if taken:
            return [self._global({"module": module}, "module", each) for each in taken]
        return self.of(module)

    def _part(self, name: str, value: Any) -> str:
        digest = self.of(value)
        if not digest.startswith("back "):
            self.parts.setdefault(name, hashed(digest.encode()))
        return digest


def without_caches(kind: type, attributes: Mapping[str, Any]) -> dict[str, Any]:
    """An object's attributes, less those that it works out when first asked."""
    return {
        name: value
        for name, value in attributes.items()
        if not isinstance(getattr(kind, name, None), cached_property)
    }


def _rules(metadata: list[Any]) -> list[Any]:
    """A field's constraints and validators. How it is read counts only by its value."""
    return [each for each in metadata if not isinstance(each, Measure | Synonyms)]


def _classes_in(annotation: Any) -> list[type]:
    inner = [kind for argument in get_args(annotation) for kind in _classes_in(argument)]
    return [annotation, *inner] if isinstance(annotation, type) else inner


def _is_importable(thing: Any) -> bool:
    found = sys.modules.get(thing.__module__)
    for name in thing.__qualname__.split("."):
        found = getattr(found, name, None)
    return found is thing
