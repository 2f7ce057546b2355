"""Finding a table's sheet and header row among titles, notes and other tables."""

from collections.abc import Iterator, Sequence
from typing import NamedTuple

from experiments.reading.sheets import Cell, Grid, Sheet
from experiments.reading.sheets.grid import MOST_COLUMNS
from experiments.reading.tables.headers import Fit, Heading, Matcher
from experiments.reading.text.documents import tidy
from experiments.reading.text.spelling import folded, listed
from operators.core.errors import InputError, unknown_name

MOST_TITLE_ROWS = 50
"""The header is looked for in so many rows, since titles and notes may stand above it."""
_RIVAL_SHARE, _RIVAL_GAP = 2 / 3, 2
"""A sheet with this share of the best one's columns, and at most so many fewer, may be another
version of the same table."""


class Header(NamedTuple):
    """A row that may be the table's header."""

    sheet: Sheet
    start: int
    """Its index among the sheet's rows."""
    cells: list[str]
    found: dict[int, Heading]
    """The known columns that it names, by place."""
    width: int = 0
    """If its row is all text, the cells that it fills. That picks a header that names no column."""

    @property
    def names(self) -> set[str]:
        """Of the columns that it has."""
        return {heading.column.name for heading in self.found.values()}

    @property
    def merit(self) -> float:
        """A synonym counts for a little less, since other tables' headers have such words too."""
        fit = {own.column.name: own.fit for own in self.found.values() if not own.column.seldom}
        return len(fit) - sum(each == Fit.SYNONYM for each in fit.values()) / (len(fit) + 1)


def trimmed(cell: Cell) -> Cell:
    """A cell without the spaces, seen or unseen, around its text."""
    if not isinstance(cell, str):
        return cell
    return cell.strip() if cell.isascii() else str(tidy(cell.strip().strip("\u200b\ufeff").strip()))


def find_header(
    sheets: Sequence[Sheet], matcher: Matcher, name: str, topic: str
) -> tuple[Header, list[str]]:
    """The header that fits best, and what to warn of. Only the sheet `name` is tried, if given."""
    if name:
        named = [each for each in sheets if each.name == name]
        named = named or [each for each in sheets if folded(each.name) == folded(name)]
        if not named:
            raise InputError(
                unknown_name("sheet", name, [each.name for each in sheets if each.name])
            )
        sheets = named[:1]
    headers, unread = _best_of_each([each for each in sheets if name or not each.hidden], matcher)
    best = max(headers, key=lambda each: (each.merit, each.width), default=None)
    if not (best and _is_whole(best, matcher) and len(best.names) > 1):
        hidden, _ = _best_of_each([each for each in sheets if each.hidden and not name], matcher)
        if whole := [
            each
            for each in hidden
            if _is_whole(each, matcher) and (not best or each.merit > best.merit)
        ]:
            header, warnings = _chosen(whole, matcher, topic)
            return header, [*warnings, "this sheet is hidden, but no visible one fits"]
    if unread and not (best and _is_whole(best, matcher)):
        raise unread[0]
    if not best:
        raise InputError("is empty")
    if not best.sheet.name or not best.found:
        return best, []
    header, warnings = _chosen(headers, matcher, topic)
    titled = [each.name for each in sheets if each.hidden and folded(each.name) == folded(topic)]
    return header, warnings + [f"the hidden sheet {n!r} was not read" for n in titled if not name]


def _best_of_each(
    sheets: Sequence[Sheet], matcher: Matcher
) -> tuple[list[Header], list[InputError]]:
    """A sheet that cannot be read is no reason to refuse another."""
    headers, unread = [], []
    for sheet in sheets:
        try:
            candidates = list(_candidates(sheet, sheet.read(MOST_TITLE_ROWS), matcher))
        except InputError as error:
            unread.append(error.under(f"sheet {sheet.name!r}") if sheet.name else error)
            continue
        if candidates:
            headers.append(_best_row(candidates))
    return headers, unread


