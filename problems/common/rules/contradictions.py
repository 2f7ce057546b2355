"""What rules forbid outright, and rules that plainly cannot all be kept."""

from collections.abc import Iterator, Sequence
from itertools import groupby
from typing import NoReturn

import numpy as np

from genetic import InputError, Ints
from problems.common.rules.counters import NO_LIMIT, Counter, Mask, Vocabulary
from problems.common.rules.rule import Rule


def _excluded(counter: Counter) -> Mask | None:
    """The actions that a counter rules out in every cell of its range, by its things."""
    able = counter.able
    if not counter.starts:
        return None
    if counter.most == 0:
        return counter.matches
    if counter.least and counter.least == able.sum() * counter.length:
        return np.asarray(~counter.matches & able[:, None])
    return None


def is_outright(counter: Counter) -> bool:
    """Whether a plan of allowed actions is sure to keep a counter."""
    return _excluded(counter) is not None


def _range(counter: Counter) -> slice:
    return slice(counter.first, counter.last + 1)


def allowed_actions(counters: Sequence[Counter], vocabulary: Vocabulary) -> Mask:
    """By thing, period and action: whether no single rule excludes it."""
    allowed = np.repeat(vocabulary.offered[:, None], len(vocabulary.schedule.periods), axis=1)
    for counter in counters:
        if (excluded := _excluded(counter)) is not None:
            allowed[counter.things, _range(counter)] &= ~excluded[:, None]
    return allowed


class Judge:
    """Refuses a rule that no plan can keep, alone, beside one other, or given all that are outright."""

    def __init__(
        self,
        rules: Sequence[Rule],
        counters: Sequence[Counter],
        vocabulary: Vocabulary,
        allowed: Mask,
    ) -> None:
        self._rules, self._counters, self._allowed = rules, counters, allowed
        self._schedule = vocabulary.schedule
        self._of_thing: list[list[int]] = [[] for _ in allowed]
        """The counters with an upper limit."""
        for number, counter in enumerate(counters):
            for thing in counter.things if counter.starts and counter.most < NO_LIMIT else ():
                self._of_thing[thing].append(number)

    def check(self) -> None:
        """Raise an `InputError` at the first rule that cannot be kept."""
        needing = [counter for counter in self._counters if counter.least and counter.starts]
        for counter in needing:
            if (most := counter.able.sum() * counter.length) < counter.least:
                cause = f"but at most {most} can match in {self._place(counter, 0)}"
                raise InputError(f"is {counter.least}, {cause}", "rules", counter.rule, "at_least")
        for counter in needing:
            self._check_beside_each_other(counter)
            self._check_allowed(counter)
        for _, own in groupby(needing, lambda counter: counter.rule):
            self._check_needs_fit(list(own))
        for thing, period in np.argwhere(~self._allowed.any(axis=2))[:1]:
            *others, last = self._excluding(np.array([thing]), period, period)
            nothing = f"{self._schedule.names[thing]} in {self._schedule.periods.label(period)}"
            self._refuse(last, others, f"no action is left for {nothing}")

    def _check_allowed(self, counter: Counter) -> None:
        cells = self._allowed[counter.things, _range(counter)] & counter.matches[:, None]
        before = np.append(0, cells.any(axis=2).sum(axis=0).cumsum())
        possible = before[counter.length :] - before[: -counter.length]
        for run in np.flatnonzero(possible < counter.least)[:1].tolist():
            first = counter.first + run
            others = self._excluding(counter.things, first, first + counter.length - 1, counter)
            self._refuse_too_few(counter, run, others, possible[run])

    def _check_beside_each_other(self, counter: Counter) -> None:
        """Where another rule counts all that this one does, its runs cap what this one can reach."""
        able, starts = counter.able, np.array(counter.starts)
        lost: dict[int, Ints] = {}
        for number in sorted({n for thing in counter.things for n in self._of_thing[thing]}):
            other = self._counters[number]
            _, ours, its = np.intersect1d(counter.things, other.things, True, return_indices=True)
            covered = (able[ours] & (other.matches[its] >= counter.matches[ours]).all(axis=1)).sum()
            ends = np.minimum(starts + counter.length, other.last + 1)
            shared = (ends - np.maximum(starts, other.first)).clip(0)
            capped = -(-shared // other.length) * other.most
            lost[other.rule] = lost.get(other.rule, 0) + (covered * shared - capped).clip(0)
        for rule, cells in lost.items():
            possible = able.sum() * counter.length - cells
            for run in np.flatnonzero(possible < counter.least)[:1].tolist():
                self._refuse_too_few(counter, run, [rule], possible[run])

    def _check_needs_fit(self, counters: list[Counter]) -> None:
        """Where another rule counts all that these do, the needs of their separate runs add up."""
        needs: dict[int, Ints] = {}
        for counter in counters:
            wanted = counter.things[counter.able]
            for number in self._of_thing[wanted[0]]:
                other = self._counters[number]
                _, ours, its = np.intersect1d(wanted, other.things, True, return_indices=True)
                covered = other.matches[its] >= counter.matches[counter.able][ours]
                if len(ours) == len(wanted) and covered.all():
                    starts = np.array(other.starts)
                    ends = np.minimum(starts + other.length, counter.last + 1)
                    runs = (ends - np.maximum(starts, counter.first)).clip(0) // counter.length
                    needs[number] = needs.get(number, 0) + runs * counter.least
        for number, need in needs.items():
            other, rule = self._counters[number], counters[0].rule
            for run in np.flatnonzero(need > other.most)[:1].tolist():
                cause = f"it allows {other.most} in {self._place(other, run)}"
                self._refuse(other.rule, [rule], f"{cause}, but {need[run]} are needed")

    def _excluding(
        self, things: Ints, first: int, last: int, wanted: Counter | None = None
    ) -> list[int]:
        """The rules that exclude some action in these cells, or some that is `wanted` there."""

        def rules() -> Iterator[int]:
            for other in self._counters:
                excluded = _excluded(other)
                if excluded is not None and other.first <= last and other.last >= first:
                    _, ours, its = np.intersect1d(things, other.things, True, return_indices=True)
                    if (excluded[its] & (wanted.matches[ours] if wanted else True)).any():
                        yield other.rule

        return list(dict.fromkeys(rules()))

    def _place(self, counter: Counter, run: int) -> str:
        first = counter.first + run
        span = self._schedule.periods.span(first, first + counter.length - 1)
        apart = self._rules[counter.rule].each
        return span + f" for {self._schedule.names[counter.things[0]]}" * apart

    def _refuse_too_few(self, counter: Counter, run: int, others: list[int], left: int) -> NoReturn:
        cause = f"it needs {counter.least} in {self._place(counter, run)}, but {left} can match"
        self._refuse(counter.rule, others, cause)

    def _refuse(self, rule: int, others: list[int], cause: str) -> NoReturn:
        def called(row: int) -> str:
            return f"rule {row + 1}" + (f" ({name!r})" if (name := self._rules[row].name) else "")

        against = f"contradicts {' and '.join(map(called, others))}" if others else "cannot hold"
        raise InputError(f"{called(rule)} {against}: {cause}", "rules", rule)
