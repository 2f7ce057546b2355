"""Adaptive penalties on limits. They let a walk cross infeasible plans, and end on a feasible one."""

import math
from typing import NamedTuple

from genetic import TOLERANCE, Floats
from problems.kernels.compiling import inlined

_UPDATES = 1000
"""How often an anneal adapts its penalties: enough for small steps to cross their whole range."""
_SHORTEST_INTERVAL = 20
"""Moves between two updates. In fewer, the walk cannot answer the last one."""
_RAISING = 1.05
"""The factor on the penalty of a violated limit. A larger one makes the walk swing across it."""
_MOST_STEPS_AT_ONCE = 10.0
"""A short anneal has time for fewer updates, so each makes up to this many steps."""
_LAST_STRETCH, _LAST_STEPS = 0.04, 5
"""In this final share of an anneal penalties only rise, so many steps at once, to end feasible."""
_SOFTEST = 3.0
"""A limit's softness at full heat, in typical moves, for each square root of its sharers."""
_LOWEST_PENALTY_DIVISOR = 40
"""A penalty sinks no further below its usual size, or a limit would be lost when it starts to bind."""
_HIGHEST_PENALTY = 1e4
"""As a multiple of the size at which it would pay for the largest action. Beyond it, one hopeless
limit would drown the others."""
_NO_WIDTH = 1e-300
"""Saves a branch, by making a width of 0 safe to divide by."""


class PenaltySchedule(NamedTuple):
    """How penalties change, at one point of the cooling."""

    interval: int
    """Moves between two updates."""
    raising: float
    lowering: float
    softness: float
    """How far inside a limit its penalty sets in, counted in typical moves."""
    heat: float
    """What is left of the task's heat."""
    highest: float
    """As a multiple of a penalty's usual size."""


def penalty_schedule(
    moves: float, left: float, heat: float, sharers: int, largest_action: float = 1.0
) -> PenaltySchedule:
    """As the walk cools, limits harden and penalties fall ever more slowly, so they hold more often.

    The cooling takes so many `moves`, of which a share is `left`. `largest_action` is in typical moves.
    """
    left = max(0.0, left - _LAST_STRETCH)
    steps = _SHORTEST_INTERVAL * _UPDATES / max(1, moves)
    raising = _RAISING ** min(_MOST_STEPS_AT_ONCE, max(1.0, steps))
    return PenaltySchedule(
        interval=max(_SHORTEST_INTERVAL, int(moves * (1 + TOLERANCE) / _UPDATES)),
        raising=raising if left else raising**_LAST_STEPS,
        lowering=raising**-left,
        softness=_SOFTEST * math.sqrt(sharers) * (heat * left) ** 2,
        heat=heat * left,
        highest=_HIGHEST_PENALTY * max(1.0, largest_action),
    )


def rescale_penalties(penalties: Floats, usual: Floats, new_usual: Floats) -> None:
    """Give penalties new usual sizes, in place. Each keeps what it has learnt, as a multiple of that."""
    penalties *= new_usual / usual
    usual[:] = new_usual


@inlined
def next_penalty(penalty: float, violated: bool, usual: float, schedule: PenaltySchedule) -> float:
    """Raise the penalty of a violated limit, and lower it otherwise."""
    penalty *= schedule.raising if violated else schedule.lowering
    return min(max(penalty, usual / _LOWEST_PENALTY_DIVISOR), usual * schedule.highest)


@inlined
def softened(excess: float, width: float) -> float:
    """``max(0, excess)``, with its corner rounded off by a parabola within `width` of the limit.

    Those who share the limit can then pass what is left of it from one to another over several
    moves, without meeting a sudden penalty on the way.
    """
    within = min(max(excess + width, 0.0), 2 * width)
    return within * within * (0.25 / (width + _NO_WIDTH)) + max(0.0, excess - width)
