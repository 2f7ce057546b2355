"""The DEAP genetic algorithm with a local search on every child."""

from typing import Any

import numpy as np
from deap import tools

from genetic.engines.effort import Effort
from genetic.engines.ga import GeneticAlgorithm
from genetic.engines.improving import improve_all
from genetic.scoring import Scores
from genetic.search import Search
from operators.individual import Individual
from operators.renewal import distinct
from operators.selection import Tournament

_BROOD = 4
_SEARCHES_A_MEMBER = 2
_CHILD_HEATS = (0.25, 0.75)


class Memetic(GeneticAlgorithm):
    """Steady-state. Founders are annealed from scratch, and then children compete with parents.

    Unless the user sets it, the population is as large as the budget can breed from.
    """

    name = "memetic"
    default_size = 12

    def __init__(self, search: Search) -> None:
        super().__init__(search)
        self.selection = search.solver.selection or Tournament(size=2)
        self.patience = min(40, 8 + search.genome.size)
        self.effort = Effort(search)
        self.founders = 0

    def start(self) -> None:
        first = self.search.score(self.search.first_rows(self.size))
        self.population = first.take(first.ranking()[: self.size]).individuals()
        self.population[:1] = self._improved(
            Scores.of(self.population[:1]), self.effort.quick(), (0.5, 0.5)
        )

    def step(self) -> None:
        affordable = max(1.0, self.effort.searches() / _SEARCHES_A_MEMBER)
        size = self.search.solver.population or round(min(self.size, affordable))
        brood = max(_BROOD, size // 3)
        if self.founders < min(size, len(self.population)):
            self._found(*self.effort.next(min(brood, size - self.founders)))
            return
        count, length = self.effort.next(min(brood, size))
        del self.population[self.founders :]
        children = self._improved(self.breed(count), length, _CHILD_HEATS)
        clones = self.clone(children) if self.cloning.share else []
        recruits = self.recruit(round(self.recruitment.share * size))
        everyone = children + clones + self.population
        different = [everyone[index] for index in distinct(Scores.of(everyone).rows, set())]
        self.population = tools.selBest(different, max(1, size - len(recruits))) + recruits
        self.founders = self.size

    def _found(self, count: int, length: int) -> None:
        places = np.resize(np.arange(self.founders, len(self.population)), count)
        starts = [self.population[place] for place in places]
        improved = self._improved(Scores.of(starts), length, (1.0, 1.0))
        for place, member in zip(places, improved, strict=True):
            self.population[place] = tools.selBest([member, self.population[place]], 1)[0]
        self.founders += count

    def _improved(
        self, starts: Scores, length: int, heats: tuple[float, float]
    ) -> list[Individual]:
        search, count = self.search, len(starts.rows)
        objective = search.scorer.objectives[0]
        # Founders borrow nothing, so that the population starts diverse.
        donors = Scores.of(self.population).rows if heats == _CHILD_HEATS else None
        aims = [{objective.name: objective.sign}] * count
        return improve_all(
            search, starts, length, search.rng.uniform(*heats, count).tolist(), aims, donors
        ).individuals()

    def state(self) -> Any:
        return super().state(), self.founders

    def restore(self, state: Any) -> None:
        super().restore(state[0])
        self.founders = state[1]
