"""How a run's time or evaluations are cut into local searches.

A large problem gains most from a few long searches, and a small one from many short ones that a
population recombines. Only a run with no limit on evaluations or generations consults the clock, so
the others repeat exactly.
"""

import math

from genetic.search.search import Search

_MOST_SEARCHES = 200


class Effort:
    """The length and number of local searches."""

    def __init__(self, search: Search, thoroughness: float = 1.0) -> None:
        self.search, self._by_clock = search, search.solver.by_clock
        genes, sweeps = max(4, search.genome.size), search.problem.search_sweeps
        self._quick = genes * min(20, max(2, sweeps // 10))
        self._thorough, self._longest = genes * sweeps * thoroughness, 4 * genes * sweeps

    def quick(self) -> int:
        """A first search, for an early answer and to learn the speed. It takes little of the run."""
        solver, stopping = self.search.solver, self.search.stopping
        if solver.local_search is not None:
            return solver.local_search
        seconds = self.search.problem.plan_seconds
        fitting = (
            stopping.time_limit / seconds
            if seconds and self._by_clock
            else stopping.max_evaluations
        )
        return max(2, int(min(self._quick, fitting / 20)))

    def searches(self) -> float:
        """How many searches the whole run has room for."""
        whole = self._evaluations()[0]
        return whole / self._length(whole)

    def next(self, wanted: int) -> tuple[int, int]:
        """How many searches to run now, and their length. The last ones end with the run."""
        whole, left = self._evaluations()
        length, lanes = self._length(whole), self._lanes
        if self.search.solver.local_search is not None or math.isinf(left):
            return wanted, int(length)
        fitting = lanes * max(1, round(left / length / lanes))
        wanted = lanes * wanted
        if fitting <= wanted:  # Under a clock they are given plenty, and cool to fit the time.
            length = max(
                left * (1.3 if self._by_clock else 1) / fitting,
                min(self._quick / 4, length),
            )
        return min(wanted, fitting), max(2, math.ceil(length))

    @property
    def _lanes(self) -> int:
        """How many searches run side by side. It may not count where results must repeat."""
        workers = self.search.workers
        timed = self._by_clock and math.isfinite(self.search.stopping.time_limit)
        return workers.count if workers and timed else 1

    def _evaluations(self) -> tuple[float, float]:
        """Evaluations in the whole run, and still to come."""
        stopping = self.search.stopping
        if self.search.solver.max_evaluations:
            return stopping.max_evaluations, stopping.evaluations_left
        if not self._by_clock or math.isinf(stopping.time_limit):
            return math.inf, math.inf
        speed = self.search.speed * self._lanes
        return speed * stopping.time_limit, speed * max(0, stopping.time_limit - stopping.seconds)

    def _length(self, whole: float) -> float:
        if (given := self.search.solver.local_search) is not None:
            return given or 1e-9
        if math.isinf(whole):
            return self._thorough / 5
        return max(self._thorough, min(whole / _MOST_SEARCHES, self._longest))
