"""From the lines under a header to a table's values, with a note of all that is left out."""

from collections.abc import Iterator
from typing import Any

from experiments.reading.sheets import Grid, column_letters
from experiments.reading.tables.cells import STRUCK, is_dash, is_plain_mark
from experiments.reading.tables.columns import Column
from experiments.reading.tables.finding import Header
from experiments.reading.tables.headers import Heading, Matcher, fits, is_note
from experiments.reading.tables.lines import Line, lines_under, notes_among, read_cells
from experiments.reading.tables.names import Names
from experiments.reading.tables.quantities import Quantities
from experiments.reading.tables.rows import ReadColumn, Rows
from experiments.reading.tables.totals import Verdict, totals_among
from experiments.reading.tables.unit_cells import unit_columns, units_in_titles, with_row_of_units
from experiments.reading.text.spelling import listed, rows_listed
from experiments.reading.units.labels import NO_LABEL, Label, label_of
from operators.core.errors import Fault, InputError, shown

_MOST_FAULTS = 1000
"""Of one column. A wrong one would otherwise give a fault in each of a million rows."""
_MOST_UNUSED = 40
"""Unused columns that a warning names. An export from an asset register may have hundreds."""


class Body:
    """Fills in `rows` from the grid under a header."""

    def __init__(self, rows: Rows, header: Header, matcher: Matcher) -> None:
        self.rows, self.header, self.matcher = rows, header, matcher
        self.grid: Grid = header.sheet.read(None)
        self.found = header.found
        self.notes, self.faults = rows.notes, list[Fault]()

    def read(self) -> Rows:
        """The table, unless anything in it is unclear."""
        if self.grid.unclosed:
            raise InputError("opens a quote that is never closed", f"row {self.grid.unclosed}")
        lines = lines_under(self.header, self.grid)
        if lines and (with_units := with_row_of_units(self.found, lines[0])):
            self.found, lines = with_units, lines[1:]
        read_cells(lines, self.found, self.header.sheet.delimiter)
        lines = self._without_totals(self._without_notes(lines))
        self._check_lengths(lines)
        units = unit_columns(self.header._replace(found=self.found), self.matcher, lines)
        self._note_unused(lines, set(units.values()))
        lines = self._with_data(lines)
        self.rows.numbers, self.rows.values = [line.number for line in lines], [{} for _ in lines]
        for place, heading in self.found.items():
            self._read_column(place, heading, lines, units.get(place))
        if self.faults:
            raise self.rows.locate(sorted(self.faults, key=lambda fault: fault.place[0]))
        self.notes += self._unseen(lines)
        self.notes += self._titles()
        return self.rows

    def _without_notes(self, lines: list[Line]) -> list[Line]:
        notes = list(notes_among(lines, self.found, self.grid))[::-1]
        grouping = [column.name for column in self.rows.absent if column.groups]
        for line, text, heads_rows in notes:
            if heads_rows and grouping:
                cause = (
                    f"{shown(text)} could be a mere heading, or the {grouping[0]} of the rows under "
                    f"it; delete the row, or add a column {grouping[0]!r}"
                )
                raise InputError(cause, f"row {line.number}")
        dropped = {line.number: text for line, text, _ in notes}
        if dropped:
            texts = listed(map(shown, dropped.values()), 3)
            self.notes.append(f"passed over {rows_listed(dropped)} as headings or notes: {texts}")
        return [line for line in lines if line.number not in dropped]

    def _without_totals(self, lines: list[Line]) -> list[Line]:
        judged: dict[Verdict, list[int]] = {verdict: [] for verdict in Verdict}
        for line, verdict in totals_among([line for line in lines if line.contents], self.found):
            judged[verdict].append(line.number)
        if unsure := judged[Verdict.REFUSE]:
            cause = (
                "looks like a row of totals, but could be a row of data; delete it if it is totals, "
                "or else give it another name, if need be in a column headed '# note'"
            )
            raise InputError.of(Fault(cause, (f"row {number}",)) for number in unsure)
        if kept := judged[Verdict.MENTION]:
            self.notes.append(
                f"read {rows_listed(kept)} as data, though it is the sum of rows above"
            )
        if dropped := set(judged[Verdict.PASS_OVER]):
            self.notes.append(f"passed over {rows_listed(sorted(dropped))} as totals")
        return [line for line in lines if line.number not in dropped]

    def _check_lengths(self, lines: list[Line]) -> None:
        """An unquoted decimal comma splits a cell in two, and makes its row longer than the header
        and than other rows. That is refused even if the extra cells at the end are empty."""
        width, delimiter = len(self.header.cells), self.header.sheet.delimiter
        longest = max(width, min((len(line.cells) for line in lines), default=0))
        cause = "has more cells than the header; is there an unquoted comma or semicolon?"
        long = [
            Fault(cause, (f"row {line.number}",))
            for line in (lines if delimiter else ())
            if (delimiter == "," and len(line.cells) > longest) or any(line.cells[width:])
        ]
        if long:
            raise InputError.of(long)

    def _note_unused(self, lines: list[Line], of_units: set[int]) -> None:
        headers, top = self.header.cells, self.grid.rows[self.header.start][0]
        filled = {
            place
            for line in lines
            for place, cell in enumerate(line.cells)
            if cell != "" and place not in self.found
            if (line.number, place) not in self.grid.continued
        }
        for place in sorted({*range(len(headers)), *filled} - self.found.keys() - of_units):
            if is_note(text := "".join(headers[place : place + 1])):
                continue
            if text and (top, place) not in self.grid.continued:
                self.rows.unused.append(text)
            elif place in filled:
                self.rows.unused.append(f"column {column_letters(place)}, with no header")
        if unused := self.rows.unused:
            names = listed(map(shown, unused), _MOST_UNUSED)
            which = f"the columns {names} are" if unused[1:] else f"the column {names} is"
            self.notes.append(f"{which} not used; a # before a header marks it as a note")

    def _with_data(self, lines: list[Line]) -> list[Line]:
        if not (kept := [line for line in lines if line.contents]):
            raise InputError("has no rows under its header")
        if empty := [line.number for line in lines if not line.contents]:
            self.notes.append(f"passed over {rows_listed(empty)}, with nothing in the columns used")
        return kept

    def _read_column(
        self, place: int, heading: Heading, lines: list[Line], units: int | None
    ) -> None:
        column, empty, faults = heading.column, list[int](), list[Fault]()
        quantities = Quantities(column, heading.label, [line.contents.get(place) for line in lines])
        names = Names(column)
        for index, (line, values) in enumerate(zip(lines, self.rows.values, strict=True)):
            content = line.contents.get(place, column.blank)
            try:
                if isinstance(content, InputError):
                    raise content
                if content is None and column.required:
                    raise InputError("is empty, but is required" + _what_stands_for_it(line, place))
                if content is None:
                    empty.append(line.number)
                elif (line.number, place) in self.grid.struck:
                    raise InputError(STRUCK)
                elif self._is_merged_in(line, place, column):
                    raise InputError(
                        "is merged with the cell on its left, so it could have the same value or "
                        "none; unmerge them"
                    )
                elif isinstance(content, str):
                    values[column.name] = names.value(content)
                else:
                    values[column.name] = quantities.value(content, _own_unit(line, units))
            except InputError as error:
                faults += error.under(index, column.name).faults
                if len(faults) >= _MOST_FAULTS:
                    break
        self.faults += faults
        self.notes += [*names.warnings(), *quantities.warnings()]
        typed = {line.at(place) for line in lines if column.groups and place not in line.contents}
        if words := sorted(shown(cell) for cell in typed if not is_plain_mark(cell)):
            self.notes.append(
                f"{listed(words)} is read as no {column.name}; an apostrophe before it makes it a name"
            )
        if empty and column.default is not None and len(empty) < len(lines):
            self.notes.append(
                f"{column.name} is empty in {rows_listed(empty)}, and taken as {_worded(column.default)}"
            )
        labels = list(quantities.labels) or [heading.label] * (heading.label.percent)
        self.rows.columns.append(ReadColumn(column, heading.text, place, labels, empty))

    def _is_merged_in(self, line: Line, place: int, column: Column) -> bool:
        """Whether an optional number comes only from another column's cell."""
        spread = (line.number, place) in self.grid.continued
        return spread and column.is_numeric and not column.required and place - 1 in self.found

    def _unseen(self, lines: list[Line]) -> Iterator[str]:
        """A filter hides rows that still count, and so does a spreadsheet's own sum."""
        if hidden := [line.number for line in lines if line.number in self.grid.hidden_rows]:
            yield f"read {rows_listed(hidden)}, though hidden; delete what should not count"
        if places := sorted(self.grid.hidden_columns & self.found.keys()):
            yield f"read the hidden column {listed(repr(self.found[at].text) for at in places)}"

    def _titles(self) -> Iterator[str]:
        above = self.grid.rows[: self.header.start]
        titles = dict.fromkeys(cell for _, row in above for cell in row if isinstance(cell, str))
        bare = [each.column for each in self.rows.columns if not each.labels]
        for title, label in units_in_titles(list(titles)):
            if names := [column.name for column in bare if fits(label, column)]:
                yield (
                    f"the title {shown(title)} is not read as the unit of {listed(names)}; "
                    "put that in the header"
                )


def _what_stands_for_it(line: Line, place: int) -> str:
    cell = line.at(place)
    return f"; if {shown(cell)} means 0, write that" if cell != "" else ""


def _own_unit(line: Line, place: int | None) -> Label | None:
    if place is None or (cell := line.at(place)) == "" or is_dash(cell):
        return None
    return label if (label := label_of(str(cell))) != NO_LABEL else None


def _worded(default: Any) -> str:
    return {"True": "yes", "False": "no"}.get(str(default), str(default))
