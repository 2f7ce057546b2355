"""An upload as a file, for the readers that take a path."""

import re
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path
from tempfile import TemporaryDirectory

from genetic import InputError

TABLE_TYPES = ["csv", "tsv", "txt", "xlsx", "xls", "ods"]
_UNSAFE = re.compile(r"[^\w. -]|^\.")
"""In an upload's name: whatever could lead out of its folder, or name a sheet."""
_LONGEST_NAME = 60
"""Characters, counted from the end. File systems limit the length of a name."""


@contextmanager
def on_disk(name: str, content: bytes, warnings: list[str]) -> Iterator[Path]:
    """A temporary copy. Its folder is taken out of any error, and of the `warnings`."""
    with TemporaryDirectory(prefix="evomaint-") as folder:
        path = Path(folder, _UNSAFE.sub("_", name[-_LONGEST_NAME:]))
        path.write_bytes(content)
        try:
            yield path
        except InputError as error:
            raise InputError(str(error).replace(str(path), name)) from None
        warnings[:] = [text.replace(str(path), name) for text in warnings]
