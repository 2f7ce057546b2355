"""CMA-ES on the genes that are amounts. It needs no gradient, and sees past small local minima."""

import math
from collections import deque

import numpy as np

from genetic.contract.tolerance import TIE, share_of_cost
from genetic.evaluation.failures import FAILED
from genetic.local_search.generic.covariance import Gaussian
from genetic.local_search.generic.cube import Cube
from genetic.local_search.generic.trials import Method, Point, Spent, Trials
from operators.core.arrays import Floats, Ints

MOST_GENES = 200
"""Learning a covariance takes evaluations in the square of the genes: beyond this, too many."""
_BEND = 0.03
"""Within this distance of a bound the scale bends smoothly, so that an optimum there is no kink."""
_FINEST, _WIDEST = 1e-14, 2.0
"""It ends once its spreads leave this range: they are lost in rounding, or the cost is level."""
_GRAINS = 0.6
"""A whole number's spread is at least this many steps over the root of the genes, so some change."""
_LEAST_VOLUME = 0.4
"""Where all genes are whole, its axes are this many steps long on a geometric mean. In a slanting
valley the best plan may be many steps from the bottom, rounded."""
_RECENT, _RECENT_A_GENE = 8, 20
"""Its progress is judged over so many generations, and so many more evaluations for each gene."""
_HOPELESS = 10
"""It gives up once its rival is ahead by so many times the range of its recent costs."""
_POLISH = 1e-7
"""It also gives up if it is not ahead once that range is this share of the cost."""
_CRAWLING, _LEAST_NARROWING, _STRETCH = 0.02, 4, 3
"""Once that range is below this share of the cost, it must narrow by this factor in so many times the
recent generations. Otherwise it is crawling along a kink, and other methods would gain more."""
_ON_TRIAL = 0.7
"""The share of its task after which it goes on only if its rival is ahead by less than that range."""
_PENALTY_FACTOR = 1.25
"""On the penalty in each generation: up if most parents are infeasible, and otherwise down."""


class Evolution(Method):
    """One run from the task's plan, with this `population` and first spread in the unit cube.

    `rival` is the best plan of the whole search. Only a run that looks `elsewhere` gives up when it is
    hopeless or crawling. Any other may lag for long while it learns a valley's shape, and then pass.
    """

    def __init__(self, population: int, sigma: float, rival: Point, elsewhere: bool) -> None:
        self._population, self._sigma, self._rival = population, sigma, rival
        self._elsewhere = elsewhere
        self._gaussian: Gaussian | None = None
        self._points: Floats | None = None
        self._penalty = 0.0
        self._recent: deque[tuple[float, float]] = deque()
        """Each generation's best and median figure: its cost or, if none is feasible, its violation."""
        self._feasible = False
        self._record, self._record_set = math.inf, 0
        """Its best figure, and the generation that gave it."""
        self._spreads: deque[float] = deque()
        """The range of the recent costs, as it was in each generation of the last stretch."""

    def run(self, trials: Trials) -> None:
        cube, task = Cube(trials.genome, with_whole=True), trials.task
        gaussian = self._gaussian = self._gaussian or Gaussian(
            cube.point(trials.best.row), self._sigma, self._population
        )
        while self._points is not None or not self._is_done(trials, gaussian, cube):
            if self._points is None:
                self._points = gaussian.draw(task.rng)
            rows = cube.rows(trials.best.row, _folded(self._points))
            costs, scores = trials.score(rows[: trials.claim(len(rows))])
            if len(costs) < len(rows):
                raise Spent
            gaussian.update(self._points[self._ranking(costs, scores.violations)])
            if (grain := cube.grain(_folded(gaussian.mean))).any():
                gaussian.widen_to(grain * _GRAINS / math.sqrt(cube.size))
                if cube.is_whole:
                    gaussian.swell_to(grain * _LEAST_VOLUME)
            self._points = None
            task.show(trials.genome.unpack(trials.best.row))

    def _ranking(self, costs: Floats, violations: Floats) -> Ints:
        """By cost plus a penalty, which keeps the population astride any limit that binds."""
        failed, missing = violations >= FAILED, violations > 0
        violations = np.where(failed, 0, violations)
        if self._feasible and not self._penalty and violations.any():
            self._penalty = float(np.ptp(costs[~failed]) / violations.max())
        penalised = costs + self._penalty * violations
        order = np.lexsort((penalised, violations * (not self._penalty), failed))
        if violations.any():
            outside = missing[order[: len(order) // 2]].mean() > 0.5
            raised = self._penalty * _PENALTY_FACTOR ** (1 if outside else -1)
            self._penalty = raised if raised < math.sqrt(FAILED) else 0.0
        if not self._feasible and not missing.all():
            self._feasible = True
            self._recent.clear()
            self._record = math.inf
        figures = penalised if self._feasible else violations
        self._recent.append((figures[order[0]], figures[order[len(order) // 2]]))
        return order

    def _is_done(self, trials: Trials, gaussian: Gaussian, cube: Cube) -> bool:
        if not _FINEST < gaussian.spreads.max() < _WIDEST:
            return True
        rival = self._rival
        late = trials.task.left < 1 - _ON_TRIAL and not trials.best.beats(rival)
        recent = _RECENT + math.ceil(_RECENT_A_GENE * len(gaussian.mean) / gaussian.population)
        if len(self._recent) < recent:
            return late
        bests, medians = zip(*self._recent, strict=True)
        self._recent.popleft()
        best, spread = min(bests), max(medians) - min(bests)
        settled = max(bests) == best or spread <= TIE * abs(best)
        if cube.is_whole:
            settled |= self._is_stale(best, gaussian.generations, _STRETCH * recent)
        if not self._feasible:
            return bool(settled or late or best - rival.violation > _HOPELESS * spread > 0)
        if self._elsewhere and self._is_crawling(best, spread, _STRETCH * recent):
            return True
        polishing = spread < _POLISH * abs(best) and not trials.best.beats(rival)
        reach = spread if late else _HOPELESS * spread if self._elsewhere else math.inf
        behind = polishing or best - rival.cost > reach
        return bool(settled or (behind and not rival.violation))

    def _is_stale(self, best: float, generation: int, stretch: int) -> bool:
        """Whether half its life has brought no gain. Its least volume keeps it from settling."""
        if best < self._record:
            self._record, self._record_set = best, generation
        return generation > 2 * max(self._record_set, stretch)

    def _is_crawling(self, best: float, spread: float, stretch: int) -> bool:
        self._spreads.append(spread)
        earlier = self._spreads.popleft() if len(self._spreads) > stretch else math.inf
        return earlier / _LEAST_NARROWING < spread < share_of_cost(best, _CRAWLING)


def _folded(points: Floats) -> Floats:
    """Any points, mirrored into the cube. A level margin in place of the bends would trap the mean."""
    width = 1 + 2 * _BEND
    inside = width - abs((points + _BEND) % (2 * width) - width) - _BEND
    low, high = np.maximum(_BEND - inside, 0), np.maximum(inside - 1 + _BEND, 0)
    return np.asarray(inside + (low**2 - high**2) / (4 * _BEND))
