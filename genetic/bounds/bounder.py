"""The stages of a bound in their order, and what they tell the search."""

import math
from collections.abc import Callable, Iterable
from contextlib import closing
from time import time

import numpy as np

from genetic.bounds.asking import Asker
from genetic.bounds.best import best_cost, hand_in
from genetic.bounds.closing import Closing
from genetic.bounds.generation import ColumnGeneration
from genetic.bounds.parts import Unsound
from genetic.bounds.pool import Pool
from genetic.bounds.recombination import recombine
from genetic.contract.decomposition import Pricing
from genetic.contract.tolerance import TOLERANCE, share_of_cost
from genetic.evaluation.scores import Scores
from genetic.milp.highs import Highs
from genetic.search.search import Search
from genetic.search.stopping import Deadline

_COLUMNS_A_ROW = 3
"""For each part and tie, in a recombination. With more, HiGHS finds worse plans in the same time."""
_LEAST_SECONDS_TO_RECOMBINE, _MOST_SECONDS_TO_RECOMBINE = 0.3, 30.0
"""HiGHS takes about so long to start. After the second figure, the tree uses the time better."""
_RESCALED, _MOST_SCALES = 100, 3
"""Prices are resolved to a share of the best plan's cost, which may hold a prohibitive one. So they
start anew if a later plan or the bound is this many times smaller, up to so often."""
_FIRST_TREE_SHARE = 0.1
"""Of the time left once the prices are known. The tree settles a small problem before HiGHS starts."""
_RECOMBINING_SHARE, _RECOMBINING_SHARE_OF_FEW_PARTS = 0.6, 0.1
"""Of the same time."""


class Bounder:
    """Each stage runs for some seconds, and calls `on_step` as it goes."""

    def __init__(self, search: Search) -> None:
        self.search, self.asker = search, Asker(search)
        self.parts, self.pool = self.asker.parts, Pool(self.asker.parts)
        self.on_step: Callable[[], None] = lambda: None
        self.cost = -math.inf
        """No feasible plan costs less."""
        self._generation = ColumnGeneration(self.asker, self.pool)
        self._closing: Closing | None = None
        self._recombined = 0

    def prepare(self, listing: bool) -> None:
        """Load any compiled code."""
        prices = self._generation.prices
        pricing = Pricing(self.parts.named(prices), -math.inf)
        if self.search.problem.compiled:
            self.parts.best(0, prices, pricing)
            if listing and self.parts.listable:
                list(self.parts.below(0, pricing))

    @property
    def is_over(self) -> bool:
        """Whether the gap has closed, or no plan can be feasible."""
        cost = best_cost(self.search)
        return self.cost >= (cost - share_of_cost(cost, TOLERANCE) if cost < math.inf else cost)

    @property
    def has_many_parts(self) -> bool:
        """A mix splits at most one part for each tie, so with more parts it is nearly a plan."""
        return len(self.parts) >= len(self.parts.ties.limits)

    def work(self, plans: Scores | None, seconds: float, pricing: float, later: float = 0) -> None:
        """Every stage in turn. It ends early if the prices take more than `pricing` of the seconds."""
        end = time() + seconds
        self.take_apart(plans)
        self.price(min(seconds, pricing))
        if self._generation.settled:
            share = _RECOMBINING_SHARE if self.has_many_parts else _RECOMBINING_SHARE_OF_FEW_PARTS
            left = end - time()
            self.close_gap(_FIRST_TREE_SHARE * left, later + (1 - share - _FIRST_TREE_SHARE) * left)
            self.recombine(min(share * left, _MOST_SECONDS_TO_RECOMBINE))
            self.close_gap(end - time(), later)

    def take_apart(self, plans: Scores | None = None) -> None:
        """Learn from the best plan, and any others."""
        assert self.search.best
        self.pool.take_apart(Scores.join([self.search.best, plans]) if plans else self.search.best)
        self._note()

    def price(self, seconds: float) -> None:
        """Look for the best prices."""
        size, end = self._cost_size(), time() + seconds
        if self._generation.cost_size > _RESCALED * size:
            self._generation, self._closing = ColumnGeneration(self.asker, self.pool), None
        if self._generation.settled:
            return
        self._run(self._generation.rounds(self._generation.cost_size or size), seconds)
        first = self._generation
        for _ in range(_MOST_SCALES):
            size = self._generation.cost_size
            if self.is_over or not self._generation.settled or size <= _RESCALED * abs(self.cost):
                break
            self._generation = ColumnGeneration(self.asker, self.pool)
            self._run(
                self._generation.rounds(max(abs(self.cost), size / _RESCALED**3)), end - time()
            )
        if self._generation.bound <= first.bound:  # The bound really is that small.
            self._generation = first

    def recombine(self, seconds: float) -> None:
        """Put a plan together from the columns, if there are new ones."""
        columns = self.pool.columns
        news = len(self.pool) != self._recombined and all(len(each.plans) for each in columns)
        if self.is_over or not news or seconds < _LEAST_SECONDS_TO_RECOMBINE:
            return
        self._recombined, parts, search = len(self.pool), self.parts, self.search
        most = _COLUMNS_A_ROW * (len(parts) + len(parts.ties.limits))
        cheapest = Pool(parts)
        for part, each in enumerate(self.pool.cheapest(self._generation.prices, most)):
            cheapest.add(part, each)
        assert search.best
        cheapest.take_apart(search.best)
        known = None if search.best.violations[0] else search.best
        with closing(Highs(search.stopping.cancel)) as highs:
            rows = recombine(parts, cheapest.columns, known, highs, seconds, self.on_step)
        if len(rows):
            hand_in(search, rows)
            self.take_apart()

    def close_gap(self, seconds: float, later: float) -> None:
        """List the plans near the bound, and branch over them. It may get `later` seconds more."""
        assert self.search.best
        exact = self.search.problem.converged(self.search.genome.unpack(self.search.best.rows[0]))
        bounded = np.isfinite(self._generation.least).all()
        if self._generation.settled and self.parts.listable and exact and bounded:
            self._closing = self._closing or Closing(self._generation)
            self._run(self._closing.steps(later), seconds)

    def _run(self, steps: Iterable[None], seconds: float) -> None:
        self.asker.deadline = Deadline(time() + seconds)
        for _ in () if self.is_over else steps:
            self._note()
            if self.is_over:
                break
        self._note()

    def _note(self) -> None:
        cost = max(self.cost, self._generation.bound, (self._closing or self._generation).bound)
        if (step := self.parts.given.step) and math.isfinite(cost):
            cost = max(cost, step * math.ceil((cost - TOLERANCE * abs(cost)) / step))
        best = best_cost(self.search)
        if best < math.inf and cost > best + share_of_cost(best, TOLERANCE):
            raise Unsound("a feasible plan beats its bound")
        self.cost = cost
        self.on_step()

    def _cost_size(self) -> float:
        """That of the best plan or, where it is 0, of a random one."""
        search = self.search
        assert search.best
        if size := abs(float(search.best.costs[0, 0])) * (not search.best.failed[0]):
            return size
        row = search.genome.sample(1, np.random.default_rng(0))
        shares = (self.parts.columns(n, row[:, own]) for n, own in enumerate(self.parts.places))
        return sum(abs(float(each.figures[0, 0])) for each in shares) or 1.0
