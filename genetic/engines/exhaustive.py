"""Try every plan."""

import numpy as np

from genetic.budget import Stop
from genetic.engines.base import Engine
from genetic.problem import offers
from genetic.search import Search
from operators.errors import InputError

MOST_ENUMERATED = 10**9
_BATCH_GENES = 200_000


def quick_to_enumerate(search: Search) -> bool:
    """Whether trying every plan should take a second or so, and fits the limits."""
    problem, solver = search.problem, search.solver
    most = 1_000_000 if problem.compiled else 100_000 if offers(problem, "evaluate") else 10_000
    most = int(most * min(1.0, search.budget.time_limit / 2))
    count = search.genome.count + len(search.given)
    return count <= min(max(most, 1000), solver.max_evaluations or most)


class Exhaustive(Engine):
    """Enumerates the genome. Finishing proves the optimum, or that nothing is feasible."""

    name = "exhaustive"

    def __init__(self, search: Search) -> None:
        super().__init__(search)
        if search.genome.count > MOST_ENUMERATED:
            raise InputError(
                f"this problem has more than {MOST_ENUMERATED:,} plans, too many to try them all",
                "algorithm",
            )
        self.done = 0

    def start(self) -> None:
        if self.search.given:
            self.search.score(np.array(self.search.given))
        self.step()

    def step(self) -> None:
        genome = self.search.genome
        end = min(genome.count, self.done + max(1, _BATCH_GENES // max(1, genome.size)))
        self.search.score(genome.numbered(np.arange(self.done, end)))
        self.done = end
        if end == genome.count:
            raise Stop("proof")
