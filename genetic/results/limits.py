"""A plan against its constraints: where it misses them, and where they bind."""

from collections import Counter
from collections.abc import Iterator, Sequence
from typing import Any

import numpy as np

from genetic.contract.constraints import Constraint, passing_range
from genetic.contract.problem import Metrics, Problem
from genetic.results.findings import Limit, Violation
from operators.core.arrays import Floats

WHOLE_PLAN = "whole plan"
"""The place of a constraint that has only one."""
_NO_ROOM = 0.01
"""Plans move in steps, and seldom meet a limit exactly. With less room than this share of the limit,
or of the chance of failure that a target allows, it binds."""


def violations_of(problem: Problem[Any], metrics: Metrics) -> list[Violation]:
    """Every place in which a plan with these metrics misses a limit."""
    return [
        violation_at(constraint, values, place)
        for constraint in problem.constraints
        for values in [np.ravel(metrics[constraint.metric])]
        for place in np.flatnonzero(constraint.excess(values[None])[0]).tolist()
    ]


def violation_at(constraint: Constraint, values: Floats, place: int) -> Violation:
    """For a place in which it is missed."""
    value, (low, high) = float(values[place]), _limits_at(constraint, place)
    limit = low if value < low else high
    return Violation(
        constraint=constraint.name,
        place=_name_of(constraint, len(values), place),
        amount=abs(value - limit),
        value=value,
        limit=limit,
    )


def tightest_limits(
    constraints: Sequence[Constraint], metrics: Metrics, needing: Counter[Constraint]
) -> Iterator[Limit]:
    """`needing` counts the jobs that each constraint needs. One that limits nothing is left out."""
    for constraint in constraints:
        values = np.ravel(metrics[constraint.metric]).astype(float)
        *_, scale = passing_range(constraint, len(values))
        limits = np.array([np.broadcast_to(each, len(values)) for each in constraint.bounds])
        rooms = np.array([values - limits[0], limits[1] - values])
        if not np.isfinite(rooms).any():
            continue
        rooms = np.where(constraint.excess(values[None]), rooms, rooms.clip(0))
        is_chance = (limits > 0.5) & (limits <= 1) & [[True], [False]]
        tight = (rooms <= _NO_ROOM * np.minimum(scale, abs(is_chance - limits))).any(axis=0)
        side, place = np.unravel_index((rooms / scale).argmin(), rooms.shape)
        yield Limit(
            constraint=constraint.name,
            place=_name_of(constraint, len(values), int(place)),
            value=values[place],
            limit=limits[side, place],
            room=rooms[side, place],
            tight=[_name_of(constraint, len(values), n) for n in np.flatnonzero(tight).tolist()],
            jobs=needing[constraint],
            binds=bool(needing[constraint] or tight.any()),
        )


def _limits_at(constraint: Constraint, place: int) -> tuple[float, float]:
    low, high = (float(each[place if len(each) > 1 else 0]) for each in constraint.bounds)
    return low, high


def _name_of(constraint: Constraint, places: int, place: int) -> str:
    if constraint.places:
        return constraint.places[place]
    return WHOLE_PLAN if places == 1 else f"item {place + 1}"
