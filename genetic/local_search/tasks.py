"""Local searches within a run: their tasks and their share of the limits."""

import math
from collections.abc import Mapping, Sequence

import numpy as np

from genetic.contract.search_task import SearchTask
from genetic.evaluation.scores import Scores
from genetic.local_search.batch import SearchBatch, new_rng, workers_for_searches
from genetic.search.remainder import Remainder
from genetic.search.search import Search
from genetic.search.stopping import NO_LIMIT
from genetic.search.workers import Workers
from operators.core.arrays import Rows

_REPAIR_SWEEPS = 50
"""Moves for each gene before `make_feasible` gives up, since there may be no feasible plan at all."""
_LEAST_SECONDS = 1e-3
"""A task gets this long even if time has just run out, since it divides by its seconds."""
_GRACE_SHARE = 0.5
"""In a run that should repeat exactly, a search ignores the clock for this share of the time left.
That leaves it the rest in which to cool, should the time limit come first."""


def improve_all(
    search: Search,
    starts: Scores,
    length: int,
    heats: Sequence[float],
    aims: Sequence[Mapping[str, float]],
    donors: Rows | None = None,
    ceilings: Mapping[str, float] | None = None,
) -> Scores:
    """Search from each plan for `length` evaluations, the last of which scores what was found.

    The evaluations are shared out beforehand, so the answer is the same with any number of workers.
    """
    if not length:
        return starts
    stopping, workers = search.stopping, workers_for_searches(search)
    stopping.check()
    search.failing.check()
    seconds, grace, length = _timing(search, len(heats), length, workers)
    lent = None if donors is None else search.genome.unpack(donors)
    tasks, left = [], stopping.evaluations_left
    for heat, aim in zip(heats, aims, strict=True):
        if share := min(length, left):
            left -= share
            task = SearchTask(
                aim, share - 1, heat, new_rng(search), lent, seconds=seconds, grace=grace
            )
            task.ceilings = ceilings or {}
            tasks.append(task)
    return SearchBatch(search, starts, tasks).finish()


def finish_searches(search: Search, rests: Sequence[Remainder]) -> Scores:
    """Go on with the searches that a checkpoint holds."""
    rests = sorted(rests, key=lambda rest: not rest.evaluations)
    starts = search.accept(np.array([rest.row for rest in rests]), 0)
    tasks = [rest.task(new_rng(search), None) for rest in rests if rest.evaluations]
    return SearchBatch(search, starts, tasks).finish()


def make_feasible(search: Search, plan: Scores, most_evaluations: int = NO_LIMIT) -> Scores:
    """A short search that ends at the first feasible plan."""
    length = min(_REPAIR_SWEEPS * search.genome.size + 1, most_evaluations)
    return improve_all(search, plan, length, [0.0], [{}])


def _timing(
    search: Search, count: int, length: int, workers: Workers | None
) -> tuple[float, float, int]:
    """The seconds, grace and length for each of `count` tasks.

    A task is told its time so that it can cool within it. An anneal that is cut off while it is
    still hot has found little.
    """
    left = max(_LEAST_SECONDS, search.stopping.time_limit - search.stopping.seconds)
    if not search.solver.by_clock:
        return left, left * _GRACE_SHARE if math.isfinite(left) else 0.0, length
    seconds = left / math.ceil(count / (workers.count if workers else 1))
    if workers and search.speed and search.solver.local_search is None:
        # With evaluations to spare, the clock ends all the tasks together, so no worker idles.
        return min(seconds, length / search.speed), 0.0, 2 * length
    return seconds, 0.0, length
