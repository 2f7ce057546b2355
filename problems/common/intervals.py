"""The plan that a calendar would give: each thing gets one action, at an interval of its own."""

from collections.abc import Callable, Sequence
from typing import Any

import numpy as np
from numpy.random import Generator

import genetic
from genetic import Constraint, Ints, Metrics, Problem
from operators import IntegerMatrix
from problems.common.schedules import ScheduleProblem
from problems.kernels.compiling import kernel

NOTHING, FIXED_INTERVALS = "doing nothing", "best fixed intervals found"
"""The names of the two baselines of a schedule."""
_ACTION, _INTERVAL, _OFFSET = range(3)
"""A thing's genes. Action 0 leaves it alone."""
_EVALUATIONS_A_THING, _MOST_EVALUATIONS, _MOST_CELLS = 600, 15_000, 30_000_000
"""Plans to try, and cells in them all. They keep the search to about a second."""
_STRETCHES = 1.0, 0.85, 1.2, 0.7, 1.5, 0.5
"""The first calendars have the given plan's mean intervals, times each of these."""


class Calendars(Problem[Any]):
    """A schedule's problem, with only the plans of fixed intervals.

    The search starts from the pace of the plan `like`. Actions from `first_work` on are maintenance,
    and `figures` evaluates plans that have that work, and 0 in every other cell.
    """

    def __init__(
        self,
        problem: ScheduleProblem[Any],
        like: Ints,
        first_work: int,
        figures: Callable[[Ints], Metrics],
        limits: Sequence[Constraint],
    ) -> None:
        self._like, self._first_work, self._figures = like, first_work, figures
        things, periods = like.shape
        kinds = [len(actions) - first_work for actions in problem.schedule.actions]
        highest = np.column_stack([kinds, np.full(things, periods), np.full(things, periods - 1)])
        self.genome = IntegerMatrix([[0, 1, 0]] * things, highest, (things, highest.shape[1]))
        self.objectives, self.constraints = problem.objectives, limits
        super().__init__(objectives=[problem.chosen_objectives[0].name])

    def best_found(self) -> Ints:
        """The work of the best plan that a short search finds. It is always the same one."""
        most = min(_EVALUATIONS_A_THING * len(self._like), _MOST_CELLS // self._like.size)
        count = max(len(_STRETCHES), min(most, _MOST_EVALUATIONS))
        found = genetic.solve(self, {"max_evaluations": count}, views=False)
        return np.asarray(self._plans(np.array([found.solution["genes"]]))[0])

    def evaluate(self, population: Ints) -> Metrics:
        return self._figures(self._plans(population))

    def starting_plans(self, rng: Generator) -> Sequence[Ints]:
        work = (self._like + 1 - self._first_work).clip(0)
        usual, first = [np.bincount(row, row > 0).argmax() for row in work], (work > 0).argmax(1)
        periods, counts = work.shape[1], np.count_nonzero(work, axis=1).clip(1)
        intervals = np.rint(np.outer(_STRETCHES, periods / counts)).clip(1, periods).astype(int)
        return [np.column_stack([usual, each, first]) for each in intervals]

    def _plans(self, calendars: Ints) -> Ints:
        plans = np.zeros((len(calendars), *self._like.shape), np.int64)
        _fill(np.ascontiguousarray(calendars), self._first_work, plans)
        return plans


@kernel
def _fill(calendars: Ints, first_work: int, plans: Ints) -> None:
    for plan in range(len(plans)):
        for thing in range(plans.shape[1]):
            genes = calendars[plan, thing]
            if genes[_ACTION]:
                first = genes[_OFFSET] % genes[_INTERVAL]
                for period in range(first, plans.shape[2], genes[_INTERVAL]):
                    plans[plan, thing, period] = genes[_ACTION] + first_work - 1
