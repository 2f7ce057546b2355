"""Raising the bound beyond what prices prove, until it meets the best plan.

A plan's cost is at least the bound, plus what each of its parts costs above that part's least. So a
plan within some reach of the bound has only parts within that reach, and those can be listed. If
branch and bound finds no plan among them, the bound rises by the reach, and a longer one is tried.
"""

import math
from collections.abc import Generator, Iterator
from contextlib import suppress
from time import perf_counter
from typing import NamedTuple

import numpy as np

from genetic.bounds.best import best_cost, hand_in
from genetic.bounds.branching import Tree
from genetic.bounds.generation import ColumnGeneration
from genetic.bounds.parts import Columns, Unsound
from genetic.contract.decomposition import Pricing
from genetic.contract.tolerance import TOLERANCE, share_of_cost
from operators.core.arrays import Floats, Rows

_MOST_BYTES = 120_000_000
"""Of the plans that are listed at once. A tree makes up to three copies of them."""
_FIRST_REACH, _LEAST_REACH = 1 / 16, 1e-7
"""The most that it starts with, as a share of the gap. The second is a share of a plan's cost."""
_ENDLESS_REACH = 1e3
"""In costs of a plan. With none found so far out, all are tried, which may prove that there is none."""
_MORE_WORK = 3.0
"""Each reach is chosen to take about so many times as long as the last, which bounds the waste."""
_LEAST_GROWTH, _CLEAR_GROWTH = 1.03, 1.1
"""The least factor on the reach, and the least whose timing says more than noise does."""
_LEAST_POWER = 3.5
"""The time grows at least as this power of the reach, once it is more than that of setting up."""
_SHARE_OF_TIME = 0.7
"""A reach that is not finished proves nothing, so it should be expected to take no more of the time."""


class _Done(NamedTuple):
    """A reach that was covered."""

    reach: float
    seconds: float


class _TooMany(Exception):
    """The plans do not fit in memory."""


class _CutShort(Exception):
    """A part was stopped in the middle of its list."""


