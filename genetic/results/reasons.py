"""Why each job is in a plan: what the same plan would be like without it."""

from collections import Counter
from collections.abc import Collection, Iterator, Sequence
from time import perf_counter
from typing import Any

import numpy as np

from genetic.contract.constraints import Constraint, passing_range
from genetic.contract.jobs import Job
from genetic.contract.problem import Metrics, Problem
from genetic.contract.tolerance import tie_width
from genetic.evaluation.evaluator import Evaluator
from genetic.evaluation.failures import is_of_the_plan
from genetic.results.findings import Violation, Work
from genetic.results.limits import violation_at
from operators.core.arrays import Floats, Row, Rows

_MOST_SECONDS = 8.0
"""A result that a batch queue interrupts has 20 seconds in which to be stored."""
_BATCH_SECONDS, _BATCH_GROWTH = 0.5, 4
"""The time is looked at only between batches, which grow by that factor while they are quicker."""
_GENES_AT_ONCE = 2_000_000
"""In one batch of plans. It bounds the memory."""


class Reasons:
    """A plan's work list. Its jobs are left out one at a time, the dearest first.

    `screened` are the metrics that `evaluate` works out only for a plan that keeps its other limits.
    """

    def __init__(
        self, problem: Problem[Any], row: Row, seed: int, screened: Collection[str] = ()
    ) -> None:
        self._problem, self._evaluator, self._screened = problem, Evaluator(problem, seed), screened
        self.needing: Counter[Constraint] = Counter()
        """How many jobs each constraint needs."""
        self.warnings: list[str] = []
        jobs = list(problem.work_list(problem.genome.unpack(row)))
        self._own = self._evaluator.metrics(row[None]) if jobs else {}
        found = dict(self._explained(jobs))
        self.work = [Work(**vars(job), **found.get(number, {})) for number, job in enumerate(jobs)]
        if lacking := sum(job.without is not None for job in jobs) - len(found):
            self.warnings.append(
                f"{lacking:,} of the {len(jobs):,} jobs have no reason: the plan without them could "
                f"not be evaluated, or not within {_MOST_SECONDS:g} seconds for all"
            )

    def _explained(self, jobs: Sequence[Job]) -> Iterator[tuple[int, dict[str, Any]]]:
        genome, began, size = self._problem.genome, perf_counter(), 1
        by_cost = sorted(enumerate(jobs), key=lambda each: -(each[1].cost or 0))
        waiting = [(number, job.without) for number, job in by_cost if job.without]
        while waiting and (now := perf_counter()) - began < _MOST_SECONDS:
            batch, waiting = waiting[:size], waiting[size:]
            rows = np.array([genome.check(without()) for _, without in batch])
            for (number, _), reason in zip(batch, self._reasons(rows), strict=True):
                if reason:
                    yield number, reason
            if _BATCH_GROWTH * (perf_counter() - now) < _BATCH_SECONDS:
                size = max(1, min(_BATCH_GROWTH * size, _GENES_AT_ONCE // genome.size))

    def _reasons(self, rows: Rows) -> list[dict[str, Any] | None]:
        """None for a plan that the problem fails on."""
        try:
            metrics = self._evaluator.metrics(rows)
            self._evaluator.judge(rows, metrics)
        except Exception as error:
            if not is_of_the_plan(error):
                raise
            return [self._reasons(row[None])[0] for row in rows] if len(rows) > 1 else [None]
        pairs = zip(
            self._misses(metrics, len(rows)), self._savings(metrics, len(rows)), strict=True
        )
        return [{"misses": misses, "saves": saves} for misses, saves in pairs]

    def _misses(self, metrics: Metrics, count: int) -> list[list[Violation]]:
        found: list[list[Violation]] = [[] for _ in range(count)]
        for limit in sorted(self._problem.constraints, key=lambda c: c.metric in self._screened):
            values, own = _figures(metrics, limit.metric), _figures(self._own, limit.metric)
            *_, scale = passing_range(limit, values.shape[1])
            excess, already = limit.excess(values), limit.excess(own)
            worse = np.where(excess > already + tie_width(already), excess - already, 0) / scale
            for index in np.flatnonzero(worse.any(axis=1)).tolist():
                if not (found[index] and limit.metric in self._screened):
                    place = int(worse[index].argmax())
                    found[index].append(violation_at(limit, values[index], place))
                    self.needing[limit] += 1
        return found

    def _savings(self, metrics: Metrics, count: int) -> list[dict[str, float]]:
        found: list[dict[str, float]] = [{} for _ in range(count)]
        for goal in (*self._evaluator.objectives, *self._evaluator.tie_breakers):
            if goal.name in metrics and goal.name in self._own:
                own = goal.sign * _figures(self._own, goal.name)[0, 0]
                more = goal.sign * _figures(metrics, goal.name)[:, 0] - own
                for index in np.flatnonzero(np.isfinite(more) & (abs(more) > tie_width(own))):
                    found[index][goal.name] = float(more[index])
        return found


def _figures(metrics: Metrics, name: str) -> Floats:
    """By plan and place."""
    values = np.asarray(metrics[name], float)
    return values.reshape(len(values), -1)
