"""The files that one experiment reads, and all that there is to say about them."""

import warnings
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass, field
from pathlib import Path, PurePosixPath

from experiments.reading.extending import find_file
from experiments.reading.sheets import Sheet, sheets_of
from experiments.reading.tables import Column, Rows, TableFile, read_frame
from experiments.reading.tables.reader import table_in
from experiments.reading.text.decoding import read_bytes
from operators.core.errors import InputError
from operators.core.frames import DataFrame


class InputWarning(UserWarning):
    """Something that was assumed, converted or left out in reading an experiment."""


@dataclass
class Inputs:
    """With no folder, as on the web page, only the uploads can be read."""

    folder: Path | None
    uploads: Mapping[str, bytes] | None = None
    tables: dict[str, Rows] = field(default_factory=dict)
    """The problem's tables that came from files, by key."""
    plans: list[Rows] = field(default_factory=list)
    edited: set[str] = field(default_factory=set)
    """The dotted keys of cells that were changed after reading, such as `components.3.age`."""
    warnings: list[str] = field(default_factory=list)
    units: dict[str, str] = field(default_factory=dict)
    _opened: dict[tuple[str, str], list[Sheet]] = field(default_factory=dict)

    def table(self, key: str, given: TableFile, columns: Sequence[Column]) -> Rows:
        """Read one of the problem's tables. ``book.xlsx#Pumps`` names a sheet."""
        rows = self.tables[key] = self._read(key, given, columns)
        return rows

    def frame(self, key: str, given: DataFrame, columns: Sequence[Column]) -> Rows:
        """Read one that is a DataFrame."""
        rows = self.tables[key] = read_frame(given, columns, key)
        self.warnings += rows.warnings
        return rows

    def plan(self, given: TableFile, columns: Sequence[Column]) -> Rows:
        """Read a plan's table in the same way."""
        self.plans.append(rows := self._read("plan", given, columns))
        return rows

    def _read(self, key: str, given: TableFile, columns: Sequence[Column]) -> Rows:
        if "#" in given.file and not self._exists(given.file):
            folder, slash, name = given.file.replace("\\", "/").rpartition("/")
            name, _, sheet = name.partition("#")
            update = {"file": folder + slash + name, "sheet": given.sheet or sheet}
            given = given.model_copy(update=update)
        source = self._source(given.file)
        rows = table_in(
            lambda *how: self.sheets(given.file, *how), source, given, columns, key, key != "plan"
        )
        self.warnings += rows.warnings
        return rows

    def sheets(self, name: str, encoding: str = "", expected: Iterable[str] = ()) -> list[Sheet]:
        """A file's sheets. A workbook is opened once for all its tables."""
        source = self._source(name)
        if (source, encoding) not in self._opened:
            content = read_bytes(Path(source)) if self.uploads is None else self.uploads[source]
            self._opened[source, encoding] = sheets_of(content, encoding, expected)
        return self._opened[source, encoding]

    def _source(self, name: str) -> str:
        if self.uploads is None:
            return str(find_file(self.folder, name))
        if not self._exists(name):
            raise InputError(f"upload {_last_part(name)!r} too")
        return _last_part(name)

    def _exists(self, name: str) -> bool:
        if self.uploads is not None:
            return _last_part(name) in self.uploads
        try:
            return find_file(self.folder, name).exists()
        except OSError:
            return False


def _last_part(path: str) -> str:
    return PurePosixPath(path.replace("\\", "/")).name


def warn_of(texts: Iterable[str]) -> None:
    """Tell a Python program too, since it may never look at a result's warnings."""
    for text in texts:
        warnings.warn(text, InputWarning, stacklevel=3)
