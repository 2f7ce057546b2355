"""From rules in names to counters in numbers."""

import re
from collections.abc import Iterator, Mapping, Sequence
from contextlib import contextmanager
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from genetic import InputError, Ints, unknown_name
from problems.common.periods import Periods
from problems.common.rules.rule import Rule
from problems.common.schedules import Schedule
from problems.fields import spelling_of

NO_LIMIT = 2**40
"""The `most` of a rule that sets none. No plan has so many cells."""
_MOST_RUNS = 2_000_000
"""Of all rules together. Each is a figure of every plan that is evaluated."""

Mask = NDArray[np.bool_]


class Counter(NamedTuple):
    """A rule, or one thing's share of it. It has a count for each run of `length` periods."""

    rule: int
    things: Ints
    matches: Mask
    """By each of those and action."""
    first: int
    last: int
    length: int
    least: int
    most: int

    @property
    def able(self) -> Mask:
        """Which of its things have an action that matches."""
        return np.asarray(self.matches.any(axis=1))

    @property
    def starts(self) -> range:
        """The first period of each run."""
        return range(self.first, self.last - self.length + 2)

    @property
    def limits(self) -> tuple[float, float]:
        """The least and the most that a run may count. They are infinite where there is none."""
        return self.least or -np.inf, self.most if self.most < NO_LIMIT else np.inf

    def holds(self, periods: Ints) -> Mask:
        """By run and each of these periods: whether the run holds it."""
        since = periods - np.array(self.starts)[:, None]
        return np.asarray((since >= 0) & (since < self.length))


class Vocabulary:
    """The names that rules may use. Actions from `first_work` on are maintenance.

    `groups` are further names for several things. `after_the_end` is a name for the time after the last
    period, up to which a rule may run.
    """

    def __init__(
        self,
        schedule: Schedule,
        first_work: int,
        groups: Mapping[str, Sequence[int]] | None = None,
        after_the_end: str | None = None,
    ) -> None:
        self.schedule, self._first_work, periods = schedule, first_work, schedule.periods
        self._periods = Periods(periods.word, [*periods.names, after_the_end], periods.first)
        self._own = {name: [index] for index, name in enumerate(schedule.names)}
        self._groups = groups or {}
        self._things = _Lookup(schedule.thing, [*self._own, *self._groups])
        self.offered = np.arange(max(map(len, schedule.actions))) < np.array(
            [[len(own)] for own in schedule.actions]
        )
        """By thing and action."""

    def counters(self, rules: Sequence[Rule]) -> list[Counter]:
        """Those of all the rules, in order."""
        found, runs = [], 0
        for row, rule in enumerate(rules):
            with _under("rules", row):
                found += (own := self._counters_of(row, rule))
                if (runs := runs + len(own) * len(own[0].starts)) > _MOST_RUNS:
                    raise InputError(f"brings the rules to over {_MOST_RUNS:,} counts")
        return found

    def _counters_of(self, row: int, rule: Rule) -> list[Counter]:
        with _under(self.schedule.thing):
            things = self._things_of(rule)
        with _under("action"):
            matches = self._matches_of(rule, things)
        first, last = self._range_of(rule)
        most = NO_LIMIT if rule.at_most is None else rule.at_most
        rest = first, last, rule.every or last + 1 - first, rule.at_least or 0, most
        parts = [slice(n, n + 1) for n in range(len(things))] if rule.each else [slice(None)]
        return [Counter(row, things[part], matches[part], *rest) for part in parts]

    def _things_of(self, rule: Rule) -> Ints:
        if rule.things is None:
            return np.arange(len(self._own))
        found: list[int] = []
        for name in self._things.names_in(rule.things):
            own, group = self._own.get(name), self._groups.get(name)
            if own and group and own != list(group):
                raise InputError(f"{name!r} is a {self.schedule.thing} and a subsystem; rename one")
            found += own or group or ()
        return np.unique(found)

    def _matches_of(self, rule: Rule, things: Ints) -> Mask:
        matches: Mask = self.offered[things]
        if rule.action is None:
            matches[:, : self._first_work] = False
            return matches
        actions = [self.schedule.actions[thing] for thing in things]
        wanted = _Lookup("action", [name for own in actions for name in own]).names_in(rule.action)
        for row, own in zip(matches, actions, strict=True):
            # One plant's "Overhaul" and "overhaul" are the same, unless one thing has both.
            loosely = len(set(map(spelling_of, own))) == len(own)
            spell = spelling_of if loosely else str
            row[: len(own)] = [spell(name) in map(spell, wanted) for name in own]
        return matches

    def _range_of(self, rule: Rule) -> tuple[int, int]:
        periods, ends = self.schedule.periods, []
        if not len(periods):
            raise InputError(f"applies to nothing, as the plan has no {periods.word}")
        for key, given, otherwise in (("from", rule.from_, 0), ("to", rule.to, len(periods) - 1)):
            with _under(key):
                ends.append(end := otherwise if given is None else self._periods.index_of(given))
                # A range may start from break 0 where there is none, and end with the last mission.
                lowest, highest = (0, len(periods)) if key == "to" else (-periods.first, None)
                if not lowest <= end <= (highest or len(periods) - 1):
                    whole = periods.span(0, len(periods) - 1)
                    raise InputError(f"is {given!r}, but the plan has only {whole}")
        first, last = max(0, ends[0]), min(ends[1], len(periods) - 1)
        if first > last:
            raise InputError(f"is {periods.label(first)}, after to, {periods.label(last)}", "from")
        return first, last


class _Lookup:
    """Finds names whatever their case and spacing."""

    def __init__(self, what: str, names: Sequence[str]) -> None:
        self._what, self._names = what, dict.fromkeys(names)
        self._by_spelling: dict[str, list[str]] = {}
        for name in self._names:
            self._by_spelling.setdefault(spelling_of(name), []).append(name)

    def names_in(self, given: str | Sequence[str]) -> list[str]:
        """A sheet's cell may list several, with commas or semicolons between them."""
        if isinstance(given, str):
            given = [given] if spelling_of(given) in self._by_spelling else _listed(given)
        return [self._name(each) for each in given]

    def _name(self, given: str) -> str:
        alike = [given] if given in self._names else self._by_spelling.get(spelling_of(given), [])
        if len(alike) != 1:
            raise InputError(unknown_name(self._what, given, self._names))
        return alike[0]


def _listed(text: str) -> list[str]:
    parts = re.split(";" if ";" in text else "[,\n]", text)
    return [part.strip() for part in parts if part.strip()] or [text]


@contextmanager
def _under(*place: str | int) -> Iterator[None]:
    try:
        yield
    except InputError as error:
        raise error.under(*place) from None
