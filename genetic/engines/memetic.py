"""The DEAP genetic algorithm with a local search on every child."""

from deap import tools

from genetic.engines.effort import search_effort
from genetic.engines.ga import GeneticAlgorithm
from genetic.scoring import Scores
from genetic.search import Search
from operators.individual import Individual
from operators.renewal import distinct
from operators.selection import Tournament

_CHILDREN = 4
_HEATS = (0.3, 1.0)


class Memetic(GeneticAlgorithm):
    """Steady-state: a few improved children compete with their parents for the places."""

    name = "memetic"
    default_size = 12

    def __init__(self, search: Search) -> None:
        super().__init__(search)
        self.selection = search.solver.selection or Tournament(size=2)
        self.patience = min(40, 6 + search.genome.size)

    def start(self) -> None:
        first = self.search.score(self.search.first_rows(self.size))
        self.population = self._improved(first.take(first.ranking()[: self.size]))

    def step(self) -> None:
        children = self._improved(self.breed(max(_CHILDREN, self.size // 3)))
        clones = self.clone(children) if self.cloning.share else []
        recruits = self.recruit(round(self.recruitment.share * self.size))
        everyone = children + clones + self.population
        different = [everyone[index] for index in distinct(Scores.of(everyone).rows, set())]
        self.population = tools.selBest(different, max(1, self.size - len(recruits))) + recruits

    def _improved(self, starts: Scores) -> list[Individual]:
        search, count = self.search, len(starts.rows)
        objective = search.scorer.objectives[0]
        return search.improve(
            starts,
            search_effort(search, count),
            search.rng.uniform(*_HEATS, count).tolist(),
            [{objective.name: objective.sign}] * count,
            Scores.of(self.population).rows if self.population else None,
        ).individuals()
