"""One run's shared state. Engines evaluate only through it, so no good plan is ever lost."""

from collections.abc import Iterator
from concurrent.futures import Executor
from contextlib import closing, contextmanager
from typing import Any

import numpy as np

from genetic.archive import Archive
from genetic.assess import row_of
from genetic.budget import Budget, Stop
from genetic.problem import Problem, offers
from genetic.result import Milestone
from genetic.scoring import Scorer, Scores
from genetic.settings import Solver
from genetic.workers import Workers
from operators.errors import InputError
from operators.genomes.base import Rows

MOST_POPULATION_GENES = 100_000_000


class Search:
    """The problem, the budget, the random numbers and the best plan so far."""

    def __init__(self, problem: Problem[Any], solver: Solver, budget: Budget) -> None:
        self.problem, self.solver, self.budget = problem, solver, budget
        self.genome = problem.genome
        self.rng = np.random.default_rng(solver.seed)
        self.scorer = Scorer(problem, solver.seed)
        self.workers: Workers | None = None
        self.best: Scores | None = None
        self.archive = Archive() if len(self.scorer.objectives) > 1 else None
        self.bound: float | None = None
        """A value that no plan's objective can beat."""
        self.history: list[Milestone] = []
        self.improved_in = 0
        """The generation that last found something better."""
        self.speed = 0.0
        """Evaluations a second in one local search, as last measured."""
        self.given = []
        for index, solution in enumerate(solver.start):
            try:
                self.given.append(row_of(problem, solution))
            except InputError as error:
                raise error.under("start", index) from None
        names = [objective.name for objective in self.scorer.objectives]
        if self.archive and solver.reference_point and set(solver.reference_point) != set(names):
            raise InputError(f"needs a value for each of {', '.join(names)}", "reference_point")

    @contextmanager
    def spread_over(self, workers: int | Executor) -> Iterator[None]:
        """Share out evaluations and local searches."""
        if workers == 1:
            yield
            return
        with closing(Workers(self.scorer, workers, self.budget.cancel)) as self.workers:
            self.workers.prepare()
            if not (self.workers.threaded and offers(self.problem, "improve")):
                self.scorer.measure = self.workers.figures
                self.scorer.least_chunk = self.workers.count
            try:
                yield
            finally:
                self.scorer.measure = self.scorer.figures

    def population_size(self, default: int) -> int:
        """The size that the user set, or else the engine's default cut to fit in memory."""
        most = MOST_POPULATION_GENES // max(1, self.genome.size)
        if (self.solver.population or 0) > most:
            raise InputError(f"plans of this size allow at most {most:,}", "population")
        return self.solver.population or max(2, min(default, most // 10))

    def starting_rows(self) -> Rows:
        """The user's plans, then the problem's own."""
        own = [self.genome.check(genes) for genes in self.problem.starting_plans(self.rng)]
        rows = [*self.given, *own]
        return np.array(rows, dtype=self.genome.dtype).reshape(len(rows), self.genome.size)

    def random_rows(self, count: int) -> Rows:
        """Random plans, repaired."""
        return self.repaired(self.genome.sample(count, self.rng))

    def first_rows(self, count: int) -> Rows:
        """At least `count` plans: the starting plans, then random ones."""
        rows = self.starting_rows()
        return np.vstack([rows, self.random_rows(count - len(rows))]) if len(rows) < count else rows

    def repaired(self, rows: Rows) -> Rows:
        """The rows after the problem's repair, if it has one."""
        if not offers(self.problem, "repair"):
            return rows
        return self.genome.pack(self.problem.repair(self.genome.unpack(rows.copy()), self.rng))

    def score(self, rows: Rows) -> Scores:
        """Evaluate rows, in chunks short enough to watch the clock. Raises `Stop` at a limit."""
        if self.best:
            self.budget.check()
        parts: list[Scores] = []
        left = len(rows)
        try:
            for part in self.scorer.in_chunks(rows[: self.budget.evaluations_left]):
                parts.append(part)
                self.budget.evaluations += len(part.rows)
                if left := left - len(part.rows):
                    self.budget.check()
        finally:
            if parts:
                scores = Scores.join(parts)
                self._record(scores)
        self._check_target()
        return scores

    def accept(self, rows: Rows, evaluations: int) -> Scores:
        """Score what some finished work found, even if time has run out meanwhile."""
        scores = self.scorer(rows)
        self.budget.evaluations += evaluations
        self._record(scores)
        self._check_target()
        return scores

    def milestone(self) -> Milestone:
        """Where the search stands."""
        assert self.best
        return Milestone(
            evaluations=self.budget.evaluations,
            seconds=self.budget.seconds,
            value=self.scorer.objectives[0].sign * self.best.costs[0, 0] + 0.0,
            violation=self.best.violations[0],
        )

    def _record(self, scores: Scores) -> None:
        top = scores.take(scores.ranking()[:1])
        if not self.best or _rank(top) < _rank(self.best):
            if not self.best or not np.allclose(_rank(top), _rank(self.best), rtol=1e-10, atol=0):
                self.improved_in = self.budget.generations
            self.best = top
            self.history.append(self.milestone())
        if self.archive and self.archive.add(scores, self.budget.evaluations, self.budget.seconds):
            self.improved_in = self.budget.generations

    def _check_target(self) -> None:
        assert self.best
        target, sign = self.solver.target, self.scorer.objectives[0].sign
        if target is not None and _rank(self.best)[:2] <= (0, sign * target + 1e-12 * abs(target)):
            raise Stop("target")


def _rank(scores: Scores) -> tuple[float, ...]:
    return (scores.violations[0], *scores.costs[0])
