"""The modules beside a plug-in that it imports, as a script could."""

import ast
import warnings
from collections.abc import Iterator
from pathlib import Path

from experiments.reading.text.decoding import decode, read_bytes
from genetic import InputError
from genetic.system.parcels import Source, is_taken, offered

_imported_late: set[str] = set()
"""Files that some function imports only when it is called."""


def source_in(path: Path, is_package: bool = False) -> Source:
    """A Python file's text."""
    try:
        return Source(str(path), decode(read_bytes(path)), is_package)
    except InputError as error:
        raise error.inside(path) from None


def siblings_of(plugin: Source) -> dict[str, Source]:
    """By name, with those that they import in turn. A package comes whole."""
    folder, found, waiting = Path(plugin.file).parent, dict[str, Source](), [plugin]
    while waiting:
        for name, is_late in _imports(waiting.pop()):
            if name not in found and (own := _modules(folder, name)) and not is_taken(name):
                _warn_of_namesake(name, own[name])
                found |= own
                waiting += own.values()
            if is_late and name in found:
                _imported_late.add(found[name].file)
    return found


def _imports(source: Source) -> Iterator[tuple[str, bool]]:
    """Each top-level name that a text imports, and whether that happens inside a function."""
    try:
        tree = ast.parse(source.text)
    except (SyntaxError, ValueError):
        return  # Importing it reports that, with its line.
    functions = (each for each in ast.walk(tree) if isinstance(each, ast.FunctionDef))
    late = {inner for function in functions for inner in ast.walk(function)}
    for node in ast.walk(tree):
        if isinstance(node, ast.Import):
            yield from ((alias.name.partition(".")[0], node in late) for alias in node.names)
        elif isinstance(node, ast.ImportFrom) and node.module and not node.level:
            yield node.module.partition(".")[0], node in late


def _modules(folder: Path, name: str) -> dict[str, Source]:
    if (folder / f"{name}.py").is_file():
        return {name: source_in(folder / f"{name}.py")}
    found = {}
    for path in sorted((folder / name).rglob("*.py")):
        *packages, stem = path.relative_to(folder).with_suffix("").parts
        for depth in range(1, len(packages) + 1):
            start = folder.joinpath(*packages[:depth], "__init__.py")
            if (package := ".".join(packages[:depth])) not in found:
                found[package] = (
                    source_in(start, True) if start.is_file() else Source(str(start), "", True)
                )
        if stem != "__init__":
            found[".".join([*packages, stem])] = source_in(path)
    return found


def _warn_of_namesake(name: str, source: Source) -> None:
    """A name means one module at a time. Imports at the top of a file are bound before it changes."""
    earlier = offered(name)
    if earlier and earlier.file in _imported_late - {source.file} and earlier.text != source.text:
        warnings.warn(
            f"{source.file} takes the place of {earlier.file}, which a plug-in imports inside a "
            "function; rename one, or import it at the top",
            stacklevel=1,
        )
