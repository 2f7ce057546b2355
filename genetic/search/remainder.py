"""What is left of a local search that was stopped on its way."""

from collections.abc import Mapping
from typing import NamedTuple, Self

from numpy.random import Generator

from genetic.contract.search_task import SearchTask
from operators.core.arrays import Row
from operators.genomes.base import Genes, Genome


class Remainder(NamedTuple):
    """A shorter search that starts where the first one stood, and as hot as it then was."""

    row: Row
    weights: Mapping[str, float]
    ceilings: Mapping[str, float]
    evaluations: int
    heat: float
    seconds: float

    @classmethod
    def of(cls, task: SearchTask, genome: Genome, otherwise: Row) -> Self:
        """A search that has shown no plan of its own goes on from the plan `otherwise`."""
        row = otherwise if task.shown is None else genome.pack(task.shown)[0].copy()
        left = task.left
        evaluations, seconds = (
            (task.evaluations - task.used, task.seconds * left) if left else (0, 1)
        )
        return cls(
            row, dict(task.weights), dict(task.ceilings), evaluations, task.heat * left, seconds
        )

    def task(self, rng: Generator, donors: Genes) -> SearchTask:
        """The search that finishes the work."""
        task = SearchTask(
            self.weights, self.evaluations, self.heat, rng, donors, seconds=self.seconds
        )
        task.ceilings = self.ceilings
        return task
