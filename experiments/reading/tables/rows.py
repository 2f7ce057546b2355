"""A table as it was understood: its rows, where each stands in its file, and how it was read."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass, field
from typing import Any, NamedTuple

from experiments.reading.sheets import Cell, column_letters
from experiments.reading.tables.columns import Column
from experiments.reading.units.labels import Label
from operators.core.errors import Fault, InputError, spell

_MISSING = "is required"


class ReadColumn(NamedTuple):
    """A column that was found."""

    column: Column
    header: str
    place: int
    labels: list[Label]
    empty_rows: list[int]


@dataclass
class Rows:
    """A table's rows without their empty cells. A number with a unit is an `Amount`."""

    file: str
    sheet: str = ""
    encoding: str = ""
    values: list[dict[str, Any]] = field(default_factory=list)
    numbers: list[int] = field(default_factory=list)
    columns: list[ReadColumn] = field(default_factory=list)
    absent: list[Column] = field(default_factory=list)
    unused: list[str] = field(default_factory=list)
    unread: dict[str, Callable[[], list[Cell]]] = field(default_factory=dict)
    """For each unused column's header, what gives its cells."""
    remarks: dict[str, Callable[[], list[Cell]]] = field(default_factory=dict)
    """The same for the columns of notes."""
    notes: list[str] = field(default_factory=list)
    """What to warn of, without the file's name."""
    advice: str = ""
    """How to name the unused columns, should one of them turn out to be needed."""

    @property
    def source(self) -> str:
        """The file and the sheet, for messages."""
        return f"{self.file}, sheet {self.sheet!r}" if self.sheet else self.file

    @property
    def warnings(self) -> list[str]:
        """The notes, each with its file."""
        return [f"{self.source}: {note}" for note in self.notes]

    def where(self, index: int, *inside: str | int) -> str:
        """A row and column as the file has them, with the cell's address in a workbook."""
        text = f"row {self.numbers[index]}" + (f", column {spell(inside)}" if inside else "")
        for each in self.columns if self.sheet else ():
            if inside[:1] == (each.column.name,):
                return f"{text} (cell {column_letters(each.place)}{self.numbers[index]})"
        return text

    def locate(self, faults: Sequence[Fault]) -> InputError:
        """An error whose places, which start with a row's index, name the file's rows and columns."""
        absent, located = {column.name for column in self.absent}, []
        for cause, place in faults:
            if self.advice and cause == _MISSING and absent.intersection(place[1:2]):
                cause = f"the column {place[1]!r} is missing. {self.advice}"
                return InputError(cause).inside(self.source)
            if place and isinstance(place[0], int) and place[0] < len(self.numbers):
                place = (self.where(place[0], *place[1:]),)
            located.append(Fault(cause, place))
        return InputError.of(located).inside(self.source)
