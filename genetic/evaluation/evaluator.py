"""From rows to costs and violations, with a check of everything that the problem returns."""

from collections.abc import Iterable, Iterator
from time import perf_counter
from typing import Any

import numpy as np

from genetic.contract.objectives import Objective
from genetic.contract.problem import Metrics, Problem, offers
from genetic.evaluation.checks import checked, evaluate_rows, not_finite
from genetic.evaluation.failures import FAILED, Failure, is_of_the_plan
from genetic.evaluation.scores import Scores
from genetic.evaluation.simulation import Draws, Stage, screening_size
from operators.core.arrays import Floats, Rows, keys_of
from operators.core.errors import InputError

_CACHE_BYTES = 32_000_000
"""Roughly the most memory for remembered plans. It is modest, as each worker process has a cache."""
_ENTRY_OVERHEAD = 250
"""Bytes allowed for a remembered plan's figures and Python objects, beside its genes."""
_GENE_BYTES = 8
"""A gene is a 64-bit number."""
_CHUNK_SECONDS = 0.1
"""The time aimed at for one chunk of plans. Limits and Ctrl-C are noticed only between chunks."""
_CHUNK_GROWTH, _LARGEST_CHUNK = 4, 10**6
"""A chunk grows by at most this factor and to this size, since one quick timing may mislead."""
_WORST_CHUNK_SECONDS = 0.5
"""By a problem's `plan_seconds`. Timings alone mislead where some plans take far longer than others."""
_LEAST_SECONDS = 1e-9
"""Added to a timing, which may be 0 on a coarse clock, to make it safe to divide by."""
_UNKNOWN = 1e300
"""The cost of a tie-breaker for which there is no figure. It loses every tie."""


