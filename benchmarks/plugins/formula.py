"""A plug-in made of one function, with no hooks, and a sum that such functions often need."""

from collections.abc import Callable
from typing import Any

import numpy as np

from genetic import Constraint, Floats, Ints, Metrics, Objective, Problem
from operators import Genes, Genome


class Formula(Problem[Any]):
    """`figures` gives a population's `cost`, and a metric for each of the upper `limits`."""

    objectives = (Objective("cost"),)

    def __init__(self, genome: Genome, figures: Callable[[Genes], Metrics], **limits: Any) -> None:
        self.genome, self._figures = genome, figures
        self.constraints = [Constraint(name, name, at_most=most) for name, most in limits.items()]
        super().__init__()

    def evaluate(self, population: Genes) -> Metrics:
        return self._figures(population)


def totals(groups: Ints, amounts: Floats | Ints, count: int) -> Floats:
    """For each plan, the sum of the amounts in each of `count` groups."""
    cells = groups + count * np.arange(len(groups))[:, None]
    weights = np.broadcast_to(amounts, groups.shape).ravel()
    sums = np.bincount(cells.ravel(), weights, count * len(groups))
    return np.asarray(sums, dtype=float).reshape(-1, count)
