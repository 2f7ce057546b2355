"""The feasible plans that no other beats on every objective, and how much space they cover."""

import math

import moocore
import numpy as np

from genetic.contract.tolerance import levelled
from genetic.evaluation.scores import Scores
from operators.core.arrays import Floats

_MOST_EXACT_OBJECTIVES = 6
"""Beyond this the hypervolume is estimated, since the exact work grows steeply with each objective."""
_THINNING_DIVISOR = 3
"""A pass drops only this part of the surplus, rounded up. Dropping a plan gives its neighbours room,
so to drop all at once could empty a crowded stretch."""
_REFERENCE_MARGIN = 0.1
"""A share of each objective's range. With no margin, the ends of a front would add no volume."""


def non_dominated(scores: Scores) -> Scores:
    """One plan for each point of the front, in order of the first objective.

    Costs are compared to twelve digits, or rounding errors would pass for trade-offs.
    """
    scores = scores.take(scores.violations == 0)
    if len(scores.rows) < 2:
        return scores
    scores = scores.take(moocore.is_nondominated(levelled(scores.costs), keep_weakly=True))
    return scores.one_for_each_point()


def thinned(front: Scores, most: int) -> Scores:
    """At most so many plans. Those in the most crowded places go first, and never an extreme."""
    while (surplus := len(front.rows) - most) > 0:
        room = np.zeros(len(front.rows))
        for costs in scaled(front.costs).T:
            order = costs.argsort(kind="stable")
            room[order] += np.concatenate(
                [[np.inf], costs[order[2:]] - costs[order[:-2]], [np.inf]]
            )
        dropped = math.ceil(surplus / _THINNING_DIVISOR)
        front = front.take(np.sort(room.argsort(kind="stable")[dropped:]))
    return front


def scaled(costs: Floats) -> Floats:
    """Each column from 0 at its best to 1 at its worst."""
    costs = levelled(costs)
    spans = np.ptp(costs, axis=0)
    return np.asarray((costs - costs.min(axis=0)) / np.where(spans > 0, spans, 1))


def default_reference(costs: Floats) -> Floats:
    """A tenth of each objective's range beyond its worst value."""
    spans, worst = np.ptp(costs, axis=0), costs.max(axis=0)
    sizes = np.where(spans > 0, spans, np.where(worst != 0, abs(worst), 1))
    return np.asarray(worst + _REFERENCE_MARGIN * sizes)


def hypervolume(costs: Floats, reference: Floats) -> float:
    """The volume between the points and the reference. It is estimated beyond six objectives."""
    costs = costs[(costs < reference).all(axis=1)]
    if not len(costs):
        return 0.0
    exact = costs.shape[1] <= _MOST_EXACT_OBJECTIVES
    return float((moocore.hypervolume if exact else moocore.hv_approx)(costs, ref=reference))
