"""How a run's time or evaluations are cut into local searches.

A large problem gains most from a few long searches, and a small one from many short ones that a
population recombines. Only a run with no limit on evaluations or generations consults the clock, so
the others repeat exactly.
"""

import math
from typing import NamedTuple

from genetic.search.search import Search

_MOST_SEARCHES = 200
"""A run with room for more thorough searches than this makes them longer instead."""
_LONGEST_FACTOR = 4
"""They grow to at most this many times `search_sweeps`. A still longer run has more of them."""
_LEAST_GENES = 4
"""Lengths go by the number of genes. A smaller plan counts as this size, or it would get few moves."""
_LEAST_LENGTH = 2
"""One evaluation for a move, and one to score what the search found."""
_QUICK_DIVISOR = 10
"""The first search has this part of the problem's `search_sweeps`, so that an answer comes early."""
_LEAST_QUICK_SWEEPS, _MOST_QUICK_SWEEPS = 2, 20
"""The range of its moves for each gene: enough to be timed, and short whatever the problem asks."""
_QUICK_RUN_DIVISOR = 20
"""It also takes at most this part of the whole run, to leave a short run room for proper searches."""
_LAST_SEARCH_DIVISOR = 4
"""The last searches shrink to fit the run, but not below this part of a quick one, to stay of use."""
_SPARE_FACTOR = 1.3
"""Under a clock the last searches get more evaluations than should fit, since the speed is only an
estimate. They cool to fit the time, so they end with the run and not before it."""
_UNLIMITED_DIVISOR = 5
"""With no total of time or evaluations to share out, a search has this part of a thorough one. Such a
run goes by generations, and this keeps each of them short."""
_NO_LENGTH = 1e-9
"""Stands for ``local_search = 0``. It is safe to divide by, and rounds down to 0."""
_MORE_FOR_EACH_GENE, _MOST_GENES_COUNTED = 0.16, 50
"""Generic moves come in pairs of genes, so a search's sweeps grow by this share for each, up to here."""
_FACTOR_OF_REALS = 6.0
"""The factor on the sweeps where all genes are reals, each of which has steps of many sizes."""
_SEARCHES_TO_BREED = 60
"""With room for fewer generic searches, a population gains less than a few long anneals do."""
_LONG_FOR_EACH_GENE, _LONG_FACTOR = 0.5, 12
"""Those are longer by this factor for each gene, up to the second figure."""
_FEWEST_LONG = 3
"""With room for fewer of them, there is no pair of parents to breed from, and one anneal does better."""
_TIMING_DIVISOR = 4
"""Under a clock, a short anneal first measures the speed, if it is at most this part of a long one."""
_LONGEST_TURN, _LEAST_TURN = 0.25, 100
"""Where several methods take turns, an anneal has at most this share of the run, or so many moves."""


class Evaluations(NamedTuple):
    """What a run has room for. Both are infinite if no limit tells."""

    whole: float
    left: float


class Effort:
    """The length and number of local searches."""

    def __init__(self, search: Search, thoroughness: float = 1.0) -> None:
        self.search, self._by_clock = search, search.solver.by_clock
        genes, sweeps = max(_LEAST_GENES, search.genome.size), search.problem.search_sweeps
        quick_sweeps = min(_MOST_QUICK_SWEEPS, max(_LEAST_QUICK_SWEEPS, sweeps // _QUICK_DIVISOR))
        self._quick = genes * quick_sweeps
        self._thorough = genes * sweeps * thoroughness
        self._longest = _LONGEST_FACTOR * genes * sweeps * max(1.0, thoroughness)

    def quick(self) -> int:
        """The length of a short first search, which gives an early answer and measures the speed."""
        solver, stopping = self.search.solver, self.search.stopping
        if solver.local_search is not None:
            return solver.local_search
        seconds = self.search.problem.plan_seconds
        fitting = (
            stopping.time_limit / seconds
            if seconds and self._by_clock
            else stopping.max_evaluations
        )
        return max(_LEAST_LENGTH, int(min(self._quick, fitting / _QUICK_RUN_DIVISOR)))

    def searches(self) -> float:
        """How many searches the whole run has room for."""
        whole = self.evaluations().whole
        return whole / self._length(whole)

    def next(self, wanted: int) -> tuple[int, int]:
        """How many searches to run now, and their length. The last ones end with the run."""
        whole, left = self.evaluations()
        length, lanes = self._length(whole), self.lanes
        if self.search.solver.local_search is not None or math.isinf(left):
            return wanted, int(length)
        fitting = lanes * max(1, round(left / length / lanes))
        wanted = lanes * wanted
        if fitting <= wanted:  # These are the last searches, so they share what is left.
            length = max(
                left * (_SPARE_FACTOR if self._by_clock else 1) / fitting,
                min(self._quick / _LAST_SEARCH_DIVISOR, length),
            )
        return min(wanted, fitting), max(_LEAST_LENGTH, math.ceil(length))

    @property
    def lanes(self) -> int:
        """How many searches run side by side. Taken as 1 where workers must not change the result."""
        workers = self.search.workers
        timed = self._by_clock and math.isfinite(self.search.stopping.time_limit)
        return workers.count if workers and timed else 1

    def evaluations(self) -> Evaluations:
        """Evaluations in the whole run, and still to come."""
        stopping = self.search.stopping
        if self.search.solver.max_evaluations:
            return Evaluations(stopping.max_evaluations, stopping.evaluations_left)
        if not self._by_clock or math.isinf(stopping.time_limit):
            return Evaluations(math.inf, math.inf)
        speed = self.search.speed * self.lanes
        seconds_left = max(0, stopping.time_limit - stopping.seconds)
        return Evaluations(speed * stopping.time_limit, speed * seconds_left)

    def _length(self, whole: float) -> float:
        if (given := self.search.solver.local_search) is not None:
            return given or _NO_LENGTH
        if math.isinf(whole):
            return self._thorough / _UNLIMITED_DIVISOR
        return max(self._thorough, min(whole / _MOST_SEARCHES, self._longest))


class GenericEffort(Effort):
    """For a problem with no search of its own: many short anneals, or else a few long ones."""

    def __init__(self, search: Search, continuous: bool, taking_turns: bool) -> None:
        genes = min(search.genome.size, _MOST_GENES_COUNTED)
        if continuous:
            thoroughness, longer = _FACTOR_OF_REALS, 1.0
        else:
            thoroughness = max(1.0, genes * _MORE_FOR_EACH_GENE)
            longer = min(max(1.0, genes * _LONG_FOR_EACH_GENE), _LONG_FACTOR)
        super().__init__(search, thoroughness)
        self._long = self._thorough * longer
        self._taking_turns, self._breeds = taking_turns, False

    def next(self, wanted: int) -> tuple[int, int]:
        count, length = super().next(wanted)
        # The quick search's small batches make a cheap problem seem several times slower than it is.
        untimed = self._by_clock and self.search.stopping.evaluations < self._thorough / 2
        if (
            untimed
            and length > _TIMING_DIVISOR * self._thorough
            and not self.search.solver.local_search
        ):
            return self.lanes, int(self._thorough)
        return count, length

    def _length(self, whole: float) -> float:
        # The speed is an estimate, and one slow search must not disband a population.
        self._breeds |= whole >= _SEARCHES_TO_BREED * self._thorough
        if self._breeds or self.search.solver.local_search is not None:
            return super()._length(whole)
        turn = max(_LEAST_TURN, whole * _LONGEST_TURN) if self._taking_turns else math.inf
        return min(whole if whole < _FEWEST_LONG * self._long else self._long, turn)
