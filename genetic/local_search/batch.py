"""Running local searches, here or on workers, so that a checkpoint can hold them at any moment."""

from collections.abc import Iterator, Sequence
from threading import RLock
from time import time

import numpy as np
from numpy.random import Generator

from genetic.contract.problem import offers
from genetic.contract.search_task import SearchTask
from genetic.evaluation.scores import Scores
from genetic.local_search.improve import Found, improve, is_generic
from genetic.search.remainder import Remainder
from genetic.search.search import Search
from genetic.search.stopping import Deadline
from genetic.search.workers import Workers

SECONDS_UNSEEN = 15.0
"""A problem's own search cannot be saved while it runs in another process, or if it never calls
`task.show`. After this long it is paused, so that it can be. A pause changes its course, so there is
none in a run that must repeat exactly."""
SECONDS_AWAY = 2.0
"""The generic search is paused after this long in another process, where it cannot notice Ctrl-C or
be saved. It goes on exactly where it stopped, so pauses can be frequent."""


def workers_for_searches(search: Search) -> Workers | None:
    """The workers that may run whole local searches, or None if the searches must run here.

    A noisy problem's must, since its race takes the plans from this process's cache. So must the
    generic search if the workers are threads, since it holds the GIL. Workers still evaluate for both.
    """
    problem, workers = search.problem, search.workers
    if problem.replications or (workers and workers.threaded and not offers(problem, "improve")):
        return None
    return workers


def new_rng(search: Search) -> Generator:
    """Random numbers for one search, whichever worker runs it."""
    return np.random.default_rng(search.rng.integers(2**63))


class SearchBatch:
    """One batch of searches. Plans beyond the last task are handed back as they are."""

    def __init__(self, search: Search, starts: Scores, tasks: Sequence[SearchTask]) -> None:
        self.search, self.workers = search, workers_for_searches(search)
        self.best = [starts.take([place]) for place in range(len(starts.rows))]
        self.starts = self.best.copy()
        self.tasks = dict(enumerate(tasks))
        """The searches that are not finished, by their place in the batch."""
        self.spent = [0] * len(tasks)
        """The evaluations of each."""
        self._latest: dict[int, Found] = {}
        """Answers that have come back, but that the run has not yet taken in."""
        self._lock = RLock()  # Searches on threads call `_report`.

    def finish(self) -> Scores:
        """Run the searches, and give the best plan of each.

        Answers are taken in the order of the tasks, so that timing does not change the result.
        """
        try:
            while self.tasks and not self.search.stopping.out_of_time():
                places = [place for place in self.tasks if not self._has_ended(place)]
                for place, found in zip(places, self._answers(places), strict=False):
                    with self._lock:
                        self._latest[place] = found
                        self.tasks[place] = found.paused or self.tasks[place]
                        while self.tasks and self._has_ended(first := next(iter(self.tasks))):
                            self._take_in(first)
                    self._report()
        finally:
            with self._lock:
                for place in sorted(self._latest):
                    self._take_in(place)
        return Scores.join(self.best)

    def _has_ended(self, place: int) -> bool:
        return place in self._latest and not self._latest[place].paused

    def _answers(self, places: list[int]) -> Iterator[Found]:
        search, stopping, workers = self.search, self.search.stopping, self.workers
        calls = [(self.starts[place], self.tasks[place]) for place in places]
        elsewhere = workers and not workers.threaded
        for _, task in calls:
            if elsewhere:
                task.cancelled = Deadline(time() + stopping.time_limit - stopping.seconds)
            else:
                task.cancelled, task.watcher = stopping.out_of_time, self._report
            if elsewhere and is_generic(search.problem, task):
                task.pause_after = SECONDS_AWAY
            elif search.autosave and search.solver.by_clock:
                task.pause_after = SECONDS_UNSEEN
        if workers:
            return workers.map(improve, calls)
        return (improve(search.evaluator, *call) for call in calls if not stopping.out_of_time())

    def _take_in(self, place: int) -> None:
        search, task, found = self.search, self.tasks.pop(place), self._latest.pop(place)
        search.speed = (found.evaluations + 1) / found.seconds
        search.evaluator.note_failures([found.failure])
        if not search.stopping.cancel.is_set():  # The signal may be what made the plans fail.
            search.failing.count += found.failed
        search.failing.note(
            "repair" if is_generic(search.problem, task) else "improve", found.hook_calls
        )
        self.spent[place] += found.evaluations + 1
        self.best[place] = search.accept(found.row[None], found.evaluations + 1)
        if found.rest:
            self.starts[place] = search.accept(found.rest.row[None], 0)
            self.tasks[place] = found.rest.task(new_rng(search), task.donors)

    def _report(self) -> None:
        """Save where every search stands, if a save is due.

        A search on another thread is read while it moves, so its plan may be half changed. If that
        is no valid plan, its best one so far is saved instead.
        """
        search = self.search
        if not (search.autosave and search.autosave.is_due()):
            return
        with self._lock:
            rests = []
            for place, best in enumerate(self.best):
                rest = Remainder(best.rows[0], {}, {}, evaluations=0, heat=0, seconds=1)
                if self._has_ended(place):
                    rest = rest._replace(row=self._latest[place].row)
                elif task := self.tasks.get(place):
                    rest = Remainder.of(task, search.genome, self.starts[place].rows[0])
                valid = search.genome.contains(rest.row[None])[0]
                rests.append(rest if valid else rest._replace(row=best.rows[0]))
            used = {place: task.used for place, task in self.tasks.items()}
            used |= {place: found.evaluations for place, found in self._latest.items()}
            search.autosave.save(rests, sum(used.values()))
