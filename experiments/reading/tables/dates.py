"""Dates. Whether the day or the month comes first is settled by a table's cells, and never guessed."""

import re
from collections.abc import Iterable
from datetime import UTC, datetime, timedelta
from typing import NamedTuple

from experiments.reading.sheets import Cell, Formatted
from experiments.reading.sheets.grid import DAY_0
from experiments.reading.text.spelling import unaccented
from operators.core.errors import InputError, shown

_CLOCK = re.compile(
    r"(?:,? +|t)(?P<hour>\d\d?):(?P<minute>[0-5]\d)(?::(?P<second>[0-5]\d(?:\.\d+)?))?"
    r" ?(?:(?P<half>[ap])\.?m\.?)?$"
)
_YEAR_FIRST = re.compile(r"(\d{4}) ?[-/.年] ?(\d\d?) ?[-/.月] ?(\d\d?)[.日]?")
_YEAR_LAST = re.compile(r"(\d\d?)([-/.]) ?(\d\d?)\2 ?(\d{4}|\d\d)")
_ISO = re.compile(r"\d{8}|\d{4}-\d\d-\d\d[t ].*")
"""Those of its forms that the patterns above leave: 20240630, and a time with its zone."""
_DAY, _WORD, _GAP = (
    r"(?P<day>\d\d?)(?:st|nd|rd|th)?",
    r"(?P<word>[a-z]{3,9})",
    r"(?:[-/., ]+|\sde\s)",
)
_IN_WORDS = [
    re.compile(rf"{first}{_GAP}?{second}{_GAP}?(?<!\d)(?P<year>\d{{4}}|\d\d)")
    for first, second in ((_DAY, _WORD), (_WORD, _DAY))
]
_MONTHS = (
    "jan ene gen",
    "feb fev",
    "mar mrz",
    "apr abr avr",
    "may mai mag mei",
    "jun juin giu",
    "jul juil lug",
    "aug ago aou",
    "sep set",
    "oct out okt ott",
    "nov",
    "dec dez dic",
)
"""How their names begin in English, Portuguese, Spanish, French, German, Italian and Dutch."""
_LAST_MONTH, _CENTURY, _HOURS_A_HALF_DAY = 12, 100, 12
_LONGEST_DATE = 60
"""Characters. No longer text is tried."""


class DayOrder(NamedTuple):
    """A cell that shows the day to come first, and one that shows the month to, where there is any."""

    day_first: str = ""
    month_first: str = ""


NO_ORDER = DayOrder()


def _parts(text: str) -> tuple[str, timedelta]:
    """A text without its time of day, and that time."""
    text = unaccented(text[:_LONGEST_DATE]).casefold().strip()
    if not (clock := _CLOCK.search(text)):
        return text, timedelta()
    hour = int(clock["hour"])
    if clock["half"]:
        hour = hour % _HOURS_A_HALF_DAY + _HOURS_A_HALF_DAY * (clock["half"] == "p")
    since = timedelta(hours=hour, minutes=int(clock["minute"]), seconds=float(clock["second"] or 0))
    return text[: clock.start()], since


def _year_last(cell: Cell) -> re.Match[str] | None:
    return _YEAR_LAST.fullmatch(_parts(cell)[0]) if isinstance(cell, str) else None


def day_order(cells: Iterable[Cell]) -> DayOrder:
    """A number above 12 can only be a day."""
    order = NO_ORDER
    for match in filter(None, map(_year_last, dict.fromkeys(cells))):
        first, second = (int(match[place]) > _LAST_MONTH for place in (1, 3))
        if first != second:
            seen = match[0] * first, match[0] * second
            order = DayOrder(order.day_first or seen[0], order.month_first or seen[1])
    return order


def doubt_about(cells: list[Cell]) -> str:
    """What was assumed in reading a table's dates. Raises `InputError` if they look half swapped."""
    typed = [match for match in map(_year_last, dict.fromkeys(cells)) if match]
    stored = [_stored(cell) for cell in cells if _is_stored(cell)]
    if (
        typed
        and all(max(int(match[1]), int(match[3])) > _LAST_MONTH for match in typed)
        and all(date.day <= _LAST_MONTH for date in stored)
        and any(date.day != date.month for date in stored)
    ):
        raise InputError(
            f"only dates with a day above 12, such as {typed[0][0]}, are text, so the spreadsheet "
            "has probably swapped the day and the month of the others; import them again, as text"
        )
    short = next((match[0] for match in typed if len(match[4]) == 2), "")
    return short and f"a date such as {short} is read with its year last, and as no later than now"


def _is_stored(cell: Cell) -> bool:
    return isinstance(cell, Formatted) and cell.format.kind == "date"


def _stored(cell: Cell) -> datetime:
    assert isinstance(cell, Formatted)
    try:
        return DAY_0 + timedelta(seconds=round(cell.number * timedelta(days=1).total_seconds()))
    except (OverflowError, ValueError):
        raise InputError("holds a date beyond the calendar") from None


def date_in(cell: Cell, order: DayOrder = NO_ORDER) -> datetime:
    """The moment that a cell holds."""
    if _is_stored(cell):
        return _stored(cell)
    if isinstance(cell, float) and cell.is_integer():
        cell = int(cell)
    text, since_midnight = _parts(str(cell))
    try:
        if numbers := _numbers(text, order):
            return datetime(*numbers) + since_midnight
        if _ISO.fullmatch(text):
            moment = datetime.fromisoformat(text.upper())
            return moment.astimezone(UTC).replace(tzinfo=None) if moment.tzinfo else moment
    except InputError:
        raise
    except (OverflowError, ValueError):
        raise InputError(f"{shown(cell)} is no day of the calendar") from None
    got = cell.number if isinstance(cell, Formatted) else cell
    raise InputError(f"should be a date, such as 2024-06-30 (got {shown(got)})")


def _numbers(text: str, order: DayOrder) -> tuple[int, int, int] | None:
    """The year, the month and the day."""
    if match := _YEAR_FIRST.fullmatch(text):
        return int(match[1]), int(match[2]), int(match[3])
    if match := _YEAR_LAST.fullmatch(text):
        first, second = int(match[1]), int(match[3])
        if max(first, second) > _LAST_MONTH:
            return _year(match[4]), min(first, second), max(first, second)
        if first != second and bool(order.day_first) == bool(order.month_first):
            why = "no day above 12 settles it"
            if order.day_first:
                why = f"the table has both {order.day_first} and {order.month_first}"
            raise InputError(
                f"{text!r} is ambiguous, as the day or the month could come first, and {why}; "
                "write dates like 2024-06-30"
            )
        return _year(match[4]), *((second, first) if order.day_first else (first, second))
    for match in filter(None, (pattern.fullmatch(text) for pattern in _IN_WORDS)):
        for month, beginnings in enumerate(_MONTHS, 1):
            if match["word"].startswith(tuple(beginnings.split())):
                return _year(match["year"]), month, int(match["day"])
    return None


def _year(digits: str) -> int:
    """Records are of the past, so two digits mean the last year that ended in them."""
    if len(digits) > 2:
        return int(digits)
    this_year = datetime.now().year
    return this_year - (this_year - int(digits)) % _CENTURY
