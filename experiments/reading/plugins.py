"""Users' own code, named as ``file.py:Class`` or ``package.module:Class``. It runs as the user."""

import importlib
import sys
from pathlib import Path
from types import ModuleType
from typing import Any, NoReturn

from experiments.faults import explain
from experiments.reading.extending import find_file
from experiments.reading.siblings import source_in, with_siblings
from genetic import InputError
from genetic.identity.digests import digest
from genetic.identity.sources import is_library, source_digest
from genetic.system.parcels import is_offered, run_source
from genetic.system.tracebacks import plugin_files
from operators.core.errors import shown, unknown_name
from operators.registry import built_in

_helpers: dict[str, dict[str, tuple[str, str]]] = {}
"""For each plug-in file, the user's modules that it brought in, with their files and digests."""


def is_plugin(name: object) -> bool:
    """Whether a name points at code rather than at something registered."""
    return isinstance(name, str) and ":" in name


def refuse_code(name: str) -> NoReturn:
    """Refuse a name that is not built in. Without a folder, as on the web page, no code may be named."""
    raise InputError(f"{shown(name)} is not built in, and plug-in code cannot be named here")


def load_plugin(name: str, folder: Path | None) -> Any:
    """The object that a name points at. A file is found from `folder`."""
    if folder is None:
        refuse_code(name)
    place, _, attribute = name.rpartition(":")
    try:
        if place.endswith(".py"):
            module = _run_file(find_file(folder, place))
        else:
            module = importlib.import_module(place)
    except InputError:
        raise
    except (Exception, SystemExit) as error:
        raise InputError(f"cannot load {place}: {explain(error)}") from None
    plugin_files.add(str(module.__file__))
    if not hasattr(module, attribute):
        classes = [key for key, value in vars(module).items() if isinstance(value, type)]
        raise InputError(f"{place}: {unknown_name('class', attribute, classes)}")
    return getattr(module, attribute)


def _run_file(path: Path) -> ModuleType:
    """Import a file under a name of its own, without touching `sys.path` or any bytecode cache."""
    import cloudpickle

    path = path.absolute()
    source = with_siblings(source_in(path))
    name = f"evomaint_plugin_{digest(str(path), source.text, *source.renamed.values())}"
    _forget_edited(path, name)
    if name not in sys.modules:
        module = sys.modules[name] = ModuleType(name)
        before = set(sys.modules)
        try:
            run_source(source, module)
        except BaseException:
            del sys.modules[name]
            raise
        _note_helpers(path, sys.modules.keys() - before)
        cloudpickle.register_pickle_by_value(module)  # Workers have no such file.
    return sys.modules[name]


def _note_helpers(path: Path, imported: set[str]) -> None:
    for name in imported:
        file = getattr(sys.modules[name], "__file__", None)
        if file and not (is_library(name, file) or is_offered(name)):
            _helpers.setdefault(str(path), {})[name] = file, source_digest(file)


def _forget_edited(path: Path, name: str) -> None:
    """Unload a plug-in and the user's modules that it imports, if any of those has been edited."""
    helpers = _helpers.get(str(path), {})
    if any(source_digest(file) != source for file, source in helpers.values()):
        for stale in (name, *_helpers.pop(str(path))):
            sys.modules.pop(stale, None)


def with_operators_loaded(choice: Any, folder: Path | None) -> Any:
    """An operator setting in which plug-ins' names have become their classes."""
    if isinstance(choice, list):
        return [with_operators_loaded(each, folder) for each in choice]
    if isinstance(choice, dict) and "name" in choice:
        return choice | {"name": with_operators_loaded(choice["name"], folder)}
    if folder is None and isinstance(choice, str) and not built_in(choice):
        refuse_code(choice)
    return load_plugin(choice, folder) if is_plugin(choice) else choice
