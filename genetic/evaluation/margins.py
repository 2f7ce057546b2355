"""How far plans are from each limit, on either side. A method that follows gradients needs that."""

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from genetic.evaluation.evaluator import Evaluator
from genetic.evaluation.failures import is_of_the_plan
from genetic.evaluation.scores import Scores
from operators.core.arrays import Floats, Rows


class Margins(NamedTuple):
    """A column for each finite limit, in each place."""

    room: Floats
    """In the metric's own units, and below 0 where the limit is passed."""
    exact: NDArray[np.bool_]
    """Which columns are of a metric whose two limits are equal."""


def with_margins(evaluator: Evaluator, rows: Rows) -> tuple[Scores, Margins | None]:
    """The plans' scores, and their margins unless some plan failed."""
    constraints = evaluator.problem.constraints
    if not constraints:
        scores = evaluator(rows)
        return scores, None if scores.failed.any() else Margins(rows[:, :0], np.empty(0, bool))
    try:
        metrics = evaluator.metrics(rows)
        scores = evaluator.scores(rows, evaluator.judge(rows, metrics, forgiving=True))
    except Exception as error:
        if not is_of_the_plan(error):
            raise
        return evaluator(rows), None  # It finds out which plans are to blame.
    if scores.failed.any():
        return scores, None
    room, exact = [], []
    for constraint in constraints:
        values = np.asarray(metrics[constraint.metric], dtype=float).reshape(len(rows), -1)
        low, high = (limit + np.zeros(values.shape[1]) for limit in constraint.bounds)
        above, below = np.isfinite(high), np.isfinite(low) & (low != high)
        room += [high[above] - values[:, above], values[:, below] - low[below]]
        exact += [(low == high)[above], np.zeros(below.sum(), bool)]
    return scores, Margins(np.hstack(room), np.concatenate(exact))
