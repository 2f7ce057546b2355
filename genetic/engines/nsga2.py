"""pymoo's NSGA-II, with our genomes and operators, strengthened by the problem's local search.

It is driven by ask and tell, so that the search scores every plan. That keeps the limits exact,
catches NaN before it collapses the front, and keeps the nearest miss when nothing is feasible.
"""

import json
from typing import Any

import numpy as np
from numpy.random import Generator
from pymoo.algorithms.moo.nsga2 import NSGA2
from pymoo.config import Config
from pymoo.core.infill import InfillCriterion
from pymoo.core.population import Population
from pymoo.core.problem import Problem as PymooProblem
from pymoo.core.termination import NoTermination

from genetic.contract.problem import offers
from genetic.contract.tolerance import rounded, size_of
from genetic.engines.base import Engine
from genetic.evaluation.scores import Scores
from genetic.local_search.effort import Effort
from genetic.local_search.tasks import improve_all
from genetic.search.search import Search
from genetic.search.stopping import Stop
from operators.breeder import Breeder
from operators.core.arrays import Floats
from operators.core.randomness import borrowed_random
from operators.individual import Individual
from operators.selection import Tournament
from operators.survival import distinct

Config.warnings["not_compiled"] = False  # It would be printed on standard output.

_MATING_ROUNDS = 20
"""Tries at breeding enough new plans. A small space may have none left, so random plans follow."""
_LOCAL_SEARCHES = 4
"""In each generation: one aims at an end of the front, and the others at random places along it."""
_THOROUGHNESS = 0.1
"""A search's length, as a share of that for one objective. A front needs many searches."""
_HEATS = (0.2, 1.0)
"""The range of the searches' heat. Cool ones refine the front, and hot ones may find new parts."""
_LEAST_SPAN = 0.05
"""Weights are divided by each objective's range over the front, taken as at least this share of its
size. Otherwise an objective that hardly varies yet would outweigh all the others."""
_DEFAULT_SIZE = 100
"""The population must spread along a whole front, so it is large."""


class _Mating(InfillCriterion):  # type: ignore[misc]
    """Select by rank and then crowding; cross, mutate and repair; drop the repeats."""

    def __init__(self, search: Search) -> None:
        super().__init__()
        solver = search.solver
        self.search = search
        self.selection = solver.selection or Tournament(size=2)
        self.breeder = Breeder(search.genome, solver.crossover, solver.mutation)

    def do(self, _: Any, population: Any, count: int, random_state: Generator, **__: Any) -> Any:
        search, breeder, rng = self.search, self.breeder, random_state
        parents = [Individual(member.X, member.G[0], _standing(member)) for member in population]
        seen = {parent.row.tobytes() for parent in parents}
        offspring: list[Any] = []
        for round_ in range(_MATING_ROUNDS + 1):
            with borrowed_random(rng):
                chosen = self.selection.select(parents, count + count % 2, rng)
                pairs = zip(chosen[::2], chosen[1::2], strict=True)
                crossed = [row for a, b in pairs for row in breeder.cross(a.row, b.row, rng)]
                rows = np.array([breeder.mutate(row, rng) for row in crossed], search.genome.dtype)
            if round_ == _MATING_ROUNDS:  # The operators lead nowhere new.
                rows = search.genome.sample(count, rng)
            rows = search.repaired(rows)
            offspring.extend(rows[distinct(rows, seen)])
            if len(offspring) >= count:
                break
        return Population.new(X=np.array(offspring[:count])) if offspring else Population.empty()


def _as_population(scores: Scores) -> Any:
    """pymoo compares exactly, so rounding errors are taken out."""
    return Population.new(
        X=scores.rows,
        F=rounded(scores.costs),
        G=rounded(scores.violations[:, None]),
        tie_breakers=scores.tie_breakers,
    )


def _standing(member: Any) -> float:
    """Rank and crowding as one cost, so that any selection operator can compare members.

    The second term is below 1 and falls with more room, so it only breaks ties of rank. pymoo ranks
    only the feasible: the others have neither figure, and are told apart by their violation.
    """
    return float((member.get("rank") or 0) + 1 / (2 + (member.get("crowding") or 0)))


def _spans(front: Floats, known: Floats) -> Floats:
    """Each objective's range over the front, with a floor that `_LEAST_SPAN` sets.

    The floor is never more than the range over all known plans, since a size may be mostly a fixed sum.
    """
    least = _LEAST_SPAN * size_of(front).max(axis=0)
    widest = np.ptp(rounded(known), axis=0)
    spans = np.maximum(
        np.ptp(front, axis=0), np.where(widest > 0, np.minimum(least, widest), least)
    )
    return np.where(spans > 0, spans, 1)


