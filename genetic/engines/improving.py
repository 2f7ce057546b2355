"""Local searches within a run: their tasks, their share of the limits, and where they run."""

import math
from collections.abc import Mapping, Sequence
from time import time

import numpy as np

from genetic import local_search
from genetic.budget import Deadline
from genetic.problem import offers
from genetic.scoring import Scores
from genetic.search import Search
from genetic.task import SearchTask
from genetic.workers import Workers
from operators.genomes.base import Rows

_REPAIR_SWEEPS = 50


def improve_all(
    search: Search,
    starts: Scores,
    length: int,
    heats: Sequence[float],
    aims: Sequence[Mapping[str, float]],
    donors: Rows | None = None,
) -> Scores:
    """Search from each plan for `length` evaluations, the last of which scores what was found.

    The budget is shared out beforehand, so the answer is the same with any number of workers.
    """
    if not length:
        return starts
    budget, workers = search.budget, _workers_for_searches(search)
    budget.check()
    seconds, grace, length = _timing(search, len(heats), length, workers)
    elsewhere = workers and not workers.threaded
    cancelled = (
        Deadline(time() + budget.time_limit - budget.seconds) if elsewhere else budget.out_of_time
    )
    lent = None if donors is None else search.genome.unpack(donors)
    calls, left = [], budget.evaluations_left
    for index, (heat, aim) in enumerate(zip(heats, aims, strict=True)):
        if share := min(length, left):
            left -= share
            rng = np.random.default_rng(search.rng.integers(2**63))
            task = SearchTask(
                aim, share - 1, heat, rng, lent, seconds=seconds, grace=grace, cancelled=cancelled
            )
            calls.append((starts.take([index]), task))

    here = (
        local_search.improve(search.scorer, *call) for call in calls if not budget.out_of_time()
    )
    parts = []
    for row, used, taken in workers.map(local_search.improve, calls) if workers else here:
        search.speed = (used + 1) / taken
        parts.append(search.accept(row[None], used + 1))
    return Scores.join([*parts, starts.take(slice(len(parts), None))])


def make_feasible(search: Search, plan: Scores, most_evaluations: int = 2**62) -> Scores:
    """A short search that ends at the first feasible plan."""
    length = min(_REPAIR_SWEEPS * search.genome.size + 1, most_evaluations)
    return improve_all(search, plan, length, [0.0], [{}])


def _workers_for_searches(search: Search) -> Workers | None:
    """A noisy problem's race needs every plan in this process's cache, and the generic search would
    hold the GIL. Those two send out only their evaluations."""
    problem, workers = search.problem, search.workers
    if problem.replications or (workers and workers.threaded and not offers(problem, "improve")):
        return None
    return workers


def _timing(
    search: Search, count: int, length: int, workers: Workers | None
) -> tuple[float, float, int]:
    """Each task's seconds, grace and length. A search that the clock cut off hot would be wasted."""
    left = max(1e-3, search.budget.time_limit - search.budget.seconds)
    if not search.solver.by_clock:
        return left, left / 2 if math.isfinite(left) else 0.0, length
    seconds = left / math.ceil(count / (workers.count if workers else 1))
    if workers and search.speed and search.solver.local_search is None:
        return (
            min(seconds, length / search.speed),
            0.0,
            2 * length,
        )  # All end together, so none idles.
    return seconds, 0.0, length
