"""One anneal, run from Python a slice at a time, so that it can stop on time and be saved."""

from collections.abc import Callable
from typing import Any, NamedTuple

from genetic import SearchTask
from operators import Genes
from problems.annealing.best_plan import BestPlan
from problems.annealing.loop import Loop, Slice
from problems.annealing.penalties import penalty_schedule
from problems.kernels.randomness import new_stream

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
        penalties = penalty_schedule(self.task, self.sharers)
        return Slice(moves, float(temperature), self.task.left, penalties, takes_moves)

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
            task.show(genes())
            if not task.weights and self.best.score["violation"] == 0:
                break  # Any feasible plan will do.

    def _run(self, now: Slice) -> float:
        return self.loop(self.walk, self.best, now, self.stream)
