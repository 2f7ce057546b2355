"""Running local searches, here or on workers, so that a checkpoint can hold them at any moment."""

from collections.abc import Iterator, Sequence
from threading import RLock
from time import time

import numpy as np
from numpy.random import Generator

from genetic import local_search
from genetic.budget import Deadline
from genetic.local_search import Found
from genetic.problem import offers
from genetic.remainder import Remainder
from genetic.scores import Scores
from genetic.search import Search
from genetic.task import SearchTask
from genetic.workers import Workers

SECONDS_UNSEEN = 15.0
"""How long a search may run that is in another process, or does not show where it stands. It is then
paused, to be saved. A run that must repeat exactly is never paused, since the clock would decide."""


def workers_for_searches(search: Search) -> Workers | None:
    """A noisy problem's race needs every plan in this process's cache, and the generic search would
    hold the GIL. Those two send out only their evaluations."""
    problem, workers = search.problem, search.workers
    if problem.replications or (workers and workers.threaded and not offers(problem, "improve")):
        return None
    return workers


def new_rng(search: Search) -> Generator:
    """Random numbers for one search, whichever worker runs it."""
    return np.random.default_rng(search.rng.integers(2**63))


class UnderWay:
    """One batch of searches. Plans beyond the last task are handed back as they are."""

    def __init__(self, search: Search, starts: Scores, tasks: Sequence[SearchTask]) -> None:
        self.search, self.workers = search, workers_for_searches(search)
        self.best = [starts.take([place]) for place in range(len(starts.rows))]
        self.starts = self.best.copy()
        self.tasks = dict(enumerate(tasks))
        """Those not finished."""
        self._lock = RLock()  # Searches on threads call `_report`.

    def finish(self) -> Scores:
        """The best plan of each search."""
        while self.tasks and not self.search.budget.out_of_time():
            for place, found in zip(list(self.tasks), self._answers(), strict=False):
                with self._lock:
                    self._take_in(place, found)
                self._report()
        return Scores.join(self.best)

    def _answers(self) -> Iterator[Found]:
        search, budget, workers = self.search, self.search.budget, self.workers
        for task in self.tasks.values():
            if workers and not workers.threaded:
                task.cancelled = Deadline(time() + budget.time_limit - budget.seconds)
            else:
                task.cancelled, task.watcher = budget.out_of_time, self._report
            if search.autosave and search.solver.by_clock:
                task.pause_after = SECONDS_UNSEEN
        calls = [(self.starts[place], task) for place, task in self.tasks.items()]
        if workers:
            return workers.map(local_search.improve, calls)
        return (
            local_search.improve(search.scorer, *call) for call in calls if not budget.out_of_time()
        )

    def _take_in(self, place: int, found: Found) -> None:
        search, task = self.search, self.tasks.pop(place)
        search.speed = (found.evaluations + 1) / found.seconds
        self.best[place] = search.accept(found.row[None], found.evaluations + 1)
        if found.rest:
            self.starts[place] = search.accept(found.rest.row[None], 0)
            self.tasks[place] = found.rest.task(new_rng(search), task.donors)

    def _report(self) -> None:
        """A walk on another thread is read as it moves, so its plan may be torn or half changed."""
        search = self.search
        if not (search.autosave and search.autosave.is_due()):
            return
        with self._lock:
            rests = []
            for place, best in enumerate(self.best):
                rest = Remainder(best.rows[0], {}, {}, evaluations=0, heat=0, seconds=1)
                if task := self.tasks.get(place):
                    rest = Remainder.of(task, search.genome, self.starts[place].rows[0])
                valid = search.genome.contains(rest.row[None])[0]
                rests.append(rest if valid else rest._replace(row=best.rows[0]))
            search.autosave.save(rests, sum(task.used for task in self.tasks.values()))
