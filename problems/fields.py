"""Field types and checks that the models' parameters share."""

import re
import unicodedata
from collections.abc import Iterable, Sequence
from typing import Annotated, Any

from pydantic import AfterValidator, Discriminator, Field, StringConstraints

from genetic import InputError, Measure, Parameters, Probability, unknown_name

MOST_COMPONENTS = 10_000
"""Arrays grow with components times periods, so a mistyped size is refused before it fills memory."""
MOST_PERIODS = 5_000
"""Periods or missions, limited for the same reason."""
MOST_NAMES_LISTED = 10
"""A message lists no more names than this, so that it stays readable."""
LARGEST = 1e30
"""No amount is larger, so that sums, products and squares of amounts stay finite."""


def _not_tiny(value: float) -> float:
    if value < 1 / LARGEST:
        raise ValueError(f"should be at least {1 / LARGEST:g}")
    return value


LONGEST_NAME = 200
"""In characters. More is a description, and no table or figure has room for it."""
Name = Annotated[
    str, StringConstraints(strip_whitespace=True, min_length=1, max_length=LONGEST_NAME)
]
Amount = Annotated[float, Field(ge=0, le=LARGEST)]
Positive = Annotated[float, Field(gt=0, le=LARGEST), AfterValidator(_not_tiny)]

ASSET = ("asset", "asset name", "equipment", "equipment name", "tag", "item", "part")
"""What asset registers call the column of names."""
TASK = ("action name", "task", "activity")
"""What planners call the column of actions."""

TIME, WORK, MONEY = Measure("time"), Measure("work"), Measure("money")
Age = Annotated[float, Field(ge=0), TIME]
Span = Annotated[Positive, TIME]
"""A running time above 0."""
WorkTime = Annotated[Amount, WORK]
Money = Annotated[Amount, MONEY]
Reliability = Annotated[Probability, Measure(usual=(0.05, 1))]
"""One below 5% is more likely 85% divided by 100 twice."""


def marked(**marks: Any) -> Any:
    """Tell the reader of tables that a column `groups` rows, `refers` to a table, or has `choices`.

    One that `limits` something makes a table in which no row is taken for totals.
    A column of numbers may list words that mean `none`.
    A parameter may be a `plan`, which must then accept an empty table of keys too.
    A column's synonyms may be kept to tables that have a column `beside` it, or none in `unless`.
    """
    return Field(json_schema_extra={f"x-{name}": mark for name, mark in marks.items()})


def spelling_of(name: str) -> str:
    """The same for names that differ only in case or spacing. "1 10" and "11 0" still differ."""
    folded = unicodedata.normalize("NFKC", name).upper().casefold()  # Upper first, for Turkish.
    return re.sub(r"(?<!\d) | (?!\d)", "", " ".join(folded.split()))


class Work(Parameters):
    """One kind of maintenance."""

    duration: WorkTime = 0
    """How long it stops the machine."""
    cost: Money = 0
    """What it costs."""


def _form(value: Any) -> str:
    if isinstance(value, str | int | float):
        return "<value>"
    return "<list>" if isinstance(value, list | tuple) or hasattr(value, "__array__") else "<table>"


def by_form(expected: str) -> Discriminator:
    """Pick a union's member, tagged <value>, <list> or <table>, so that only its faults show."""
    return Discriminator(
        _form, custom_error_type="form", custom_error_message=f"should be {expected}"
    )


def require_unique(names: Iterable[str], table: str) -> None:
    """Refuse a name that two rows share."""
    first: dict[str, int] = {}
    for row, name in enumerate(names):
        if first.setdefault(name, row) != row:
            raise InputError(f"duplicate name {name!r}", table, row, "name")


def require_all(given: Iterable[str], names: Sequence[str], what: str, key: str) -> None:
    """Refuse a solution that does not name exactly these things."""
    given, known = list(given), set(names)
    for name in given:
        if name not in known:
            raise InputError(unknown_name(what, name, names), key)
    if absent := known.difference(given):
        missing = [name for name in names if name in absent]
        listed = ", ".join(missing[:MOST_NAMES_LISTED])
        more = ", ..." if len(missing) > MOST_NAMES_LISTED else ""
        raise InputError(f"is missing {what} {listed}{more}", key)
