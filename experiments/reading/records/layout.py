"""Which column of a table of records holds what."""

from dataclasses import dataclass, fields
from datetime import datetime
from functools import cached_property

from experiments.reading.tables import Column, Rows
from experiments.reading.tables.dates import date_in
from experiments.reading.text.spelling import folded
from operators.core.errors import InputError

AGES = ("time", "entry", "last_good")
_DATES = ("installed", "ended", "entry", "last_good")
_FOUND_BY_NAME = ("time", "event", "censored", "entry", "count", "component")
"""Without its option, each of these is looked for under its own name."""
_NEVER_EMPTY = ("time", "installed", "system")
"""In a column with another role, an empty cell has a meaning, or a message of its own."""


def option(role: str) -> str:
    """As it is typed."""
    return "--" + role.replace("_", "-")


@dataclass(frozen=True)
class Layout:
    """The header that the user gave for each role, and the date of the records."""

    time: str | None = None
    event: str | None = None
    censored: str | None = None
    entry: str | None = None
    count: str | None = None
    component: str | None = None
    mode: str | None = None
    last_good: str | None = None
    system: str | None = None
    installed: str | None = None
    ended: str | None = None
    as_of: str | None = None

    def __post_init__(self) -> None:
        if bool(self.installed) != bool(self.ended) or (self.as_of and not self.installed):
            raise InputError("dates need both --installed and --ended")
        if self.installed and self.time:
            raise InputError("ages come either from --time, or from --installed and --ended")
        if self.system and self.last_good:
            raise InputError("--system needs the age at each failure, so it takes no --last-good")
        first: dict[str, str] = {}
        for role, header in self._given.items():
            if (other := first.setdefault(folded(header), role)) != role:
                raise InputError(f"{header!r} is named for both {option(other)} and {option(role)}")

    @cached_property
    def _given(self) -> dict[str, str]:
        """A column of modes says by itself which rows are failures."""
        given = {each.name: getattr(self, each.name) for each in fields(self)} | {"as_of": None}
        if self.mode and folded(self.mode) == folded(self.event or ""):
            given["event"] = None
        return {role: header for role, header in given.items() if header}

    @cached_property
    def headers(self) -> dict[str, str]:
        """Of each role that the table must or may have."""
        taken = set(map(folded, self._given.values()))
        if self.event or self.censored:
            taken |= {"event", "censored"}
        if self.installed:
            taken |= {"time"}
        return {role: role for role in _FOUND_BY_NAME if role not in taken} | self._given

    @property
    def date(self) -> datetime | None:
        """That of `as_of`."""
        if self.as_of is None:
            return None
        try:
            return date_in(self.as_of)
        except InputError as error:
            raise error.inside("--as-of") from None

    def columns(self) -> list[Column]:
        """For the reader of tables."""
        return [self._column(role, header) for role, header in self.headers.items()]

    def _column(self, role: str, header: str) -> Column:
        column = Column(header, "text", observed=True)
        if role in _NEVER_EMPTY:
            column = column._replace(required=not (role == "time" and self.last_good))
        if self.installed and role in _DATES:
            return column._replace(kind="date")
        if role in (*AGES, "count"):
            required = column.required or (role in self._given and role in ("entry", "count"))
            return column._replace(
                kind="number", required=required, measure="time" * (role in AGES)
            )
        is_guess = role in ("censored", "component") and role not in self._given
        return column._replace(
            groups=role in ("component", "system"),
            seldom=is_guess,
            synonyms=["suspended"] * (is_guess and role == "censored"),
        )

    def found_in(self, rows: Rows) -> dict[str, str]:
        """The roles that a table has, each with its key in the rows."""
        absent = {column.name for column in rows.absent}
        for role, header in self.headers.items():
            if header in absent and (role in self._given or role == "time"):
                others = f"; the other headers are {', '.join(map(repr, rows.unused))}"
                cause = f"the column {header!r} of {option(role)} is missing"
                raise InputError(cause + others * bool(rows.unused)).inside(rows.source)
        return {role: header for role, header in self.headers.items() if header not in absent}
