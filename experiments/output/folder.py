"""A results folder. One command at a time holds it, and every file in it is written whole."""

import itertools
import json
import platform
import warnings
from collections.abc import Callable, Collection, Iterator, Mapping
from contextlib import ExitStack, contextmanager, suppress
from importlib.metadata import version
from pathlib import Path
from typing import Any

from filelock import FileLock, Timeout

from experiments.reading.text.documents import read_json
from genetic import InputError
from genetic.system.files import move, staged

RESULTS = Path("results")
_LOCK, _DERIVED = ".lock", ".derived"
"""The second lists the files of the last report, so that the next can remove those it does not write."""
_OWN_FILES = ("result.json", "plan.csv", "plan.xlsx", "work.csv", "inputs.toml", "report.html")
_REMOVABLE = (".csv", ".png", ".svg", ".pdf")
"""The kinds of file that a new report removes when it no longer has them."""
_NEW, _LOCKED = ".new", "is open in another program or read-only"
_LIBRARIES = ("evomaint", "deap", "pymoo", "numpy", "scipy", "numba")


class FolderBusy(InputError):
    """Another command is writing there."""


@contextmanager
def held(folder: Path) -> Iterator[Path]:
    """Make and lock a folder. If it was new and gets nothing, it is removed again."""
    new = not folder.exists()
    if not (new or folder.is_dir()):
        raise InputError("is a file, and results need a folder").inside(folder)
    folder.mkdir(parents=True, exist_ok=True)
    lock = FileLock(folder / _LOCK, timeout=0)
    try:
        lock.acquire()
    except Timeout:
        cause = "is in use by another command; wait for it, or choose another folder with --out"
        raise FolderBusy(cause).inside(folder) from None
    try:
        for leftover in folder.glob(
            "**/.*.partial" if (folder / "study.json").exists() else ".*.partial"
        ):
            with suppress(PermissionError):
                leftover.unlink()
        yield folder
    finally:
        lock.release()
        if new and {path.name for path in folder.iterdir()} <= {_LOCK}:
            with suppress(OSError):  # On Windows, another program may have it open.
                (folder / _LOCK).unlink(missing_ok=True)
                folder.rmdir()


@contextmanager
def fresh_folder(
    out: Path | None, name: str, overwrite: bool, take_up: Callable[[Path], bool] = lambda _: False
) -> Iterator[Path]:
    """Hold `out`, or a folder under `results`: the first that is new, or one to `take_up` again."""
    with ExitStack() as stack:
        for number in itertools.count(1):
            folder = out or RESULTS / (name if number == 1 else f"{name}-{number}")
            if out or not folder.exists() or take_up(folder):
                with suppress(*([] if out else [FolderBusy])):
                    stack.enter_context(held(folder))
                    break
        if (folder / "study.json").exists():
            raise InputError("holds a study; choose another folder with --out").inside(folder)
        if holds_results(folder) and not overwrite:
            cause = "already holds results; choose another folder with --out, or pass --overwrite"
            raise InputError(cause).inside(folder)
        yield folder


def holds_results(folder: Path) -> bool:
    """Whether a run would replace something there."""
    return any((folder / name).exists() for name in _OWN_FILES)


def to_json(document: Any) -> bytes:
    """Strict JSON."""
    return json.dumps(document, indent=1, allow_nan=False).encode()


def read_stored(path: Path, newest: int = 1) -> dict[str, Any]:
    """A stored document, if this release knows its format."""
    document = read_json(path, [])
    if not isinstance(document, dict) or not isinstance(document.get("format"), int):
        raise InputError("is not a file of EvoMaint's results").inside(path)
    if document["format"] > newest:
        raise InputError(
            f"has the format {document['format']}, which needs a newer EvoMaint"
        ).inside(path)
    return document


def versions() -> dict[str, str]:
    """What the results were computed with."""
    return {"python": platform.python_version()} | {name: version(name) for name in _LIBRARIES}


def store(folder: Path, files: Mapping[str, bytes]) -> None:
    """Write files that belong together. If the first fails or the disk fills, none is replaced."""
    with ExitStack() as stack:
        (first, partial), *others = [
            (folder / name, stack.enter_context(staged(folder / name, content)))
            for name, content in files.items()
        ]
        move(partial, first)
        for path, partial in others:
            _put(partial, path)


def publish(folder: Path, files: Mapping[str, bytes], keep: Collection[str] = ()) -> None:
    """Write files that follow from the results, and remove those of an earlier report.

    Those to `keep` are left as they are, unless they are missing or were left out of date.
    """
    listing = folder / _DERIVED
    earlier = listing.read_text("utf-8", errors="replace").split() if listing.exists() else []
    written = list(files)
    for name, content in files.items():
        path = folder / name
        if name in keep and path.exists() and not _left_behind(path):
            written.append(_beside(path).name)
        else:
            with staged(path, content, durable=False) as partial:
                written.append(_put(partial, path).name)
    for path in list(folder.iterdir()):
        obsolete = path.name in earlier and path.name not in written
        if obsolete and (path.suffix in _REMOVABLE or path.stem.endswith(_NEW)):
            try:
                path.unlink()
            except PermissionError:
                written.append(path.name)  # So that the next report removes it.
                warnings.warn(f"{path} {_LOCKED}, and is out of date", stacklevel=1)
    with staged(listing, "\n".join(dict.fromkeys(written)).encode(), durable=False) as partial:
        _put(partial, listing)


def _put(partial: Path, path: Path) -> Path:
    """Move a finished file into place, and give the path that it got.

    Windows cannot replace a file that Excel has open. The new one then goes beside it, with `.new`
    added to its stem.
    """
    try:
        move(partial, path)
    except PermissionError:
        text = f"{path} {_LOCKED}, and is out of date"
        try:
            move(partial, path := _beside(path))
            text += f"; the new one is {path.name}"
        except PermissionError:
            text += f", as is {path.name}; close them, and run: evomaint report {path.parent}"
        warnings.warn(text, stacklevel=1)
    return path


def _left_behind(path: Path) -> bool:
    """Whether a file is out of date: a `.new` one had to go beside it, and it is not edited since."""
    return _beside(path).exists() and path.stat().st_mtime <= _beside(path).stat().st_mtime


def _beside(path: Path) -> Path:
    return path.with_stem(path.stem + _NEW)
