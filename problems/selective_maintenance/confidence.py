"""Whether a plan keeps its targets and its budget with the confidence asked for, by simulation."""

import math
from collections.abc import Iterator
from typing import NamedTuple

import numpy as np
from numpy.random import Generator

from genetic import Constraint, Floats, Ints, Metrics
from problems.selective_maintenance.simulator import Histories, Simulator

BOUNDS = "probability_bounds"
"""The metric that `confidence` limits: an upper bound on each of the two chances."""
_FIRST_MISHAPS = 10
"""A first sample would hold so many at the very limit. If it holds none, that settles it."""
_GROWTH = 4
"""A sample that settles nothing grows by this factor."""
_CELLS_AT_ONCE = 1_000_000
"""Histories times components and missions in one batch. It bounds the memory."""
_SECONDS_A_CELL = 2e-7
"""About the time to simulate one of those."""


class _Test(NamedTuple):
    """Sizes are in first samples."""

    seed: int
    level: float
    """Of the bounds, each time that the sample is looked at."""
    least: int
    most: int
    most_cells: float
    """A large plant gets fewer histories, so that they take seconds. It then needs more room."""


_IN_THE_SEARCH = _Test(seed=1, level=0.9999, least=1, most=64, most_cells=1e7)
"""It is the stricter test, since the best of many plans may have been lucky."""
_FOR_THE_RESULT = _Test(seed=2, level=0.999, least=16, most=256, most_cells=4e7)


class Confidence:
    """Each test has its own fixed random numbers, so a plan always gets the same figures."""

    def __init__(self, confidence: float, simulator: Simulator) -> None:
        self.simulator, self.risk = simulator, round(1 - confidence, 12)
        self.first_sample = math.ceil(_FIRST_MISHAPS / self.risk)
        self.cells = len(simulator.model.age) * len(simulator.model.wear)
        self.seconds = _SECONDS_A_CELL * self.cells * self.first_sample
        """The least that a plan takes if it is simulated at all."""
        places = ["missing a target", "overspending"]
        self.constraint = Constraint(
            "confidence", BOUNDS, at_most=self.risk, places=places, scale=1
        )

    def screen(self, plans: Ints, worth_it: Ints) -> Metrics:
        """The search's bounds. A plan that is not `worth_it` misses another limit, and gets 1."""
        bounds = np.ones((len(plans), 2))
        for index in np.flatnonzero(worth_it):
            _, bounds[index], _ = self._tested(plans[index], _IN_THE_SEARCH)
        return {BOUNDS: bounds}

    def confirm(self, plan: Ints) -> Metrics:
        """The figures to report, from histories that no search sees."""
        (missed, overspent), bounds, count = self._tested(plan, _FOR_THE_RESULT)
        return {
            "missed_target_probability": missed,
            "overspend_probability": overspent,
            BOUNDS: bounds,
            "histories": count,
        }

    def batches(self, plan: Ints, count: int, rng: Generator) -> Iterator[Histories]:
        """So many histories in all."""
        at_once = max(1, _CELLS_AT_ONCE // self.cells)
        for done in range(0, count, at_once):
            yield self.simulator.histories(plan, min(at_once, count - done), rng)

    def _tested(self, plan: Ints, test: _Test) -> tuple[Floats, Floats, int]:
        """The two chances, their bounds (Clopper and Pearson, 1934), and the histories drawn."""
        from scipy.special import betaincinv

        rng, mishaps, count = np.random.default_rng(test.seed), np.zeros(2), 0
        affordable = max(self.first_sample, int(test.most_cells / self.cells))
        most = min(test.most * self.first_sample, affordable)
        while True:
            more = min(max(test.least * self.first_sample, _GROWTH * count), most) - count
            for drawn in self.batches(plan, more, rng):
                mishaps += np.sum(self.simulator.mishaps(drawn), axis=1)
            count += more
            bounds = np.where(
                mishaps < count, betaincinv(mishaps + 1, count - mishaps, test.level), 1
            )
            if count == most or bounds.max() <= self.risk or mishaps.max() > self.risk * count:
                return mishaps / count, bounds, count
