"""The modules beside a plug-in that it imports, as a script could."""

import ast
import warnings
from collections.abc import Iterator
from importlib.util import find_spec
from pathlib import Path

from experiments.reading.text.decoding import decode, read_bytes
from genetic import InputError
from genetic.identity.digests import digest
from genetic.system.parcels import Source, offer


def source_in(path: Path, is_package: bool = False) -> Source:
    """A Python file's text."""
    try:
        return Source(str(path), decode(read_bytes(path)), is_package)
    except InputError as error:
        raise error.inside(path) from None


def with_siblings(plugin: Source) -> Source:
    """The plug-in's source, once its neighbours and theirs can be imported. A package comes whole."""
    folder, waiting = Path(plugin.file).parent, [plugin]
    found, seen = dict[str, Source](), set[str]()
    while waiting:
        for name in sorted(set(_imports(waiting.pop())) - seen):
            seen.add(name)
            if not _is_installed(name, folder):
                found |= (own := _modules(folder, name))
                waiting += own.values()
    version = digest(sorted((each.file, each.text) for each in found.values()))
    renamed = {name: f"evomaint_beside_{version}_{name}" for name in found if "." not in name}
    for name, source in found.items():
        top, dot, rest = name.partition(".")
        offer({renamed[top] + dot + rest: source._replace(renamed=renamed)})
    return plugin._replace(renamed=renamed)


def _imports(source: Source) -> Iterator[str]:
    """Each top-level name that a text imports, also inside a function."""
    try:
        tree = ast.parse(source.text)
    except (SyntaxError, ValueError):
        return  # Importing it reports that, with its line.
    for node in ast.walk(tree):
        if isinstance(node, ast.Import):
            yield from (alias.name.partition(".")[0] for alias in node.names)
        elif isinstance(node, ast.ImportFrom) and node.module and not node.level:
            yield node.module.partition(".")[0]


def _is_installed(name: str, folder: Path) -> bool:
    """Whether Python finds a module of this name anyway. That one is then used."""
    try:
        spec = find_spec(name)
    except ValueError:  # It is loaded, but was made by hand.
        return True
    own = folder / f"{name}.py"
    if spec and own.is_file() and Path(spec.origin or "").resolve() != own.resolve():
        warnings.warn(f"{own} is not imported, since {name} is installed; rename it", stacklevel=1)
    return spec is not None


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