class Closing:
    """It can be stopped after any step, and taken up again. The generation's prices must be final."""

    def __init__(self, generation: ColumnGeneration) -> None:
        self._asker, self._parts, self._pool = generation.asker, generation.parts, generation.pool
        self._prices, self._least = generation.prices, generation.least
        self._efforts, self._cost_size = generation.efforts + 1, generation.cost_size
        self._base = self.bound = self._parts.ties.bound(self._prices, self._least)
        self._rounding = generation.rounding(self._prices)
        self._reach, self._too_long = 0.0, math.inf
        """The second is one whose lists did not fit in memory together."""
        self._told_to_stop, self._seconds, self._later, self._power = False, 0.0, 0.0, _LEAST_POWER
        self._steps = self._deepen()

    def steps(self, later: float) -> Iterator[None]:
        """Yield often, until the gap has closed, or the plans are too many, or time has run out.

        It plans for `later` seconds more, after those that it has now.
        """
        self._later = later
        while not self._asker.stopped():
            began = perf_counter()
            if next(self._steps, True):
                return
            self._seconds += perf_counter() - began
            yield

    def _deepen(self) -> Iterator[None]:
        self._aim(self._first_reach())
        done, too_far = _Done(0.0, 0.0), None
        while self.bound < self._worth_finding():
            began = self._seconds
            try:
                yield from self._cover()
            except _CutShort:
                yield
                continue
            except _TooMany:
                too_far = self._reach
                self._aim((done.reach + min(too_far, _ENDLESS_REACH * self._cost_size)) / 2)
                if self._reach < max(_LEAST_GROWTH * done.reach, _LEAST_REACH * self._cost_size):
                    return
            else:
                self.bound = self._ceiling()
                yield
                earlier, done = done, _Done(self._reach, self._seconds - began)
                self._aim(self._reach * self._growth(earlier, done))
            if too_far is not None and self._reach >= too_far:
                return

    def _first_reach(self) -> float:
        """One that takes in about two known plans for each part, since the gap may still be wide."""
        pairs = zip(self._pool.columns, self._least, self._rounding, strict=True)
        extra = np.concatenate([each.figures @ self._prices - a - b for each, a, b in pairs])
        nearest = np.sort(extra[extra > _LEAST_REACH * self._cost_size])[: len(self._parts)]
        gap = min(self._worth_finding() - self._base, self._cost_size)
        return float(min([_FIRST_REACH * gap, *nearest[-1:]]))

    def _aim(self, reach: float) -> None:
        """Where costs come in steps, a ceiling is just above one that is still open."""
        self._reach, step = reach, self._parts.given.step
        if reach > _ENDLESS_REACH * self._cost_size:
            self._reach = math.inf
        elif step:
            last = step * max(math.floor((self._base + reach) / step), math.ceil(self.bound / step))
            self._reach = last + self._above(last) - self._base

    def _above(self, cost: float) -> float:
        """Enough to be sure that a bound is rounded up from this cost."""
        return 2 * TOLERANCE * (abs(cost) + self._parts.given.step)

    def _growth(self, earlier: _Done, latest: _Done) -> float:
        """The factor on the reach, if the time goes as a power of it."""
        if 0 < earlier.reach * _CLEAR_GROWTH < latest.reach < math.inf:
            slower = math.log(latest.seconds / earlier.seconds)
            self._power = max(_LEAST_POWER, slower / math.log(latest.reach / earlier.reach))
        affordable = _SHARE_OF_TIME * (self._asker.seconds_left + self._later) / latest.seconds
        # The last reach takes what time there is, and the early ones are too quick to matter.
        work = max(_MORE_WORK, min(affordable / _MORE_WORK**3, _MORE_WORK**2))
        work = affordable if affordable < 2 * _MORE_WORK else work
        return float(max(_LEAST_GROWTH, work ** (1 / self._power)))

    def _worth_finding(self) -> float:
        """What a plan must cost less than, to be better than the best."""
        if (cost := best_cost(self._asker.search)) == math.inf:
            return cost
        step = self._parts.given.step
        return cost - max(share_of_cost(cost, TOLERANCE / 2), step - self._above(cost))

    def _ceiling(self) -> float:
        return min(self._base + self._reach, self._worth_finding())

    def _cover(self) -> Iterator[None]:
        """Find any plan under the ceiling.

        Only one of its parts can take more than half the reach. So if the lists are too long to hold,
        each part's outer plans are set in batches against the others' inner ones.
        """
        reach = self._ceiling() - self._base
        if reach < self._too_long:
            with suppress(_TooMany):
                yield from self._search((yield from self._lists(reach)))
                return
            self._too_long = reach
        inner = yield from self._lists(reach / 2)
        yield from self._search(inner)
        for part in range(len(inner)):
            held: list[Columns] = []
            for batch in self._listed(part, self._ceiling() - self._base):
                held.append(
                    batch.take(batch.figures @ self._prices >= self._least[part] + reach / 2)
                )
                yield
                if _bytes(held) > _MOST_BYTES / 2:
                    yield from self._search([*inner[:part], Columns.join(held), *inner[part + 1 :]])
                    held = [batch.take(slice(0))]
            yield from self._search([*inner[:part], Columns.join(held), *inner[part + 1 :]])

    def _lists(self, reach: float) -> Generator[None, None, list[Columns]]:
        lists, room = [], _MOST_BYTES
        for part, known in enumerate(self._pool.columns):
            batches = []
            for batch in self._listed(part, reach):
                batches.append(batch)
                if (room := room - _bytes([batch])) < 0:
                    raise _TooMany
                yield
            lists.append(Columns.join(batches))
            wanted = known.plans[known.figures @ self._prices < self._least[part] + reach]
            if not np.isin(_labels(wanted), _labels(lists[-1].plans)).all():
                raise Unsound(f"`below` left out a plan of part {part} that is under the ceiling")
        return lists

    def _listed(self, part: int, reach: float) -> Iterator[Columns]:
        self._told_to_stop = False
        ceiling = self._least[part] + reach + self._rounding[part] + TOLERANCE * reach
        named = self._parts.named(self._prices)
        yield from self._parts.below(
            part, Pricing(named, ceiling, int(self._efforts[part]), self._stopped)
        )
        if self._told_to_stop:
            raise _CutShort

    def _stopped(self) -> bool:
        self._told_to_stop |= self._asker.stopped()
        return self._told_to_stop

    def _search(self, lists: list[Columns]) -> Iterator[None]:
        tree = Tree(self._parts, lists, self._cost_size, self._ceiling, self._score)
        return tree.nodes(self._prices, self._asker.stopped)

    def _score(self, rows: Rows) -> None:
        if hand_in(self._asker.search, rows).failed.any():
            raise Unsound("a plan that was put together from its parts could not be evaluated")


def _labels(plans: Rows) -> Floats:
    """Equal plans get equal numbers, and others hardly ever do."""
    labels = np.zeros(len(plans))
    for place, genes in enumerate(plans.T):
        labels += genes * math.log(place + 2) ** 0.5
    return labels


def _bytes(batches: list[Columns]) -> int:
    return sum(each.plans.nbytes + each.figures.nbytes for each in batches)
