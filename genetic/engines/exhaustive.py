"""Try every plan."""

import numpy as np

from genetic.contract.problem import offers
from genetic.engines.base import Engine
from genetic.fronts.archive import MOST_ALTERNATIVES
from genetic.search.search import Search
from genetic.search.stopping import Stop
from operators.core.errors import InputError

MOST_ENUMERATED = 10**9
_BATCH_GENES = 200_000


def quick_to_enumerate(search: Search) -> bool:
    """Whether trying every plan should take a few seconds at most, and fits the limits."""
    problem, solver = search.problem, search.solver
    usual = 3e-5 if offers(problem, "evaluate") else 3e-4
    if problem.compiled:
        usual = 3e-6
    seconds = min(search.stopping.time_limit, problem.default_seconds) / 2
    count = problem.enumeration().count + len(search.given)
    each = problem.plan_seconds or usual * (100 if problem.replications else 1)
    return count * each <= seconds and count <= (solver.max_evaluations or count)


class Exhaustive(Engine):
    """Enumerates the genome. Finishing proves the optimum, or that nothing is feasible."""

    name = "exhaustive"

    def __init__(self, search: Search) -> None:
        super().__init__(search)
        self.plans = search.problem.enumeration()
        if self.plans.count > MOST_ENUMERATED:
            raise InputError(
                f"a continuous range, or over {MOST_ENUMERATED:,} plans, is too many to try",
                "algorithm",
            )
        self.done = 0
        if search.archive:
            search.archive.most = None

    def start(self) -> None:
        if self.search.given:
            self.search.score(np.array(self.search.given))
        if self.search.archive and self.plans.count <= MOST_ALTERNATIVES:
            self.search.archive.everything = []
        self.step()

    def step(self) -> None:
        at_once = max(1, _BATCH_GENES // max(1, self.search.genome.size))
        end = min(self.plans.count, self.done + at_once)
        self.search.score(self.plans.numbered(np.arange(self.done, end)))
        self.done = end
        if end == self.plans.count:
            raise Stop("proof")

    def state(self) -> int:
        return self.done

    def restore(self, state: int) -> None:
        self.done = state
