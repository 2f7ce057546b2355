"""The best plan that an anneal has met. Keeping it costs only the rows that have changed."""

import math
from typing import Any, NamedTuple

import numpy as np

from genetic import TIE, TOLERANCE, Floats, Ints
from problems.kernels.compiling import inlined

_SCORE = np.dtype([("violation", np.float64), ("value", np.float64), ("changed", np.int64)])


class BestPlan(NamedTuple):
    """A copy of the walk's plan at its best. A plan has a row for each component, machine or such."""

    plan: Ints
    tie_breakers: Floats
    score: Any
    """Its `violation` and `value`, and how many rows of the walk's plan have `changed` since."""
    changed_rows: Ints
    is_changed: Ints
    walks_plan: Ints
    walks_tie_breakers: Floats


def new_best_plan(walks_plan: Ints, walks_tie_breakers: Floats | None = None) -> BestPlan:
    """One that any plan will beat. It follows these arrays, which the walk changes in place."""
    tie_breakers = np.empty(0) if walks_tie_breakers is None else walks_tie_breakers
    return BestPlan(
        plan=walks_plan.copy(),
        tie_breakers=tie_breakers.copy(),
        score=np.array([(math.inf, math.inf, 0)], _SCORE)[0],
        changed_rows=np.zeros(len(walks_plan), np.int64),
        is_changed=np.zeros(len(walks_plan), np.int64),
        walks_plan=walks_plan,
        walks_tie_breakers=tie_breakers,
    )


@inlined
def mark_changed(best: BestPlan, row: int) -> None:
    """Note that the walk has changed a row."""
    if not best.is_changed[row]:
        best.is_changed[row] = 1
        best.changed_rows[best.score["changed"]] = row
        best.score["changed"] += 1


@inlined
def compare(one: Floats, other: Floats) -> int:
    """-1 if `one` is the less in the first figure that does not tie, 1 if the greater, or else 0."""
    for place in range(len(one)):
        if abs(one[place] - other[place]) > TIE * abs(one[place]):
            return -1 if one[place] < other[place] else 1
    return 0


@inlined
def keep_if_best(best: BestPlan, violation: float, value: float) -> None:
    """Copy the walk's plan if it is better: by violation, then by value, then by tie-breakers."""
    score, tie = best.score, TIE * abs(value)
    if violation < score["violation"] * (1 - TOLERANCE):
        better = True
    elif violation <= score["violation"] * (1 + TOLERANCE) and value <= score["value"] + tie:
        lower = value < score["value"] - tie
        better = lower or compare(best.walks_tie_breakers, best.tie_breakers) < 0
    else:
        better = False
    if not better:
        return
    for place in range(score["changed"]):
        row = best.changed_rows[place]
        best.is_changed[row] = 0
        for column in range(best.plan.shape[1]):
            best.plan[row, column] = best.walks_plan[row, column]
    for place in range(len(best.tie_breakers)):
        best.tie_breakers[place] = best.walks_tie_breakers[place]
    score["violation"], score["value"], score["changed"] = violation, value, 0
