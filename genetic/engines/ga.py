"""The plain DEAP genetic algorithm, on which `clone-recruit` and `memetic` build."""

from collections.abc import Sequence
from typing import Any

import numpy as np
from deap import algorithms, base, tools

from genetic.engines.base import Engine
from genetic.evaluation.scores import Scores
from genetic.local_search.tasks import make_feasible
from genetic.search.search import Search
from operators.breeder import Breeder
from operators.core.randomness import borrowed_random
from operators.individual import Individual
from operators.selection import Tournament
from operators.survival import Cloning, Recruitment


class GeneticAlgorithm(Engine):
    """Generational: the elite, the best children and clones, and recruits replace the parents."""

    name = "ga"
    patience = 300
    """Long, since a generation without local search is cheap and often finds nothing better."""
    default_size = 100
    """The population, unless the user sets it. Without local search, variety must come from numbers."""

    def __init__(self, search: Search) -> None:
        super().__init__(search)
        solver = search.solver
        self.size = search.population_size(self.default_size)
        self.selection = solver.selection or Tournament()
        self.cloning = solver.cloning or Cloning(share=0)
        self.recruitment = solver.recruitment or Recruitment(share=0)
        self.breeder = Breeder(search.genome, solver.crossover, solver.mutation)
        self.toolbox = base.Toolbox()
        self.toolbox.register("clone", Individual.clone)
        self.toolbox.register("mate", self._mate)
        self.toolbox.register("mutate", self._mutate)
        self.population: list[Individual] = []

    def start(self) -> None:
        first = self.search.score(self.search.first_rows(self.size)).individuals()
        self.population = tools.selBest(first, self.size)

    def step(self) -> None:
        elite = self.search.solver.elitism.keep(self.population)
        room = self.size - len(elite)
        recruit_places = min(_places(self.recruitment.share, self.size), room - 1)
        clone_places = min(_places(self.cloning.share, self.size), room - 1 - recruit_places)
        child_places = room - recruit_places - clone_places

        children = self.breed(room if child_places == room else self.size).individuals()
        clones = self.clone(children) if clone_places else []
        survivors = elite + self.best(children, child_places) + self.best(clones, clone_places)
        self.population = survivors + self.recruit(self.size - len(survivors))

    def state(self) -> Any:
        return Scores.of(self.population)

    def restore(self, state: Any) -> None:
        self.population = self.search.restored(state).individuals()

    def parents(self, count: int) -> list[Individual]:
        """Those who breed, in pairs."""
        return self.selection.select(self.population, count, self.search.rng)

    def breed(self, count: int) -> Scores:
        """Select, cross, mutate, repair and score. The operators apply their own rates."""
        with borrowed_random(self.search.rng):
            parents = self.parents(count + count % 2)
            children = algorithms.varAnd(parents, self.toolbox, cxpb=1.0, mutpb=1.0)
        rows = np.array([child.row for child in children[:count]], dtype=self.search.genome.dtype)
        return self.search.score(self.search.repaired(rows))

    def clone(self, children: Sequence[Individual]) -> list[Individual]:
        """A changed copy of every child."""
        search = self.search
        rows = [self.cloning.clone(child.row, search.genome, search.rng) for child in children]
        return search.score(search.repaired(np.array(rows))).individuals()

    def best(self, candidates: list[Individual], count: int) -> list[Individual]:
        """The candidates who survive."""
        return candidates if len(candidates) <= count else tools.selBest(candidates, count)

    def recruit(self, count: int) -> list[Individual]:
        """Random feasible plans."""
        search = self.search

        def repair(member: Individual) -> Individual:
            return make_feasible(search, Scores.of([member])).individuals()[0]

        return self.recruitment.recruit(
            count, lambda many: search.score(search.random_rows(many)).individuals(), repair
        )

    def _mate(self, one: Individual, other: Individual) -> tuple[Individual, Individual]:
        one.row, other.row = self.breeder.cross(one.row, other.row, self.search.rng)
        return one, other

    def _mutate(self, member: Individual) -> tuple[Individual]:
        member.row = self.breeder.mutate(member.row, self.search.rng)
        return (member,)


def _places(share: float, size: int) -> int:
    return max(1, round(share * size)) if share else 0
