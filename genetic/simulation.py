"""Means and standard errors of simulated histories, in constant memory."""

from typing import Any

import numpy as np

from genetic.problem import Problem
from genetic.result import Estimate
from genetic.scoring import not_finite
from operators.errors import InputError
from operators.genomes.base import Row

MOST_HISTORIES = 10**9
_CELLS_AT_ONCE = 2_000_000


def simulate_plan(
    problem: Problem[Any], row: Row, histories: int, seed: int
) -> dict[str, Estimate]:
    """Estimate every metric that the problem's simulator gives."""
    if not 2 <= histories <= MOST_HISTORIES:
        raise InputError(f"a simulation needs from 2 to {MOST_HISTORIES:,} histories", "simulate")
    if seed < 0:
        raise InputError("should be 0 or more", "seed")
    rng = np.random.default_rng(seed)
    at_once = min(20_000, max(1, _CELLS_AT_ONCE // max(1, problem.genome.size)))
    first: dict[str, Any] = {}
    sums: dict[str, Any] = {}
    squares: dict[str, Any] = {}
    for done in range(0, histories, at_once):
        count = min(at_once, histories - done)
        for name, drawn in problem.simulate(problem.genome.unpack(row), count, rng).items():
            values = np.asarray(drawn, dtype=float)
            if not np.isfinite(values).all():
                raise not_finite(problem, row, name, values[~np.isfinite(values)][0])
            # Measured from the first history, the sums of squares do not cancel.
            shifted = values - first.setdefault(name, values[0])
            sums[name] = sums.get(name, 0) + shifted.sum(axis=0)
            squares[name] = squares.get(name, 0) + (shifted**2).sum(axis=0)
    estimates = {}
    for name, total in sums.items():
        variance = np.maximum(0, squares[name] - total * (total / histories)) / (histories - 1)
        estimates[name] = Estimate(
            mean=(first[name] + total / histories).tolist(),
            standard_error=np.sqrt(variance / histories).tolist(),
        )
    return estimates
