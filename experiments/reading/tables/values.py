"""One column's values, each read in the light of the others."""

from collections.abc import Iterator
from typing import Any

from experiments.reading.sheets import Grid
from experiments.reading.tables.cells import STRUCK, is_dash, is_plain_mark, is_tick
from experiments.reading.tables.headers import Heading
from experiments.reading.tables.lines import Line
from experiments.reading.tables.names import Names
from experiments.reading.tables.quantities import Quantities
from experiments.reading.tables.rows import ReadColumn
from experiments.reading.text.spelling import listed, rows_listed
from experiments.reading.units.labels import NO_LABEL, Label, label_of
from operators.core.errors import Fault, InputError, shown

_MOST_FAULTS = 1000
"""A wrong column would otherwise give a fault in each of a million rows."""


class ColumnReader:
    """`units` is the place of a column that gives each row's unit, if there is one."""

    def __init__(
        self,
        place: int,
        found: dict[int, Heading],
        lines: list[Line],
        grid: Grid,
        units: int | None,
    ) -> None:
        self.place, self.lines, self.grid, self.units = place, lines, grid, units
        self.heading, self.column = found[place], found[place].column
        contents = [line.contents.get(place) for line in lines]
        self._quantities = Quantities(self.column, self.heading.label, contents)
        self._names = Names(self.column)
        self._may_be_merged_in = (
            self.column.is_numeric and not self.column.required and place - 1 in found
        )
        self._only_ticks = self.column.default is True and not any(
            each is False for each in contents
        )
        self._has_ticks = self._only_ticks and any(is_tick(line.at(place)) for line in lines)
        self._empty: list[int] = []
        self._as_above: list[int] = []
        self._above: Any = None

    def read_into(self, rows: list[dict[str, Any]]) -> list[Fault]:
        """Put each value in its row, and give the faults."""
        faults: list[Fault] = []
        for index, (line, row) in enumerate(zip(self.lines, rows, strict=True)):
            try:
                content = line.contents.get(self.place, self.column.blank)
                value = self._empty_cell(line) if content is None else self._value(line, content)
            except InputError as error:
                faults += error.under(index, self.column.name).faults
                if len(faults) >= _MOST_FAULTS:
                    break
                continue
            if value is not None:
                row[self.column.name] = self._above = value
        return faults

    def _value(self, line: Line, content: Any) -> Any:
        if isinstance(content, InputError):
            raise content
        if (line.number, self.place) in self.grid.struck:
            raise InputError(STRUCK)
        if self._may_be_merged_in and (line.number, self.place) in self.grid.continued:
            raise InputError(
                "is merged with the cell on its left, so it could have the same value or none; "
                "unmerge them"
            )
        if isinstance(content, str):
            return self._names.value(content)
        return self._quantities.value(content, self._own_unit(line))

    def _empty_cell(self, line: Line) -> Any:
        cell, column = line.at(self.place), self.column
        if column.required and column.refers and self._above is not None:
            self._as_above.append(line.number)
            return self._above
        if column.required:
            hint = f"; if {shown(cell)} means 0, write that" * (cell != "" and column.is_numeric)
            raise InputError(f"is empty, but is required{hint}")
        if self._has_ticks or (self._only_ticks and is_dash(cell)):
            raise InputError("has no tick, so it could mean no, or the default, yes; write which")
        self._empty.append(line.number)
        return None

    def _own_unit(self, line: Line) -> Label | None:
        if self.units is None or (cell := line.at(self.units)) == "" or is_dash(cell):
            return None
        return label if (label := label_of(str(cell))) != NO_LABEL else None

    def notes(self) -> Iterator[str]:
        """What was assumed."""
        column = self.column
        yield from self._names.warnings()
        yield from self._quantities.warnings()
        if self._as_above:
            yield f"{column.name} is empty in {rows_listed(self._as_above)}, and taken from above"
        if self._empty and column.default is not None and len(self._empty) < len(self.lines):
            default = {"True": "yes", "False": "no"}.get(str(column.default), column.default)
            yield f"{column.name} is empty in {rows_listed(self._empty)}, and taken as {default}"
        unread = (line for line in self.lines if column.groups and self.place not in line.contents)
        typed = {line.at(self.place) for line in unread}
        if words := sorted(shown(cell) for cell in typed if not is_plain_mark(cell)):
            yield f"{listed(words)} is read as no {column.name}; with an apostrophe it is a name"

    def summary(self) -> ReadColumn:
        """The column as it was read."""
        header = self.heading.label
        labels = list(self._quantities.labels) or [header] * header.percent
        return ReadColumn(self.column, self.heading.text, self.place, labels, self._empty)
