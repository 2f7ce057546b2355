"""Adaptive prices on limits. They let a walk cross infeasible plans, and end on a feasible one."""

import math
from typing import NamedTuple

from genetic import SearchTask
from problems.kernels.compiling import inlined

_REPRICINGS = 1000
_SHORTEST_PERIOD = 20
_RISING = 1.05
_LAST_STRETCH = 0.04
_SOFTEST = 3.0


class Climate(NamedTuple):
    """How a walk treats its moves and limits, at one stage of its cooling."""

    temperature: float
    period: int
    """Moves between two repricings."""
    rising: float
    easing: float
    softness: float
    """How far from a limit its price sets in, counted in typical moves."""


def climate(task: SearchTask, temperature: float, parts: int) -> Climate:
    """Limits harden as the walk cools, and must hold ever more often. At the end, prices only rise.

    `parts` is about how many moves' worth of room the things that share a limit have between them.
    """
    left = max(0.0, task.left - _LAST_STRETCH)
    period = max(_SHORTEST_PERIOD, task.evaluations // _REPRICINGS)
    # A short walk has room for fewer repricings, so each goes further.
    rising = _RISING ** min(
        10.0, max(1.0, _SHORTEST_PERIOD * _REPRICINGS / max(1, task.evaluations))
    )
    return Climate(
        temperature=temperature,
        period=period,
        rising=rising if left else rising**5,
        easing=rising**-left,
        softness=_SOFTEST * math.sqrt(parts) * (task.heat * left) ** 2,
    )


@inlined
def repriced(price: float, missed: bool, usual: float, now: Climate) -> float:
    """A limit's next price, kept within sight of its usual one."""
    return min(max(price * (now.rising if missed else now.easing), usual / 40), usual * 1e4)


@inlined
def softened(excess: float, width: float) -> float:
    """The excess over a limit, rounded off within `width` of it.

    The parts can then trade the limit's room over several moves, with no wall between them.
    """
    within = min(max(excess + width, 0.0), 2 * width)
    return within * within * (0.25 / (width + 1e-300)) + max(0.0, excess - width)
