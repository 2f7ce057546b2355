"""Ways to choose parents."""

import math
from collections.abc import Sequence

import numpy as np
from deap import tools
from numpy.random import Generator
from pydantic import Field

from operators.base import Selection
from operators.core.randomness import borrowed_random
from operators.individual import Individual


class Tournament(Selection):
    """The best of a few drawn at random."""

    name = "tournament"

    size: int = Field(3, ge=1, le=1000)
    """How many compete for each place."""

    def select(
        self, population: Sequence[Individual], count: int, rng: Generator
    ) -> list[Individual]:
        with borrowed_random(rng):
            return list(tools.selTournament(population, count, self.size))


class Roulette(Selection):
    """A chance in proportion to the lead over the worst. Infeasible plans trail feasible ones."""

    # DEAP's roulette favours the worst when minimising, and returns too few on costs of 0 or less.
    name = "roulette"

    def select(
        self, population: Sequence[Individual], count: int, rng: Generator
    ) -> list[Individual]:
        violation = np.array([member.violation for member in population])
        cost = np.array([member.cost for member in population])
        feasible = violation == 0
        if feasible.any():
            worst = cost[feasible].max()
            spread = worst - cost[feasible].min() or 1.0
            lead = np.where(feasible, (worst - cost) / spread, 0.0)
        else:
            lead = (violation.max() - violation) / (np.ptp(violation) or 1.0)
        # Every plan keeps a small chance, which for an infeasible one falls with its violation.
        shares = lead + 1 / (len(population) * np.where(feasible, 1.0, 2.0 + violation))
        return [population[i] for i in rng.choice(len(population), count, p=shares / shares.sum())]


class Truncation(Selection):
    """Parents drawn evenly from the best share."""

    name = "truncation"

    share: float = Field(0.5, gt=0, le=1)
    """The share of the population that may breed."""

    def select(
        self, population: Sequence[Individual], count: int, rng: Generator
    ) -> list[Individual]:
        best = tools.selBest(population, math.ceil(self.share * len(population)))
        return [best[i] for i in rng.integers(len(best), size=count)]
