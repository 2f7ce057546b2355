"""The DEAP genetic algorithm with a local search on every child."""

import math
from typing import Any

import numpy as np
from deap import tools

from genetic.contract.problem import offers
from genetic.contract.tolerance import first_least
from genetic.engines.ga import GeneticAlgorithm
from genetic.evaluation.scores import Scores
from genetic.local_search.effort import Effort
from genetic.local_search.generic.diagonal import diagonal
from genetic.local_search.portfolio import Portfolio
from genetic.local_search.tasks import improve_all
from genetic.local_search.ties import search_ties, searches_ties
from genetic.search.search import Search
from operators.individual import Individual
from operators.selection import Tournament
from operators.survival import distinct

_LEAST_BROOD, _MEMBERS_A_CHILD = 4, 3
"""A generation has one child for every `_MEMBERS_A_CHILD` members, so that good children soon become
parents. It aims for at least `_LEAST_BROOD`, so that workers have several searches to share."""
_SEARCHES_A_MEMBER = 2
"""The run should have room for a search to found each member, and as many again for children."""
_LEAST_PATIENCE, _MOST_PATIENCE = 8, 40
"""Patience grows by a generation for each gene, since larger plans have more ways left to improve.
It is capped because every generation costs several local searches."""
_FIRST_HEATS = (0.5, 0.5)
"""The range of heat for the first, quick search. It is too short to rebuild a plan from nothing."""
_FOUNDER_HEATS = (1.0, 1.0)
"""A founder's search forgets the plan that it starts from, so that founders differ."""
_CHILD_HEATS = (0.25, 0.75)
"""Hot enough to leave the parents' local optimum, but not to forget what the child inherited."""
_MOST_ON_THE_DIAGONAL = 0.2
"""The most of a run that is spent on those plans, when no random one is feasible."""
_LEAST_ON_TIES, _MOST_ON_TIES = 0.05, 1.0
"""The range of `on_ties`. The search among ties never stops, and never outweighs the main one."""
_MORE_ON_TIES, _LESS_ON_TIES = 4, 0.5
"""Factors on `on_ties`. It rises after a generation in which only tie-breakers improved, and falls
otherwise. It rises faster than it falls, so that an occasional gain keeps it up."""
_SWEEPS_ON_TIES, _ON_TIES_IN_A_SHORT_RUN = 50, 0.25
"""A problem's own search among ties needs about this many moves for each gene. Where a limit on
evaluations would leave it fewer, its share is raised, but no higher than the second figure."""


