"""A results folder. One command at a time holds it, and every file in it is written whole."""

import itertools
import json
import platform
from collections.abc import Iterator, Mapping
from contextlib import ExitStack, contextmanager, suppress
from importlib.metadata import version
from pathlib import Path
from typing import Any

from filelock import FileLock, Timeout

from experiments.reading.documents import read_json
from genetic import InputError
from genetic.storage import write_whole

RESULTS = Path("results")
_LOCK, _DERIVED = ".lock", ".derived"
_OWN_FILES = ("result.json", "plan.csv", "inputs.toml", "report.html")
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
            leftover.unlink()
        yield folder
    finally:
        lock.release()
        if new and {path.name for path in folder.iterdir()} <= {_LOCK}:
            (folder / _LOCK).unlink(missing_ok=True)
            folder.rmdir()


@contextmanager
def fresh_folder(
    out: Path | None, name: str, overwrite: bool, checkpoint: str = ""
) -> Iterator[Path]:
    """Hold `out`, or a new folder under `results`. One that has this checkpoint is taken up again."""

    def resumable(folder: Path) -> bool:
        return bool(checkpoint) and (folder / checkpoint).exists()

    with ExitStack() as stack:
        for number in itertools.count(1):
            folder = out or RESULTS / (name if number == 1 else f"{name}-{number}")
            if out or not folder.exists() or resumable(folder):
                with suppress(*([] if out else [FolderBusy])):
                    stack.enter_context(held(folder))
                    break
        if (folder / "study.json").exists():
            raise InputError("holds a study; choose another folder with --out").inside(folder)
        if not (overwrite or resumable(folder)) and any((folder / n).exists() for n in _OWN_FILES):
            cause = "already holds results; choose another folder with --out, or pass --overwrite"
            raise InputError(cause).inside(folder)
        yield folder


def to_json(document: Any) -> bytes:
    """Strict JSON."""
    return json.dumps(document, indent=1, allow_nan=False).encode()


def read_stored(path: Path, newest: int = 1) -> dict[str, Any]:
    """A stored document, if this release knows its format."""
    document = read_json(path)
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


def publish(folder: Path, files: Mapping[str, bytes]) -> None:
    """Write files that follow from the results, and remove those of an earlier report."""
    listing = folder / _DERIVED
    earlier = listing.read_text(errors="replace").split() if listing.exists() else []
    for name, content in files.items():
        write_whole(folder / name, content, durable=False)
    for path in folder.iterdir():
        if (
            path.name in earlier
            and path.name not in files
            and path.suffix in (".csv", ".png", ".svg", ".pdf")
        ):
            path.unlink()
    write_whole(listing, "\n".join(files).encode(), durable=False)
