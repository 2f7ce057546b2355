"""Writing files whole."""

import os
import time
import uuid
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from pathlib import Path

_PAUSES = (0.01, 0.05, 0.2)
"""Seconds between tries. On Windows a virus scanner or an indexer holds a file for a moment."""


def write_whole(path: Path, content: bytes, durable: bool = True) -> None:
    """Replace a file in one step, so that a crash leaves the old one or the new one."""
    with staged(path, content, durable) as partial:
        move(partial, path)


@contextmanager
def staged(path: Path, content: bytes, durable: bool = True) -> Iterator[Path]:
    """A hidden file beside `path` that holds the content, ready for `move`."""
    partial = path.with_name(f".{uuid.uuid4().hex}.partial")
    try:
        with _blaming(path), partial.open("wb") as file:
            file.write(content)
            if durable:
                file.flush()
                os.fsync(file.fileno())
        yield partial
    finally:
        with suppress(OSError):
            partial.unlink()


def move(source: Path, path: Path) -> None:
    """Put one file in another's place. Raises `PermissionError` if that stays open on Windows."""
    with _blaming(path):
        for pause in _PAUSES:
            with suppress(PermissionError):
                source.replace(path)
                return
            time.sleep(pause)
        source.replace(path)


@contextmanager
def _blaming(path: Path) -> Iterator[None]:
    """Name the file that the user knows, and not the hidden one."""
    try:
        yield
    except OSError as error:
        raise type(error)(error.errno, error.strerror or str(error), str(path)) from None
