"""Every way to take one column of each part, where there are few enough to try."""

import math
from collections.abc import Callable, Iterator
from typing import NamedTuple

import numpy as np

from genetic.bounds.ties import Ties
from genetic.contract.tolerance import TOLERANCE
from operators.core.arrays import Floats, Ints

_MOST_COMBINATIONS = 1e7
"""With more, too many survive the first tests, and branching is quicker."""
_MOST_NUMBERS = 1_000_000
"""In any array on the way."""
_PLANS_AT_ONCE = 32
"""The cheapest are scored first, and usually rule out the rest."""


class Combinations(NamedTuple):
    """Those that keep the ties. Columns are given by their places."""

    firsts: Ints
    """Each part's first column."""
    free: Ints
    """The parts that have more than one."""
    chosen: Ints
    """By combination and free part."""
    costs: Floats
    """The least that each can cost."""

    def batches(self, ceiling: Callable[[], float]) -> Iterator[Ints]:
        """By combination and part, for as long as any is under the ceiling."""
        order = self.costs.argsort(kind="stable")
        for first in range(0, len(order), _PLANS_AT_ONCE):
            if self.costs[order[first]] > ceiling():
                return
            some = self.chosen[order[first : first + _PLANS_AT_ONCE]]
            whole = np.tile(self.firsts, (len(some), 1))
            whole[:, self.free] = some
            yield whole


def combinations(
    ties: Ties, figures: Floats, starts: Ints, extra: Floats, room: float, ceiling: float
) -> Combinations | None:
    """Join the parts one by one, dropping what can no longer fit. None if there are too many.

    The columns of a part begin at its place in `starts`. A combination's `extra` priced costs must
    add up to less than `room`.
    """
    counts = np.diff(starts)
    if np.log(counts).sum() > math.log(_MOST_COMBINATIONS):
        return None
    least = np.minimum.reduceat(figures, starts[:-1])
    limits = np.append(ceiling, ties.limits + TOLERANCE * ties.scales)
    totals = (least.sum(axis=0) + np.minimum(ties.shared, 0).sum(axis=0))[None]
    totals = totals[(totals <= limits).all(axis=1)]
    free = np.flatnonzero(counts > 1)
    free = free[counts[free].argsort(kind="stable")]
    chosen, rooms = np.empty((len(totals), 0), np.int64), np.full(len(totals), room)
    for part in free.tolist():
        own = np.arange(starts[part], starts[part + 1])
        if len(rooms) * len(own) > _MOST_NUMBERS:
            return None
        old, new = (extra[own] < rooms[:, None]).nonzero()
        if len(old) * len(limits) > _MOST_NUMBERS:
            return None
        totals = totals[old] + (figures[own] - least[part])[new]
        fits = (totals <= limits).all(axis=1)
        old, new, totals = old[fits], own[new[fits]], totals[fits]
        chosen, rooms = np.column_stack([chosen[old], new]), rooms[old] - extra[new]
    return Combinations(starts[:-1], free, chosen, totals[:, 0])
