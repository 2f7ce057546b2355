"""One run's shared state. Engines evaluate only through it, so no good plan is ever lost."""

from collections.abc import Iterator, Sequence
from concurrent.futures import Executor
from contextlib import closing, contextmanager
from typing import Any, Protocol

import numpy as np

from genetic.contract.problem import Problem, offers
from genetic.contract.tolerance import first_least, tie_width
from genetic.evaluation.evaluator import Evaluator
from genetic.evaluation.scores import Scores
from genetic.fronts.archive import Archive
from genetic.results.plan_report import row_of
from genetic.results.result import Milestone
from genetic.search.failing import Failing
from genetic.search.hooks import repair_rows
from genetic.search.remainder import Remainder
from genetic.search.settings import Solver
from genetic.search.stopping import Stop, StoppingRule
from genetic.search.workers import Workers
from operators.core.arrays import Rows
from operators.core.errors import InputError

MOST_POPULATION_GENES = 100_000_000
"""Genes in a whole population. At 8 bytes each, one copy of it takes 800 MB."""
_DEFAULT_POPULATION_DIVISOR = 10
"""A default population takes at most this part of that, since breeding makes several copies."""
_PROGRESS = 1e-10
"""A smaller gain, as a share, does not keep a search from stagnating."""


class Autosave(Protocol):
    """Saves a run in the middle of a long generation."""

    def is_due(self) -> bool:
        """Whether enough work has been done since it was last saved."""

    def save(self, rests: Sequence[Remainder] = (), evaluations: int = 0) -> None:
        """Save now, with any local searches under way and what they have spent."""

    def keep(self, plan: Scores) -> None:
        """Save now, with a plan that the next result may not be worse than."""