class Memetic(GeneticAlgorithm):
    """Steady-state. Founders are annealed from scratch, and then children compete with parents.

    Unless the user sets it, the population is as large as the run has time to breed from.
    """

    name = "memetic"
    default_size = 12
    """Small, since every member costs a whole local search."""

    def __init__(self, search: Search) -> None:
        super().__init__(search)
        self.selection = search.solver.selection or Tournament(size=2)
        self.patience = min(_MOST_PATIENCE, _LEAST_PATIENCE + search.genome.size)
        self.portfolio = None
        if not offers(search.problem, "improve") and search.solver.local_search != 0:
            self.portfolio = Portfolio(search)
        self.effort = self.portfolio.effort if self.portfolio else Effort(search)
        self.founders = 0
        """How many of the first population have had a local search of their own."""
        self.on_ties = _LEAST_ON_TIES
        """Evaluations spent among plans that tie with the best, for each one spent on a generation."""

    def start(self) -> None:
        search = self.search
        # The starting plans go first, since on a huge problem random ones take seconds to score.
        parts = [search.score(rows)] if len(rows := search.starting_rows()) else []
        if len(rows) < self.size and (not parts or search.stopping.evaluations_left):
            parts.append(search.score(search.random_rows(self.size - len(rows))))
        first = Scores.join(parts)
        if self.portfolio and first.violations.all():
            first = self._with_diagonal(first)
        self.population = first.take(first.ranking()[: self.size]).individuals()
        self.population[:1] = self._improved(
            Scores.of(self.population[:1]), self.effort.quick(), _FIRST_HEATS
        )

    def _with_diagonal(self, plans: Scores) -> Scores:
        """Its two ends may give a feasible answer. They are no starts, as all around may be level."""
        search = self.search
        rows = diagonal(search.genome, plans.best().rows[0])
        if not 1 < len(rows) <= _MOST_ON_THE_DIAGONAL * search.stopping.evaluations_left:
            return plans
        scores = search.score(search.repaired(rows))
        return Scores.join([plans, scores.take(slice(1, len(rows) - 1))])

    def step(self) -> None:
        search, stopping = self.search, self.search.stopping
        if not searches_ties(search):
            self._next_generation()
            return
        assert search.best
        before, spent, newcomers = search.best, stopping.evaluations, None
        needed = _SWEEPS_ON_TIES * search.genome.size / stopping.max_evaluations
        share = max(
            self.on_ties, min(needed, _ON_TIES_IN_A_SHORT_RUN * search.problem.keeps_ceilings)
        )
        with stopping.leaving(share / (1 + share)):
            newcomers = Scores.of(self._next_generation())
        evaluations = math.ceil(share * (stopping.evaluations - spent))
        if stopping.evaluations_left < 2 * evaluations:  # Too few would be left for a generation.
            evaluations = stopping.evaluations_left
        bred = search.best
        with stopping.leaving(0):  # A limit ends the run only once the generation is whole.
            search_ties(search, evaluations, newcomers)
        if search.best is not bred:
            fittest = tools.selBest(self.population, 1)[0]
            self.population[self.population.index(fittest)] = search.best.individuals()[0]
        stuck = not first_least(np.vstack([before.costs, bred.costs]))
        paying = stuck and search.best is not before
        self.on_ties = min(
            max(self.on_ties * (_MORE_ON_TIES if paying else _LESS_ON_TIES), _LEAST_ON_TIES),
            _MOST_ON_TIES,
        )

    def _next_generation(self) -> list[Individual]:
        """Anneal the next founders or, once there are enough of them, breed. Gives the new plans."""
        affordable = max(1.0, self.effort.searches() / _SEARCHES_A_MEMBER)
        size = self.search.solver.population or round(min(self.size, affordable))
        brood = max(_LEAST_BROOD, size // _MEMBERS_A_CHILD)
        if self.founders < min(size, len(self.population)):
            return self._found(*self.effort.next(min(brood, size - self.founders)))
        count, length = self.effort.next(min(brood, size))
        del self.population[self.founders :]
        children = self._improved(self.breed(count), length, _CHILD_HEATS, borrowing=True)
        clones = self.clone(children) if self.cloning.share else []
        recruits = self.recruit(round(self.recruitment.share * size))
        everyone = children + clones + self.population
        self.population = _fittest(everyone, max(1, size - len(recruits))) + recruits
        self.founders = self.size
        return children

    def _found(self, count: int, length: int) -> list[Individual]:
        places = np.resize(np.arange(self.founders, len(self.population)), count)
        starts = [self.population[place] for place in places]
        self.founders += count
        improved = self._improved(Scores.of(starts), length, _FOUNDER_HEATS)
        for place, member in zip(places, improved, strict=True):
            self.population[place] = tools.selBest([member, self.population[place]], 1)[0]
        return improved

    def _improved(
        self, starts: Scores, length: int, heats: tuple[float, float], borrowing: bool = False
    ) -> list[Individual]:
        search, count = self.search, len(starts.rows)
        drawn = search.rng.uniform(*heats, count).tolist()
        if self.portfolio and heats != _FIRST_HEATS:
            return self.portfolio.improve(starts, length, drawn).individuals()
        objective = search.evaluator.objectives[0]
        # Founders borrow nothing, so that the population starts diverse.
        donors = Scores.of(self.population).rows if borrowing else None
        aims = [{objective.name: objective.sign}] * count
        return improve_all(search, starts, length, drawn, aims, donors).individuals()

    def members(self) -> Scores | None:
        return Scores.of(self.population) if self.population else None

    def can_adopt(self) -> bool:
        return bool(self.population)

    def adopt(self, plans: Scores) -> None:
        self.population = _fittest(plans.individuals() + self.population, len(self.population))

    def state(self) -> Any:
        return (
            super().state(),
            self.founders,
            self.on_ties,
            self.portfolio and self.portfolio.state(),
        )

    def restore(self, state: Any) -> None:
        padded: Any = [*state, None, None]  # Earlier releases stored fewer.
        population, self.founders, on_ties, portfolio = padded[:4]
        super().restore(population)
        self.on_ties = on_ties or _LEAST_ON_TIES
        if self.portfolio and portfolio:
            self.portfolio.restore(portfolio)


def _fittest(candidates: list[Individual], count: int) -> list[Individual]:
    """The best, no two of them the same."""
    different = [candidates[index] for index in distinct(Scores.of(candidates).rows, set())]
    return list(tools.selBest(different, count))
