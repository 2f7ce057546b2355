"""Local searches within a run: their tasks and their share of the limits."""

import math
from collections.abc import Mapping, Sequence
from typing import NamedTuple

import numpy as np

from genetic.contract.search_task import SearchTask
from genetic.evaluation.scores import Scores
from genetic.local_search.batch import SearchBatch, new_rng, workers_for_searches
from genetic.local_search.generic.trials import Memory, Method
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


class Assignment(NamedTuple):
    """One local search, before it is fitted to the run's limits."""

    aim: Mapping[str, float]
    length: int
    """Its evaluations, the last of which scores what it found."""
    heat: float
    method: Method | None = None
    """For a problem with no search of its own. By default, annealing."""


def improve_all(
    search: Search,
    starts: Scores,
    length: int,
    heats: Sequence[float],
    aims: Sequence[Mapping[str, float]],
    donors: Rows | None = None,
    ceilings: Mapping[str, float] | None = None,
) -> Scores:
    """Search from each plan for `length` evaluations."""
    assignments = [Assignment(aim, length, heat) for heat, aim in zip(heats, aims, strict=True)]
    return carry_out(search, starts, assignments, donors, ceilings)[0] if length else starts


def carry_out(
    search: Search,
    starts: Scores,
    assignments: Sequence[Assignment],
    donors: Rows | None = None,
    ceilings: Mapping[str, float] | None = None,
) -> tuple[Scores, list[int]]:
    """The best plan of each search, and the evaluations of each that there was room for.

    The evaluations are shared out beforehand, so the answer is the same with any number of workers.
    """
    stopping, workers = search.stopping, workers_for_searches(search)
    stopping.check()
    search.failing.check()
    lent = None if donors is None else search.genome.unpack(donors)
    tasks, left = [], stopping.evaluations_left
    mean_length = sum(each.length for each in assignments) / len(assignments)
    for aim, length, heat, method in assignments:
        seconds, grace, length = _timing(search, len(assignments), length, mean_length, workers)
        if share := min(length, left):
            left -= share
            task = SearchTask(
                aim, share - 1, heat, new_rng(search), lent, seconds=seconds, grace=grace
            )
            task.ceilings, task.memory = ceilings or {}, method and Memory(method)
            tasks.append(task)
    batch = SearchBatch(search, starts, tasks)
    return batch.finish(), batch.spent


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
    search: Search, count: int, length: int, mean_length: float, workers: Workers | None
) -> tuple[float, float, int]:
    """The seconds, grace and length for one of `count` tasks.

    A task is told its time so that it can cool within it. An anneal that is cut off while it is
    still hot has found little.
    """
    left = max(_LEAST_SECONDS, search.stopping.time_limit - search.stopping.seconds)
    if not search.solver.by_clock:
        return left, left * _GRACE_SHARE if math.isfinite(left) else 0.0, length
    turns = math.ceil(count / (workers.count if workers else 1))
    seconds = left * min(1.0, length / mean_length / turns)
    if workers and search.speed and search.solver.local_search is None:
        # With evaluations to spare, the clock ends all the tasks together, so no worker idles.
        return min(seconds, length / search.speed), 0.0, 2 * length
    return seconds, 0.0, length
