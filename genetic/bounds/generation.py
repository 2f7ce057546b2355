"""Column generation: the search for the prices that give the highest bound.

The master mixes the plans known so far and proposes prices. Each part answers with its best plan at
those, which gives a bound and a new column. The prices stay in a box around the best so far, or they
would swing.
"""

import math
from collections.abc import Iterator, Sequence

import numpy as np

from genetic.bounds.asking import Asker, Question
from genetic.bounds.best import best_cost
from genetic.bounds.master import Master
from genetic.bounds.parts import Unsound
from genetic.bounds.pool import Pool
from genetic.contract.tolerance import TOLERANCE
from operators.core.arrays import Floats

_WIDER, _NARROWER = 2.0, 0.7
"""Factors on the box: where its edge held back a step that paid, and after a step that did not."""
_BORNE_OUT = 0.1
"""A step has paid, or failed, if it gained or lost this share of what the master promised."""
_REOPENED = 0.02
"""The least width of the box, as a share of each price, after the parts have been made exact."""
_AT_EDGE = 0.99
"""A price that moved this share of the way to the box's edge was held back by it."""
_ROUGHLY, _SETTLED = 1e-4, 1e-10
"""Shares of the cost that the master may still promise. At the first, parts that are not exact at
little effort start to work harder. At the second, the prices are the best."""
_MOST_EFFORT = 8
"""At a few times the work for each step, a part has by then reached its limit of memory."""
_MOST_FIGURES = 10_000_000
"""In the pool: 80 MB."""
_COLUMNS_A_ROW = 20
"""The master keeps up to so many, since each slows every step of the simplex method."""
_HIGHEST_PRICE = 1e9
"""In costs of a plan, for the whole of a tie. HiGHS cannot resolve costs beside higher prices."""
_ROUNDS_BETWEEN_TESTS = 5
"""While no plan is feasible, the prices are tried this often as a proof that none can be."""


