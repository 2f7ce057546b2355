"""The DEAP genetic algorithm with cloning and recruitment, as published."""

import numpy as np
from deap import tools

from genetic.engines.ga import GeneticAlgorithm
from genetic.search.search import Search
from operators.individual import Individual
from operators.survival import Cloning, Recruitment


class CloneRecruit(GeneticAlgorithm):
    """The GA of Ribeiro (2021): random pairs, clones for mutation, recruits for the infeasible."""

    name = "clone-recruit"
    default_size = 8
    """The default shares then come to whole plans: an elite, 3 children, 3 clones and a recruit."""

    def __init__(self, search: Search) -> None:
        super().__init__(search)
        solver = search.solver
        self.cloning = solver.cloning or Cloning()
        self.recruitment = solver.recruitment or Recruitment()
        if not solver.mutation:
            self.breeder.mutations = []
        if not solver.crossover:
            self.breeder.crossovers = [
                use._replace(operator=use.operator.model_copy(update={"rate": 1.0}))
                for use in self.breeder.crossovers
            ]

    def start(self) -> None:
        rows = self.search.starting_rows()
        given = self.search.score(rows).individuals() if len(rows) else []
        given = tools.selBest(given, self.size)
        self.population = given + self.recruit(self.size - len(given))

    def parents(self, count: int) -> list[Individual]:
        if self.search.solver.selection:
            return super().parents(count)
        order = np.resize(self.search.rng.permutation(len(self.population)), count)
        return [self.population[index] for index in order]

    def best(self, candidates: list[Individual], count: int) -> list[Individual]:
        if self.recruitment.share:
            candidates = [member for member in candidates if not member.violation]
        return super().best(candidates, count)
