"""Experiment files that build on another: ``extends = "base.toml"``."""

import os
from collections.abc import Iterator
from pathlib import Path
from typing import Any

from experiments.reading.text.decoding import read_bytes
from experiments.reading.text.documents import BACKSLASH_ADVICE, parse_toml
from operators.core.errors import InputError, shown

EXAMPLES = Path(__file__).parents[1] / "examples"
_NAME_LENGTH_LIMIT = 200
"""A base's name is shorter, so that the file system does not refuse even to look for it."""


def chain(path: Path, warnings: list[str]) -> Iterator[tuple[Path, dict[str, Any]]]:
    """A file and those that it extends, with their tables.

    A base is a file in the same folder or a bundled example, so relative paths mean one thing.
    """
    seen = set()
    while path not in seen:
        seen.add(path)
        tables = parse_toml(read_bytes(path), path, warnings)
        base = tables.pop("extends", None)
        yield path, tables
        if base is None:
            return
        if (
            not isinstance(base, str)
            or Path(base).name != base
            or not 0 < len(base) < _NAME_LENGTH_LIMIT
        ):
            cause = f"should name a file in the same folder, or an example (got {shown(base)})"
            raise InputError(cause, "extends").inside(path)
        name = base.removesuffix(".toml") + ".toml"
        beside = path.with_name(name)
        bundled = (beside == path or not beside.exists()) and (EXAMPLES / name).exists()
        path = EXAMPLES / name if bundled else beside
    raise InputError("the files extend each other in a circle", "extends").inside(path)


def find_file(folder: Path | None, name: str) -> Path:
    """A file that an experiment names, relative to its folder.

    An example's files are found from any experiment that extends it, and a path set on an example
    is relative to the working directory. An experiment with no folder, as on the web page,
    has no files. A path written on Windows is found on any system.
    """
    if folder is None:
        raise InputError(f"{shown(name)} cannot be read: here, an experiment may not name paths")
    if not os.path.lexists(folder / name):
        if set(name) & set("\b\t\n\f\r"):  # TOML has taken the \t of "data\tanks.csv" for a tab.
            raise InputError(f"there is no file {shown(name)}; {BACKSLASH_ADVICE}")
        name = name.replace("\\", "/")
    bundled = Path(name).name == name and os.path.isfile(EXAMPLES / name)  # noqa: PTH113
    if folder == EXAMPLES:
        return EXAMPLES / name if bundled else Path(name)
    return EXAMPLES / name if bundled and not (folder / name).exists() else folder / name


def read_experiment(path: Path, warnings: list[str]) -> dict[str, Any]:
    """A file's tables. In each, its keys replace those of the file that it extends."""
    return merged([document for _, document in chain(path, warnings)][::-1])


def merged(documents: list[dict[str, Any]]) -> dict[str, Any]:
    """The documents laid over one another, the last on top."""
    whole: dict[str, Any] = {}
    for document in documents:
        for key, table in document.items():
            both = isinstance(table, dict) and isinstance(whole.get(key), dict)
            whole[key] = whole[key] | table if both else table
    return whole
