"""From the lines under a header to a table's values, with a note of all that is left out."""

from collections.abc import Collection, Iterator
from functools import partial

from experiments.reading.sheets import Cell, Grid, column_letters
from experiments.reading.tables.finding import Header
from experiments.reading.tables.headers import Matcher, fits, is_note
from experiments.reading.tables.lines import Line, lines_under, notes_among, read_cells
from experiments.reading.tables.rows import Rows
from experiments.reading.tables.totals import totals_among
from experiments.reading.tables.unit_cells import (
    is_general,
    unit_columns,
    units_in_remarks,
    with_row_of_units,
)
from experiments.reading.tables.values import ColumnReader
from experiments.reading.tables.verdicts import Verdict
from experiments.reading.text.spelling import listed, rows_listed
from experiments.reading.units.labels import NO_LABEL
from operators.core.errors import Fault, InputError, shown

_MOST_UNUSED = 40
"""Unused columns that a warning names. An export from an asset register may have hundreds."""
_NO_ROWS = "has no rows under its header"


class Body:
    """Fills in `rows` from the grid under a header."""

    def __init__(self, rows: Rows, header: Header, matcher: Matcher) -> None:
        self.rows, self.header, self.matcher = rows, header, matcher
        self.grid: Grid = header.sheet.read(None)
        self.found = dict(header.found)
        self.notes = rows.notes
        self.remarks: list[str] = []
        """The headings and footnotes among its rows."""

    def read(self) -> Rows:
        """The table, unless anything in it is unclear."""
        if self.grid.unclosed:
            raise InputError("opens a quote that is never closed", f"row {self.grid.unclosed}")
        lines = lines_under(self.header, self.grid)
        if lines and (with_units := with_row_of_units(self.found, lines[0])):
            self.found, lines = with_units, lines[1:]
        self.notes += read_cells(lines, self.found, self.header.sheet.delimiter)
        lines = self._without_notes(lines)
        if not any(heading.column.limits for heading in self.found.values()):
            lines = self._without_totals(lines)
        elif not lines:
            self.notes.append(_NO_ROWS)
            return self.rows
        self._check_lengths(lines)
        units = unit_columns(self.header._replace(found=self.found), self.matcher, lines)
        self._note_unused(lines, set(units.values()))
        lines = self._with_data(lines)
        self.rows.numbers, self.rows.values = [line.number for line in lines], [{} for _ in lines]
        above = (cell for _, row in self.grid.rows[: self.header.start] for cell in row)
        remarks = [cell for cell in above if isinstance(cell, str)] + self.remarks
        self._take_units_from(list(dict.fromkeys(remarks)), units)
        faults: list[Fault] = []
        for place in self.found:
            reader = ColumnReader(place, self.found, lines, self.grid, units.get(place))
            faults += reader.read_into(self.rows.values)
            self.notes += reader.notes()
            self.rows.columns.append(reader.summary())
        if faults:
            raise self.rows.locate(sorted(faults, key=lambda fault: fault.place[0]))
        self.notes += self._unseen(lines)
        return self.rows

    def _without_notes(self, lines: list[Line]) -> list[Line]:
        notes = list(notes_among(lines, self.found, self.grid))[::-1]
        grouping = [
            column.name for column in self.rows.absent if column.groups and not column.seldom
        ]
        for line, text, heads_rows in notes:
            if heads_rows and grouping:
                cause = (
                    f"{shown(text)} could be a mere heading, or the {grouping[0]} of the rows under "
                    f"it; delete the row, or add a column {grouping[0]!r}"
                )
                raise InputError(cause, f"row {line.number}")
        dropped = {line.number: text for line, text, _ in notes}
        self.remarks += dropped.values()
        if dropped:
            texts = listed(map(shown, dropped.values()), 3)
            self.notes.append(f"passed over {rows_listed(dropped)} as headings or notes: {texts}")
        return [line for line in lines if line.number not in dropped]

    def _without_totals(self, lines: list[Line]) -> list[Line]:
        judged: dict[Verdict, list[int]] = {verdict: [] for verdict in Verdict}
        for line, verdict in totals_among(
            [line for line in lines if line.contents], self.found, self.grid.formulas
        ):
            judged[verdict].append(line.number)
        unsure = set(judged[Verdict.REFUSE])
        aside = {*unsure, *judged[Verdict.PASS_OVER]}
        others = (line for line in lines if line.number not in aside)
        if unsure and any(
            isinstance(c, InputError) for line in others for c in line.contents.values()
        ):
            # A cell that cannot be read is missing from the sums, and is the fault to report.
            judged[Verdict.PASS_OVER] += unsure
        elif unsure:
            cause = (
                "looks like a row of totals, but could be a row of data; delete it if it is totals, "
                "or else rename it. Rows with no names can have them in a column headed '# name'"
            )
            raise InputError.of(Fault(cause, (f"row {number}",)) for number in sorted(unsure))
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
                self.rows.remarks[text] = partial(self._cells_at, place, lines)
                continue
            if text and (top, place) not in self.grid.continued:
                self.rows.unused.append(text)
                self.rows.unread[text] = partial(self._cells_at, place, lines)
            elif place in filled:
                self.rows.unused.append(f"{column_letters(place)} (no header)")
        if unused := self.rows.unused:
            names = listed(map(shown, unused), _MOST_UNUSED)
            which = f"the columns {names} are" if unused[1:] else f"the column {names} is"
            self.notes.append(f"{which} not used; a # before a header marks it as a note")

    @staticmethod
    def _cells_at(place: int, lines: list[Line]) -> list[Cell]:
        return [line.at(place) for line in lines if line.contents]

    def _with_data(self, lines: list[Line]) -> list[Line]:
        if not (kept := [line for line in lines if line.contents]):
            raise InputError(_NO_ROWS)
        if empty := [line.number for line in lines if not line.contents]:
            self.notes.append(f"passed over {rows_listed(empty)}, with nothing in the columns used")
        return kept

    def _unseen(self, lines: list[Line]) -> Iterator[str]:
        """A filter hides rows that still count, and so does a spreadsheet's own sum."""
        if hidden := [line.number for line in lines if line.number in self.grid.hidden_rows]:
            yield f"read {rows_listed(hidden)}, though hidden; delete what should not count"
        if places := sorted(self.grid.hidden_columns & self.found.keys()):
            yield f"read the hidden column {listed(repr(self.found[at].text) for at in places)}"

    def _take_units_from(self, remarks: list[str], of_units: Collection[int]) -> None:
        """A title or a footnote such as "All costs in k€" holds for the columns that give no unit."""
        for remark, subject, label in units_in_remarks(remarks):
            named = self.matcher.heading(subject)
            places = [
                place
                for place, heading in self.found.items()
                if heading.label == NO_LABEL
                and place not in of_units
                and fits(label, heading.column)
            ]
            own = [place for place in places if named and self.found[place].column is named.column]
            if not is_general(subject) and (own or len(places) > 1):
                places = own
            names = listed(self.found[place].column.name for place in places)
            if len({self.found[place].column.simple_measure for place in places}) > 1:
                self.notes.append(f"{shown(remark)} could be about {names}, and is not read")
            elif places:
                self.found |= {place: self.found[place]._replace(label=label) for place in places}
                self.notes.append(f"{shown(remark)} is taken for the unit of {names}")
