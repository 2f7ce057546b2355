"""Sending a user's objects to workers, with the source of the modules that lie beside a plug-in.

Those modules are imported from that source, here and in workers, and only where nothing else has
their name. Their folder is never on `sys.path`, so a `problems.py` in it shadows nothing.
"""

import linecache
import pickle
import sys
from collections.abc import Mapping
from importlib.abc import Loader, MetaPathFinder
from importlib.machinery import ModuleSpec
from importlib.util import find_spec
from types import ModuleType
from typing import Any, NamedTuple


class Source(NamedTuple):
    """One module's text, and the file that it was read from."""

    file: str
    text: str
    is_package: bool = False


def run_source(source: Source, module: ModuleType) -> None:
    """Run a text as a module, with no bytecode cache. Tracebacks show its lines without the file."""
    module.__file__ = source.file
    lines = source.text.splitlines(keepends=True)
    linecache.cache[source.file] = len(source.text), None, lines, source.file
    exec(compile(source.text, source.file, "exec"), vars(module))


class _Importer(MetaPathFinder, Loader):
    def __init__(self) -> None:
        self.sources: dict[str, Source] = {}

    def find_spec(self, name: str, *_: Any, **__: Any) -> ModuleSpec | None:
        if not (source := self.sources.get(name)):
            return None
        spec = ModuleSpec(name, self, origin=source.file, is_package=source.is_package)
        spec.has_location = True
        return spec

    def exec_module(self, module: ModuleType) -> None:
        run_source(self.sources[module.__name__], module)


_importer = _Importer()


def offered(name: str) -> Source | None:
    """The source that a module's name stands for, if it is one beside a plug-in."""
    return _importer.sources.get(name)


def is_taken(name: str) -> bool:
    """Whether a top-level name is that of Python's or an installed module."""
    if name in sys.modules:
        return getattr(sys.modules[name], "__loader__", None) is not _importer
    spec = find_spec(name)
    return spec is not None and spec.loader is not _importer


def offer(sources: Mapping[str, Source]) -> bool:
    """Make modules importable. If any has changed, all are forgotten, and the answer is True."""
    if sources and _importer not in sys.meta_path:
        sys.meta_path.append(_importer)
    changed = any(_importer.sources.get(name) != source for name, source in sources.items())
    _importer.sources |= sources
    for name in sources if changed else ():
        if getattr(sys.modules.get(name), "__loader__", None) is _importer:
            del sys.modules[name]
    return changed


def pack(contents: Any) -> bytes:
    """Objects as bytes, with the classes and functions that a worker could not import."""
    import cloudpickle

    for name in _importer.sources.keys() & sys.modules.keys():
        if sys.modules[name].__loader__ is _importer:
            cloudpickle.register_pickle_by_value(sys.modules[name])
    return pickle.dumps((_importer.sources, cloudpickle.dumps(contents)))


def unpack(parcel: bytes) -> Any:
    """The inverse of `pack`, in any process."""
    sources, contents = pickle.loads(parcel)
    offer(sources)
    return pickle.loads(contents)
