"""Sending a user's objects to workers, with the source of the modules that lie beside a plug-in.

Those modules are imported from that source, here and in workers. Each gets a name that no other
folder or version has, so they shadow nothing, and two plug-ins may each have their own `costs.py`.
"""

import ast
import linecache
import pickle
import sys
from collections.abc import Mapping
from importlib.abc import Loader, MetaPathFinder
from importlib.machinery import ModuleSpec
from types import ModuleType
from typing import Any, NamedTuple


class Source(NamedTuple):
    """One module's text, and the file that it was read from."""

    file: str
    text: str
    is_package: bool = False
    renamed: Mapping[str, str] = {}
    """The name under which each top-level module that it imports is really found."""


class _Renaming(ast.NodeTransformer):
    """Points import statements to the renamed modules. The names that they bind stay the same."""

    def __init__(self, renamed: Mapping[str, str]) -> None:
        self.renamed = renamed

    def _real(self, name: str) -> str:
        top, dot, rest = name.partition(".")
        return self.renamed.get(top, top) + dot + rest

    def visit_ImportFrom(self, node: ast.ImportFrom) -> ast.AST:
        if node.module and not node.level:
            node.module = self._real(node.module)
        return node

    def visit_Import(self, node: ast.Import) -> ast.AST:
        names = []
        for alias in node.names:
            top = alias.name.partition(".")[0]
            if top not in self.renamed:
                names.append(alias)
                continue
            names.append(ast.alias(self._real(alias.name), alias.asname or top))
            if "." in alias.name and not alias.asname:  # `import a.b` loads b, and binds a.
                names.append(ast.alias(self._real(top), top))
        node.names = names
        return ast.fix_missing_locations(node)


def run_source(source: Source, module: ModuleType) -> None:
    """Run a text as a module, with no bytecode cache. Tracebacks show its lines without the file."""
    module.__file__ = source.file
    lines = source.text.splitlines(keepends=True)
    linecache.cache[source.file] = len(source.text), None, lines, source.file
    tree = compile(source.text, source.file, "exec", ast.PyCF_ONLY_AST)
    exec(compile(_Renaming(source.renamed).visit(tree), source.file, "exec"), vars(module))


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


def is_offered(name: str) -> bool:
    """Whether a module is one that lies beside a plug-in."""
    return name in _importer.sources


def offer(sources: Mapping[str, Source]) -> None:
    """Make modules importable, by their new names."""
    if sources and _importer not in sys.meta_path:
        sys.meta_path.append(_importer)
    _importer.sources |= sources


def pack(contents: Any) -> bytes:
    """Objects as bytes, with the code that a worker could not import."""
    import cloudpickle

    return pickle.dumps((_importer.sources, cloudpickle.dumps(contents)))


def unpack(parcel: bytes) -> Any:
    """The inverse of `pack`, in any process."""
    sources, contents = pickle.loads(parcel)
    offer(sources)
    return pickle.loads(contents)