class ColumnGeneration:
    """It can be stopped after any round, and taken up again."""

    def __init__(self, asker: Asker, pool: Pool) -> None:
        self.asker, self.pool, self.parts = asker, pool, asker.parts
        self.bound = -math.inf
        """No feasible plan costs less. It is infinite if there is none."""
        self.prices = self.parts.ties.first_prices()
        """The best so far, and the middle of the box."""
        self.least = np.full(len(self.parts), -math.inf)
        """At those prices, a priced cost that each part cannot beat."""
        self.efforts = np.zeros(len(self.parts), np.int64)
        """What each part last needed to be exact."""
        self.settled = False
        self.cost_size = 0.0
        self._widths = np.zeros(len(self.parts.ties.limits))
        self._master: Master | None = None

    def rounds(self, cost_size: float) -> Iterator[None]:
        """Yield after each round, until the prices are the best or time has run out."""
        if not self.cost_size:
            self._widths = cost_size / self.parts.ties.scales / self.parts.kin()
        self.cost_size, self._master = cost_size, None
        if (
            self.bound == -math.inf and self.prices[1:].any()
        ):  # The plainest bound, to fall back on.
            self._price(np.append(1, 0 * self.prices[1:]), range(len(self.parts)))
            yield
        if np.isneginf(self.least).any():
            self.least = self._price(self.prices, range(len(self.parts)))
            yield
        if not all(len(each.plans) for each in self.pool.columns):
            yield from self._make_exact()
        wanted, halfway, count = _ROUGHLY, self.asker.seconds_left / 2, 0
        while not (self.settled or self.bound == math.inf or self.asker.stopped()):
            promise = self._step()
            if (count := count + 1) % _ROUNDS_BETWEEN_TESTS == 0:
                self._test_feasibility()
            yield
            if promise <= wanted * cost_size or self.asker.seconds_left < halfway:
                before = self._estimate(self.prices)
                yield from self._make_exact()
                unmoved = before - self._estimate(self.prices) <= _SETTLED * cost_size
                self.settled = unmoved and promise <= _SETTLED * cost_size
                self.settled &= not self.asker.stopped()
                # Estimates that were too high may have narrowed the box for nothing.
                self._widths = np.maximum(self._widths, _REOPENED * self.prices[1:])
                wanted, halfway = _SETTLED, self.asker.seconds_left / 2
        self._test_feasibility()

    def _step(self) -> float:
        """Try the master's next prices. Gives the gain that it expected of them."""
        if not all(len(each.plans) for each in self.pool.columns):
            return 0.0
        middle, master = self.prices[1:], self._fitting_master()
        highest = _HIGHEST_PRICE * self.cost_size / self.parts.ties.scales
        master.box(np.maximum(middle - self._widths, 0), np.minimum(middle + self._widths, highest))
        if not (mix := master.solve(self.asker.stopped)):
            return 0.0
        promise = self._estimate(mix.prices) - self._estimate(self.prices)
        least = self._price(mix.prices, range(len(self.parts)))
        held_back = abs(mix.prices[1:] - middle) >= _AT_EDGE * self._widths
        gain = self._estimate(mix.prices) - self._estimate(self.prices)
        if improved := gain > 0 and not self.asker.stopped():
            self.prices, self.least = mix.prices, least
        if improved and gain >= _BORNE_OUT * promise:
            self._widths[held_back] *= _WIDER
            return math.inf if held_back.any() else promise
        if gain < -_BORNE_OUT * promise and promise > _ROUGHLY * self.cost_size:
            self._widths *= _NARROWER
        return promise

    def _fitting_master(self) -> Master:
        rows = len(self.parts) + len(self.parts.ties.limits)
        most = min(_COLUMNS_A_ROW * rows, _MOST_FIGURES // len(self.prices))
        if self._master is None or len(self._master) > 2 * most:
            self.pool.trim(self.prices, max(most, len(self.parts)))
            self._master = Master(self.parts.ties, len(self.parts), self.cost_size)
            self._offer([each.figures for each in self.pool.columns], range(len(self.parts)))
        return self._master

    def _offer(self, figures: Sequence[Floats], owners: Sequence[int]) -> None:
        if self._master is not None and figures:
            self._master.add(np.vstack(figures), np.repeat(owners, list(map(len, figures))))

    def _estimate(self, prices: Floats) -> float:
        """What the bound would be, if no part had a better plan than those known."""
        return self.parts.ties.bound(prices, self.pool.least(prices))

    def _price(self, prices: Floats, asked: Sequence[int], thorough: bool = False) -> Floats:
        """Ask some parts, and keep their plans and the bound. Gives each part's least priced cost."""
        known = self.pool.least(prices)
        questions = [Question(n, known[n], int(thorough * self.efforts[n])) for n in asked]
        answers = self.asker.best(prices, questions)
        self._offer([self.pool.add(n, found) for n, (found, _) in answers.items()], list(answers))
        least = self.least.copy() if prices is self.prices else np.full(len(known), -math.inf)
        for part, (_, bound) in answers.items():
            least[part] = max(least[part], bound)
        known = self.pool.least(prices)
        if len(wrong := np.flatnonzero(least > known + self.rounding(prices))):
            raise Unsound(f"`best` missed a better plan of part {wrong[0]}, going by `share`")
        bound = self.parts.ties.bound(prices, least := np.minimum(least, known))
        if prices[0] or bound > 0:  # With no weight on cost, a feasible plan would give 0 or less.
            self.bound = max(self.bound, bound if prices[0] else math.inf)
        return np.asarray(least)

    def rounding(self, prices: Floats) -> Floats:
        """How far rounding could move each part's least priced cost."""
        sizes = [
            abs(each.figures[(each.figures @ prices).argmin()]) @ prices if len(each.plans) else 0
            for each in self.pool.columns
        ]
        return np.multiply(TOLERANCE, sizes, dtype=float)

    def _make_exact(self) -> Iterator[None]:
        """Ask again at the best prices, with ever more effort, until each part is exact."""
        asked = np.ones(len(self.parts), bool)
        while not self.asker.stopped():
            asked &= self.least < self.pool.least(self.prices) - self.rounding(self.prices)
            if not asked.any():
                return
            self.least = self._price(self.prices, np.flatnonzero(asked).tolist(), thorough=True)
            yield
            asked &= self.efforts < _MOST_EFFORT
            self.efforts += asked & (
                self.least < self.pool.least(self.prices) - self.rounding(self.prices)
            )

    def _test_feasibility(self) -> None:
        if self.bound < best_cost(self.asker.search) == math.inf:
            prices = np.append(0, self.prices[1:])
            if self._estimate(prices) > 0:
                self._price(prices, range(len(self.parts)), thorough=True)
