"""Limits as an anneal sees them, with room for the rounding in its running totals."""

from collections.abc import Sequence

import numpy as np
from numpy.typing import ArrayLike

from genetic import Floats, SearchTask, slack, target_slack, tie_width
from problems.common.limits import smallest

_DRIFT = 30
"""How many times the width of a tie a running total may drift in millions of moves."""


def walk_limit(limit: ArrayLike, amounts: ArrayLike) -> Floats:
    """The limit that a local search keeps to.

    Its running totals drift by rounding, in either direction. So it takes only half the slack, and
    needs some even at a limit of 0.
    """
    return np.asarray(np.add(limit, slack(np.maximum(limit, smallest(amounts))) / 2))


def walk_target(target: float | Floats) -> Floats:
    """The reliability that a local search keeps to. Like `walk_limit`, it takes half the slack."""
    return np.asarray(target - target_slack(target) / 2)


def ceilings_of(task: SearchTask, objectives: Sequence[str]) -> Floats:
    """A search's ceiling on each objective, with room for a walk's drift. Infinite if there is none."""
    ceilings = np.array([task.ceilings.get(name, np.inf) for name in objectives])
    return np.asarray(ceilings + _DRIFT * tie_width(ceilings))