class Nsga2(Engine):
    """Each generation's offspring are joined by a few local searches, each with its own weights."""

    name = "nsga2"
    patience = 100
    """Shorter than that of `ga`, since any change to the front counts as an improvement."""

    def __init__(self, search: Search) -> None:
        super().__init__(search)
        self.size = search.population_size(_DEFAULT_SIZE)
        objectives = len(search.evaluator.objectives)
        self.algorithm = NSGA2(pop_size=self.size, mating=_Mating(search))
        self.algorithm.setup(
            PymooProblem(n_var=search.genome.size, n_obj=objectives, n_ieq_constr=1)
        )
        self.algorithm.termination = NoTermination()  # As an argument, it would be ignored.
        self.algorithm.random_state = search.rng
        if objectives == 1 and search.evaluator.tie_breakers:
            names = json.dumps(
                [goal.name for goal in search.problem.objectives], ensure_ascii=False
            )
            search.warnings.append(
                f"nsga2 optimised only {search.evaluator.objectives[0].name}, so there is no front; "
                f"for one, give the problem objectives = {names}"
            )
        exact = [each.name for each in search.problem.constraints if np.equal(*each.bounds).any()]
        if exact and search.genome.dtype is np.float64 and not offers(search.problem, "repair"):
            search.warnings.append(
                f"the limits of {exact[0]!r} are equal, and nsga2 meets that with reals only by "
                "chance, so its plans may be poor; write a `repair` that meets it, or widen them"
            )
        effort = search.solver.local_search
        self.improves = offers(search.problem, "improve") if effort is None else effort > 0

    def start(self) -> None:
        rows = self.search.first_rows(self.size)
        self._tell(self.search.score(rows[distinct(rows, set())]))

    def step(self) -> None:
        offspring = self.algorithm.ask()
        if offspring is None:
            raise Stop("stagnation")
        scores = self.search.score(offspring.get("X"))
        if self.improves:
            improved = self._improve(Scores.join([self._population(), scores]))
            seen = {row.tobytes() for row in (*self._population().rows, *scores.rows)}
            scores = Scores.join([scores, improved.take(distinct(improved.rows, seen))])
        self._tell(scores)

    def state(self) -> Any:
        ranks = [[member.get("rank"), member.get("crowding")] for member in self.algorithm.pop]
        return self._population(), np.array(ranks, dtype=float)

    def restore(self, state: Any) -> None:
        """Telling pymoo the population would reorder it and use up random numbers."""
        population, ranks = state
        scores = self.search.restored(population)
        rank, crowding = np.where(np.isnan(ranks), 0, ranks).T
        algorithm = self.algorithm
        algorithm.pop = _as_population(scores).set(rank=rank, crowding=crowding)
        algorithm.is_initialized, algorithm.n_iter = True, self.search.stopping.generations + 2

    def can_adopt(self) -> bool:
        return bool(self.algorithm.is_initialized and self.algorithm.pop is not None)

    def adopt(self, plans: Scores) -> None:
        seen = {row.tobytes() for row in self._population().rows}
        if fresh := distinct(plans.rows, seen):
            self._tell(plans.take(fresh))

    def _population(self) -> Scores:
        rows, costs, violations, others = self.algorithm.pop.get("X", "F", "G", "tie_breakers")
        return Scores(rows, costs, violations[:, 0], others)

    def _tell(self, scores: Scores) -> None:
        self.algorithm.tell(_as_population(scores))

    def _improve(self, known: Scores) -> Scores:
        """Aim at one end of the front and at some places along it, each from the best plan there."""
        search, objectives = self.search, self.search.evaluator.objectives
        costs = (
            search.archive.front.costs if search.archive and search.archive.front else known.costs
        )
        effort = Effort(search, thoroughness=_THOROUGHNESS)
        spans = _spans(costs, known.costs)
        shares = search.rng.dirichlet(np.ones(len(objectives)), _LOCAL_SEARCHES)
        in_turn = (search.stopping.generations - 1) % len(objectives)
        shares[0] = np.arange(len(objectives)) == in_turn  # The first search has one objective.
        weights = shares / spans
        starts = [np.lexsort((known.costs @ row, known.violations))[0] for row in weights]
        aims = [
            {o.name: o.sign * w for o, w in zip(objectives, row, strict=True)} for row in weights
        ]
        if search.stopping.generations == 1:
            length = effort.quick()
        else:
            _, length = effort.next(_LOCAL_SEARCHES)
        return improve_all(
            search,
            known.take(starts),
            length,
            search.rng.uniform(*_HEATS, _LOCAL_SEARCHES).tolist(),
            aims,
            known.rows[: self.size],
        )