class Evaluator:
    """Evaluates rows. Recent plans are remembered, unless the problem is compiled.

    A noisy problem's plans all meet the same random numbers, which `seed` picks.
    """

    def __init__(self, problem: Problem[Any], seed: int = 0) -> None:
        self.problem, self.seed = problem, seed
        self.measure = self.figures
        """Evaluates the plans that are not in the cache. Workers replace it, to share them out."""
        self.least_chunk = self._chunk = 1
        each = problem.plan_seconds or _LEAST_SECONDS
        self._largest = min(_LARGEST_CHUNK, round(_WORST_CHUNK_SECONDS / each))
        self._forgets = problem.compiled and not problem.replications
        self.objectives = problem.chosen_objectives
        self.tie_breakers = [goal for goal in problem.objectives if goal not in self.objectives]
        self.first_failure: Failure | None = None
        self._singly = False
        """Set once a plan has raised an error, if halving batches to find it would save nothing."""
        self._cache: dict[bytes, list[float]] = {}
        self._measured = 0
        """Plans that were not in the cache."""
        self._room = _CACHE_BYTES // (_GENE_BYTES * problem.genome.size + _ENTRY_OVERHEAD)

    def __call__(self, rows: Rows) -> Scores:
        figures = self.measure(rows) if self._forgets else self._remembered_figures(rows)
        return self.scores(rows, figures)

    def scores(self, rows: Rows, figures: Floats) -> Scores:
        """Plans with the figures that `judge` gave them."""
        chosen = len(self.objectives)
        return Scores(rows, figures[:, :chosen], figures[:, -1], figures[:, chosen:-1])

    @property
    def chunk(self) -> int:
        """How many plans can be evaluated between two looks at the clock."""
        return max(self._chunk, self.least_chunk)

    def in_chunks(self, rows: Rows) -> Iterator[Scores]:
        """The scores, in pieces short enough that the caller can watch the clock."""
        done = 0
        while done < len(rows):
            began, count = perf_counter(), min(self.chunk, len(rows) - done)
            known = self._measured
            scores = self(rows[done : done + count])
            if evaluated := count if self._forgets else self._measured - known:
                fitting = int(
                    evaluated * _CHUNK_SECONDS / (perf_counter() - began + _LEAST_SECONDS)
                )
                self._chunk = max(1, min(fitting, _CHUNK_GROWTH * self._chunk, self._largest))
            done += count
            yield scores

    @property
    def remembers(self) -> bool:
        """Whether there is any plan in the cache."""
        return bool(self._cache)

    def remembered(self) -> Scores:
        """The plans in the cache."""
        genome, figures = self.problem.genome, np.array(list(self._cache.values()))
        rows = np.frombuffer(b"".join(self._cache), genome.dtype).reshape(len(figures), genome.size)
        return self.scores(rows, figures)

    def remember(self, scores: Scores) -> None:
        """Put plans back in the cache."""
        figures = np.column_stack([scores.all_costs, scores.violations]).tolist()
        self._cache.update(zip(keys_of(scores.rows), figures, strict=True))

    def _remembered_figures(self, rows: Rows) -> Floats:
        cache = self._cache
        if len(cache) > self._room:
            cache = self._cache = dict(list(cache.items())[len(cache) - self._room // 2 :])
        keys = keys_of(rows.astype(self.problem.genome.dtype, copy=False))
        if new := {key: index for index, key in enumerate(keys) if key not in cache}:
            self._measured += len(new)
            all_new = len(new) == len(keys)
            figures = self.measure(rows if all_new else rows[list(new.values())])
            cache.update(zip(new, figures.tolist(), strict=True))
            if all_new:
                return figures
        return np.array([cache[key] for key in keys])

    def figures(self, rows: Rows) -> Floats:
        """Evaluate rows here and now, and judge them. A plan that fails gets `FAILED` throughout."""
        if self._singly and len(rows) > 1:
            return np.vstack([self.figures(row[None]) for row in rows])
        try:
            return self.judge(rows, self.metrics(rows), forgiving=True)
        except Exception as error:
            if not is_of_the_plan(error):
                raise
            if len(rows) == 1:
                self.first_failure = self.first_failure or Failure.of(self.problem, rows[0], error)
                return np.full((1, len(self.objectives) + len(self.tie_breakers) + 1), FAILED)
            of_the_batch = error
        self._singly = bool(self.problem.replications) or not offers(self.problem, "evaluate")
        figures = np.vstack([self.figures(half) for half in np.array_split(rows, 2)])
        if not (self._singly or (figures[:, -1] >= FAILED).any()):
            raise of_the_batch  # Each half works, so no plan is to blame.
        return figures

    def figures_or_error(self, rows: Rows) -> Floats:
        """The same, but a plan that fails raises its error."""
        return self.judge(rows, self.metrics(rows))

    def note_failures(self, failures: Iterable[Failure | None]) -> None:
        """Take note of the first failures of other processes' evaluators."""
        self.first_failure = self.first_failure or next(filter(None, failures), None)

    def metrics(self, rows: Rows) -> Metrics:
        """What the problem gives for some plans, unchecked."""
        if not self.problem.replications:
            return evaluate_rows(self.problem, rows)
        draws = Draws(self.problem, self.seed, Stage.SCREEN)
        return draws.means(rows, screening_size(self.problem))

    def judge(self, rows: Rows, metrics: Metrics, forgiving: bool = False) -> Floats:
        """A column for each cost and each tie-breaker, and a last one for the violation."""
        figures = np.zeros((len(rows), len(self.objectives) + len(self.tie_breakers) + 1))
        failed: list[int] = []

        def finite(name: str) -> Floats:
            values = checked(self.problem, rows, metrics, name)
            if np.count_nonzero(sound := np.isfinite(values)) == sound.size:
                return values
            places = np.argwhere(~sound)
            if not (forgiving and self.first_failure):
                error = not_finite(self.problem, rows[places[0, 0]], name, values[tuple(places[0])])
                if not forgiving:
                    raise error
                self.first_failure = Failure(str(error))
            failed.extend(places[:, 0])
            return np.where(sound, values, 0.0)

        for column, objective in enumerate(self.objectives):
            values = finite(objective.name)
            if values.size != len(rows):
                raise InputError(f"{self.problem.kind} gave {objective.name!r} as several numbers")
            figures[:, column] = objective.sign * values.ravel()
        for column, objective in enumerate(self.tie_breakers, len(self.objectives)):
            figures[:, column] = _costs_if_given(objective, metrics, len(rows))
        for constraint in self.problem.constraints:
            values = finite(constraint.metric)
            if not constraint.fits(values[0].size):
                raise InputError(
                    f"the limits or places of {constraint.name!r} do not match the "
                    f"{values[0].size} values that {self.problem.kind} gave for {constraint.metric!r}"
                )
            figures[:, -1] += constraint.violation(values)
        if failed:
            figures[failed] = FAILED
        return figures


def _costs_if_given(objective: Objective, metrics: Metrics, count: int) -> Floats:
    """A problem need not work out an objective that was not chosen."""
    try:
        costs = objective.sign * np.asarray(metrics[objective.name], dtype=float).reshape(count)
    except (KeyError, TypeError, ValueError):
        return np.full(count, _UNKNOWN)
    return np.where(abs(costs) < _UNKNOWN, costs, _UNKNOWN)
