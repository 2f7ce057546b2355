"""A short search on as many histories as a report has, for when the small sample has misled."""

from collections.abc import Iterator, Sequence
from typing import NamedTuple

import numpy as np

from genetic.evaluation.failures import Failure, is_of_the_plan
from genetic.evaluation.simulation import Draws, Stage
from genetic.search.nearness import ranges_of
from genetic.search.search import Search
from operators.core.arrays import Floats, Row

_SHARE, _FEWEST, _MOST = 0.1, 40, 200
"""It may make this share of a run's evaluations, between these bounds. Each costs as much as fifty of
the first search's, so it only mends that search's answer, and does not repeat its work."""
_FIRST_STEP, _LAST_STEP = 1 / 8, 1 / 512
"""As shares of a gene's range. A small sample seldom errs by more than a few of the first, and a large
one cannot tell plans apart by less than the last."""
_STREAM = 0
"""Of the race's random numbers. Its own stages count from 1."""


def second_search_evaluations(of_the_run: int) -> int:
    """The most that it may make."""
    return min(max(int(_SHARE * of_the_run), _FEWEST), _MOST)


class _Measured(NamedTuple):
    """A plan's figures on the large sample."""

    row: Row
    cost: float
    violation: float
    limited: list[tuple[Floats, Floats]]
    """For each constraint, its metric's means and their standard errors."""


class SecondSearch:
    """Steps one gene at a time from the best of some plans, with ever smaller steps.

    It wants room under each limit, or its answer would hold on the next sample only half the time.
    """

    def __init__(self, search: Search, starts: Sequence[Row]) -> None:
        self._search, self._starts, self._ranges = search, starts, ranges_of(search.genome)
        self._draws = Draws(search.problem, search.solver.seed, Stage.RACE, _STREAM)
        self._left = second_search_evaluations(search.stopping.evaluations)
        self._measured: dict[bytes, _Measured | None] = {}
        self._room = 0.0

    def best(self, room: float) -> Row | None:
        """The best plan that has so many standard errors of room, or comes nearest to that.

        None if the run's limits leave nothing to compare the first start with.
        """
        self._room = room
        for row in self._starts:
            self._measure(row)
        if len(plans := [plan for plan in self._measured.values() if plan]) < 2:
            return None
        best, step = min(plans, key=self._rank), _FIRST_STEP
        while step >= _LAST_STEP and self._may_go_on():
            before = best
            for move in self._moves(best.row, step):
                best = self._follow(best, move)
            if best is before:
                step /= 2
        return best.row

    def _moves(self, row: Row, step: float) -> Iterator[Floats]:
        """Towards the first start, which is cheap but may lack room; and then each gene up and down."""
        yield (self._starts[0] - row) * step / _FIRST_STEP / 2
        low, high, real = self._ranges
        sizes = np.where(real, step * (high - low), np.ceil(step * (high - low)))
        for gene in np.flatnonzero(sizes):
            for sign in (1, -1):
                if not self._may_go_on():
                    return
                yield sign * sizes * (np.arange(len(row)) == gene)

    def _follow(self, best: _Measured, move: Floats) -> _Measured:
        """Repeat a move for as long as it pays."""
        (low, high, real), genome = self._ranges, self._search.genome
        while True:
            moved = np.clip(best.row + np.where(real, move, np.rint(move)), low, high)
            row = moved.astype(genome.dtype)
            plan = self._measure(row) if genome.contains(row[None])[0] else None
            if not plan or self._rank(plan) >= self._rank(best):
                return best
            best = plan

    def _rank(self, plan: _Measured) -> tuple[float, float, float]:
        pairs = zip(self._search.problem.constraints, plan.limited, strict=True)
        lacking = sum(
            limit.violation(means + sign * self._room * errors)[0]
            for limit, (means, errors) in pairs
            for sign in (1, -1)
        )
        return plan.violation, lacking, plan.cost

    def _may_go_on(self) -> bool:
        stopping = self._search.stopping
        return min(self._left, stopping.evaluations_left) > 0 and not stopping.out_of_time()

    def _measure(self, row: Row) -> _Measured | None:
        """None for a plan that fails, or for which there is no time."""
        if (key := row.tobytes()) not in self._measured and self._may_go_on():
            search = self._search
            self._left -= 1
            search.stopping.evaluations += 1
            try:
                self._measured[key] = self._simulated(row)
            except Exception as error:
                if not is_of_the_plan(error):
                    raise
                self._measured[key] = None
                if not search.stopping.cancel.is_set():  # The signal may be what made it fail.
                    search.evaluator.note_failures([Failure.of(search.problem, row, error)])
                    search.failing.count += 1
        return self._measured.get(key)

    def _simulated(self, row: Row) -> _Measured:
        problem = self._search.problem
        estimates = self._draws.estimates(row, problem.replications)
        means = {name: np.array([each.mean]) for name, each in estimates.items()}
        cost, *_, violation = self._search.evaluator.judge(row[None], means)[0]
        limited = [
            (means[limit.metric], np.array([estimates[limit.metric].standard_error]))
            for limit in problem.constraints
        ]
        return _Measured(row, cost, violation, limited)
