"""One anneal, run from Python a slice at a time, so that it can stop on time and be saved."""

import math
from collections.abc import Callable
from typing import Any, NamedTuple

from genetic import SearchTask
from operators import Genes
from problems.annealing.best_plan import BestPlan
from problems.annealing.loop import Loop, Slice
from problems.annealing.passes import Gauge, Pass
from problems.annealing.penalties import penalty_schedule
from problems.kernels.compiling import undispatched
from problems.kernels.randomness import new_stream

_FULL_SIZE = 0.5
"""In steps. A smaller move is judged at a lower temperature, or small actions would come and go at
random, and waste the reliability or the money that large ones are weighed against."""
_PROBES = 30
"""Moves from which to learn their typical effect. Only its order of magnitude matters."""


class Temperatures(NamedTuple):
    """The two ends of the cooling, as shares of what a typical move adds to the objective."""

    hottest: float
    coldest: float


class Annealer:
    """Runs a model's `loop` on its `walk`, and leaves the answer in `best`.

    `sharers` matters only to a model that uses `softened`. It is about how many things, such as
    modules or machines, draw on one limit. Their random moves add up as its square root, so a hot
    walk needs that much more leeway around the limit.
    """

    def __init__(
        self, loop: Loop, walk: Any, best: BestPlan, task: SearchTask, sharers: int = 0
    ) -> None:
        self.loop, self.walk, self.best, self.task, self.sharers = loop, walk, best, task, sharers
        self.stream = new_stream(task.rng)

    def slice(self, moves: int, temperature: float, takes_moves: bool = True) -> Slice:
        """So many moves, at the point that the task has reached."""
        task = self.task
        penalties = penalty_schedule(task.evaluations, task.left, task.heat, self.sharers)
        return Slice(moves, float(temperature), task.left, penalties, takes_moves, 0.0, math.inf)

    def probe(self, descending: bool) -> float:
        """A move's typical effect on the objective, or 0. If `descending`, good moves are kept."""
        return self._run(self.slice(self.task.spend(_PROBES), 0.0, descending))

    def cool(
        self, step: float, ends: Temperatures, longest_slice: int, genes: Callable[[], Genes]
    ) -> None:
        """Spend the task. `step` is a move's typical effect, and `genes` gives the present plan.

        `longest_slice` is a number of moves that takes a few hundredths of a second.
        """
        task = self.task
        for moves in task.slices(longest_slice):
            self._run(self.slice(moves, step * task.temperature(*ends)))
            if self._has_enough(genes()):
                break

    def cool_in_passes(
        self, gauge: Gauge, ends: Temperatures, longest_slice: int, genes: Callable[[], Genes]
    ) -> None:
        """Like `cool`, but once for each scale that `gauge` finds in the plan."""
        task, (_, largest) = self.task, gauge.bounds()
        cooling = Pass(gauge, task)
        for moves in task.slices(longest_slice):
            self._run(self._slice_of(cooling, moves, ends, largest))
            if self._has_enough(genes()):
                break
            cooling.follow(moves)
            if cooling.is_over and task.left:
                gauge.restart(self.best.plan)
                cooling = Pass(gauge, task, cooling.scale.floor)

    def _slice_of(self, cooling: Pass, moves: int, ends: Temperatures, largest: float) -> Slice:
        task, step, left = self.task, cooling.scale.step, cooling.left
        temperature = step * ends.coldest * (ends.hottest / ends.coldest) ** (task.heat * left)
        length = task.evaluations * cooling.length
        penalties = penalty_schedule(length, left, task.heat, self.sharers, largest / step)
        settled = math.inf if self.best.score["violation"] else cooling.ceiling
        return Slice(moves, float(temperature), left, penalties, True, step * _FULL_SIZE, settled)

    def _has_enough(self, genes: Genes) -> bool:
        """Show the present plan. A task with no weights is done as soon as any plan is feasible."""
        self.task.show(genes)
        return not self.task.weights and self.best.score["violation"] == 0

    def _run(self, now: Slice) -> float:
        effect = self.loop(self.walk, self.best, now, self.stream)
        self.loop = undispatched(self.loop)
        return effect
