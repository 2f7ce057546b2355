"""The best plan that a compiled walk has met. Keeping it costs only the rows that have changed."""

import math
from typing import NamedTuple

import numpy as np

from genetic import TIE, TOLERANCE, Floats, Ints
from problems.kernels.compiling import inlined


class Record(NamedTuple):
    """A plan with a row for each thing."""

    plan: Ints
    rank: Floats
    """Its violation and its value."""
    changed: Ints
    """How many rows of the walk's plan differ from it, followed by their numbers."""
    is_changed: Ints


def new_record(plan: Ints) -> Record:
    """A record that any plan will beat."""
    marks = np.zeros((2, len(plan) + 1), np.int64)
    return Record(plan.copy(), np.full(2, math.inf), *marks)


@inlined
def touch(record: Record, row: int) -> None:
    """Note that the walk has changed a row."""
    if not record.is_changed[row]:
        record.is_changed[row] = 1
        record.changed[0] += 1
        record.changed[record.changed[0]] = row


@inlined
def keep_if_best(record: Record, plan: Ints, violation: float, value: float) -> None:
    """Feasibility comes first. An infinite violation stands for one that was not worked out."""
    rank = record.rank
    less_violating = violation < rank[0] * (1 - TOLERANCE)
    as_violating = violation <= rank[0] * (1 + TOLERANCE)
    if less_violating or (as_violating and value < rank[1] - TIE * abs(value)):
        rank[0], rank[1] = violation, value
        for place in range(1, record.changed[0] + 1):
            row = record.changed[place]
            record.is_changed[row] = 0
            for column in range(plan.shape[1]):
                record.plan[row, column] = plan[row, column]
        record.changed[0] = 0