class Search:
    """The problem, the stopping rule, the random numbers and the best plan so far."""

    def __init__(self, problem: Problem[Any], solver: Solver, stopping: StoppingRule) -> None:
        self.problem, self.solver, self.stopping = problem, solver, stopping
        self.genome = problem.genome
        self.rng = np.random.default_rng(solver.seed)
        self.evaluator = Evaluator(problem, solver.seed)
        self.failing = Failing(self.evaluator, stopping)
        self.workers: Workers | None = None
        self.autosave: Autosave | None = None
        self.trusts_stored = True
        """False if the checkpoint is another release's, whose plans must be scored again."""
        self.best: Scores | None = None
        self.archive = Archive() if len(self.evaluator.objectives) > 1 else None
        self.bound: float | None = None
        """A value that no plan's objective can beat."""
        self.warnings: list[str] = []
        """What the engine has to tell the user."""
        self.history: list[Milestone] = []
        self.improved_in = 0
        """The generation that last found something better."""
        self.speed = 0.0
        """Evaluations a second in one local search, as last measured."""
        self.given = []
        """Rows to start from: the user's, and any that an earlier engine or run found."""
        for index, solution in enumerate(solver.start):
            try:
                self.given.append(row_of(problem, solution))
            except InputError as error:
                raise error.under("start", index) from None
        names = [objective.name for objective in self.evaluator.objectives]
        if self.archive and solver.reference_point and set(solver.reference_point) != set(names):
            raise InputError(f"needs a value for each of {', '.join(names)}", "reference_point")

    @contextmanager
    def spread_over(self, workers: int | Executor) -> Iterator[None]:
        """Share out evaluations and local searches."""
        if workers == 1:
            yield
            return
        with closing(Workers(self.evaluator, workers, self.stopping.cancel)) as self.workers:
            self.workers.prepare()
            if not (self.workers.threaded and offers(self.problem, "improve")):
                self.evaluator.measure = self.workers.figures
                self.evaluator.least_chunk = self.workers.count
            try:
                yield
            finally:
                self.evaluator.measure = self.evaluator.figures

    def population_size(self, default: int) -> int:
        """The size that the user set, or else the engine's default cut to fit in memory."""
        most = MOST_POPULATION_GENES // max(1, self.genome.size)
        if (self.solver.population or 0) > most:
            raise InputError(f"plans of this size allow at most {most:,}", "population")
        return self.solver.population or max(2, min(default, most // _DEFAULT_POPULATION_DIVISOR))

    def starting_rows(self) -> Rows:
        """The user's plans, then the problem's own."""
        rows = self.given.copy()
        for genes in self.problem.starting_plans(self.rng):
            try:
                rows.append(self.genome.check(genes))
            except InputError as error:
                cause = f"{self.problem.kind}.starting_plans gave no plan of its genome: {error}"
                raise InputError(cause) from None
        return np.array(rows, dtype=self.genome.dtype).reshape(len(rows), self.genome.size)

    def random_rows(self, count: int) -> Rows:
        """Random plans, repaired."""
        return self.repaired(self.genome.sample(count, self.rng))

    def first_rows(self, count: int) -> Rows:
        """At least `count` plans: the starting plans, then random ones."""
        rows = self.starting_rows()
        return np.vstack([rows, self.random_rows(count - len(rows))]) if len(rows) < count else rows

    def repaired(self, rows: Rows) -> Rows:
        """The rows after the problem's repair, if it has one and that gives a valid plan."""
        mended, tally = repair_rows(self.problem, rows, self.rng)
        self.failing.note("repair", tally)
        return mended

    def score(self, rows: Rows) -> Scores:
        """Evaluate rows, in chunks short enough to watch the clock. Raises `Stop` at a limit."""
        if self.best:
            self.stopping.check()
            self.failing.check_hooks()
        parts: list[Scores] = []
        left = len(rows)
        try:
            for part in self.evaluator.in_chunks(rows[: self.stopping.evaluations_left]):
                if self.evaluator.first_failure and self.stopping.cancel.is_set():
                    raise Stop("interrupt")  # The signal may be what made the plans fail.
                parts.append(part)
                self.stopping.evaluations += len(part.rows)
                if self.evaluator.first_failure:
                    self.failing.count += int(part.failed.sum())
                    self.failing.check()
                if self.autosave and self.autosave.is_due():
                    self.autosave.save()
                if left := left - len(part.rows):
                    self.stopping.check()
        finally:
            if parts:
                scores = Scores.join(parts)
                self._record(scores)
        self.check_target()
        return scores

    def accept(self, rows: Rows, evaluations: int) -> Scores:
        """Score what some finished work found, even if time has run out meanwhile."""
        scores = self.evaluator(rows)
        self.stopping.evaluations += evaluations
        if evaluations and self.evaluator.first_failure and not self.stopping.cancel.is_set():
            self.failing.count += int(scores.failed.sum())
        self._record(scores)
        self.check_target()
        return scores

    def restored(self, arrays: Sequence[Any]) -> Scores:
        """An engine's plans from a checkpoint, scored again if another release stored them."""
        rows, *_ = arrays
        return Scores(*arrays) if self.trusts_stored else self.accept(rows, 0)

    def milestone(self) -> Milestone:
        """Where the search stands."""
        assert self.best
        return Milestone(
            evaluations=self.stopping.evaluations,
            seconds=self.stopping.seconds,
            value=self.evaluator.objectives[0].sign * self.best.costs[0, 0] + 0.0,
            violation=self.best.violations[0],
        )

    def _record(self, scores: Scores) -> None:
        top, before = scores.best(), self.best
        if not before or first_least(np.vstack([before.keys, top.keys])):
            self.best = top
            if not before or not np.allclose(top.keys, before.keys, rtol=_PROGRESS, atol=0):
                self.improved_in = self.stopping.generations
            # The history shows only the first two keys: the violation and the first objective.
            is_news = not before or first_least(np.vstack([before.keys, top.keys])[:, :2])
            if is_news and not top.failed[0]:
                self.history.append(self.milestone())
        if self.archive and self.archive.add(
            scores, self.stopping.evaluations, self.stopping.seconds
        ):
            self.improved_in = self.stopping.generations

    def check_target(self) -> None:
        """Raise `Stop` if the best plan is as good as the user asked."""
        assert self.best
        target, sign = self.solver.target, self.evaluator.objectives[0].sign
        if target is None or self.best.violations[0]:
            return
        if self.best.costs[0, 0] <= sign * target + tie_width(sign * target):
            raise Stop("target")
