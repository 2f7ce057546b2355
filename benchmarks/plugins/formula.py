"""A plug-in made of one function, with no hooks."""

from collections.abc import Callable
from typing import Any

from genetic import Constraint, Metrics, Objective, Problem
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