def _best_row(candidates: list[Header]) -> Header:
    most = max(each.merit for each in candidates)
    tied = [each for each in candidates if each.merit == most]
    if most > 1:
        return tied[0]
    # A row that names only one column may be a title. The header is then the last such row.
    return tied[-1] if most else max(tied, key=lambda each: each.width)


def _candidates(sheet: Sheet, grid: Grid, matcher: Matcher) -> Iterator[Header]:
    above: list[str] = []
    for start, (number, raw) in enumerate(grid.rows[: 1 if grid.is_frame else MOST_TITLE_ROWS]):
        cells = list(map(trimmed, raw[:MOST_COLUMNS]))
        texts = [cell if isinstance(cell, str) else "" for cell in cells]
        own = [text * ((number, place) not in grid.continued) for place, text in enumerate(texts)]
        is_text = all(isinstance(cell, str) and not cell[:1].isdigit() for cell in cells)
        if any(own):
            found = matcher.headings(own)
            if found and above:
                upper = _spread(above, own)
                upper = [
                    text * ((number, at) not in grid.continued) for at, text in enumerate(upper)
                ]
                found = _with_row_above(found, matcher.headings(own, upper), is_text)
            elif above and is_text:
                stacked = matcher.headings(own, _spread(above, own))
                found = stacked if any(own[at : at + 1] != [""] for at in stacked) else found
            width = max([len(own), *(place + 1 for place in found)])
            shown = [*own, *[""] * (width - len(own))]
            if is_text and sum(map(bool, above)) > 1:
                shown = [text or "".join(above[at : at + 1]) for at, text in enumerate(shown)]
            yield Header(sheet, start, shown, found, sum(map(bool, own)) * is_text)
        above = texts if any(texts) and is_text else []


def _with_row_above(
    alone: dict[int, Heading], stacked: dict[int, Heading], is_text: bool
) -> dict[int, Heading]:
    """The row above is part of the header if that loses no column."""
    return stacked if is_text and alone.keys() <= stacked.keys() else alone


def _spread(above: list[str], own: list[str]) -> list[str]:
    """A group's name stands over all its columns, though a CSV file has it only over the first."""
    spread, last = [], ""
    for place in range(max(len(above), len(own))):
        upper, lower = (row[place] if place < len(row) else "" for row in (above, own))
        spread.append(upper or last * bool(lower))
        last = spread[-1] * bool(lower) * (upper != lower)
    return spread


def _is_whole(header: Header, matcher: Matcher) -> bool:
    needed = {column.name for column in matcher.columns if column.required}
    return bool(header.found) and needed <= header.names


def _chosen(headers: list[Header], matcher: Matcher, topic: str) -> tuple[Header, list[str]]:
    """Of sheets that fit about as well, the one named `topic`. With no such one, the user must say."""
    pool = [each for each in headers if _is_whole(each, matcher)] or headers
    best = max(pool, key=lambda each: each.merit)
    least = max(len(best.names) * _RIVAL_SHARE, len(best.names) - _RIVAL_GAP)
    rivals = [each for each in pool if each is best or each.merit >= min(least, best.merit)]
    titled = [each for each in headers if topic and folded(each.sheet.name) == folded(topic)]
    if titled and (2 * len(titled[0].names) >= len(best.names) or len(best.names) == 1):
        others = [each.sheet.name for each in rivals if each is not titled[0]]
        also = f"the sheet {listed(map(repr, others))} fits too, and was not read"
        return titled[0], [also] * bool(others and len(best.names) > 1)
    if len(rivals) > 1 and _is_whole(best, matcher):
        raise SheetsFit([each.sheet.name for each in rivals])
    return best, []


class SheetsFit(InputError):
    """Several sheets could hold the table."""

    def __init__(self, names: list[str]) -> None:
        super().__init__(f"the sheets {listed(map(repr, names))} fit equally; name one")
        self.first = names[0] if names else ""
