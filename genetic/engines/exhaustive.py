"""Try every plan."""

import numpy as np

from genetic.contract.problem import offers
from genetic.engines.base import Engine
from genetic.fronts.archive import MOST_ALTERNATIVES
from genetic.search.search import Search
from genetic.search.stopping import Stop
from operators.core.errors import InputError

MOST_ENUMERATED = 10**9
"""More plans are refused. Even at a compiled problem's assumed speed, these take nearly an hour."""
_BATCH_GENES = 200_000
"""Genes in all the plans of one step. It bounds the memory used, whatever the size of a plan."""
_COMPILED_SECONDS, _VECTORISED_SECONDS, _ONE_BY_ONE_SECONDS = 3e-6, 3e-5, 3e-4
"""The time assumed for a plan when the problem gives no `plan_seconds`, by how it is evaluated. The
time is not measured, so that `auto` chooses the same engine on every machine."""
_SIMULATION_SLOWDOWN = 100
"""A noisy problem is assumed to be this many times slower, since a plan takes many histories."""
_TIME_SHARE = 0.5
"""The share of the time that enumeration may be expected to take. The rest allows for a bad guess."""


def quick_to_enumerate(search: Search) -> bool:
    """Whether trying every plan should take a few seconds at most, and fits the limits."""
    problem, solver = search.problem, search.solver
    usual = _VECTORISED_SECONDS if offers(problem, "evaluate") else _ONE_BY_ONE_SECONDS
    if problem.compiled:
        usual = _COMPILED_SECONDS
    seconds = min(search.stopping.time_limit, problem.default_seconds) * _TIME_SHARE
    count = problem.enumeration().count + len(search.given)
    each = problem.plan_seconds or usual * (_SIMULATION_SLOWDOWN if problem.replications else 1)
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
