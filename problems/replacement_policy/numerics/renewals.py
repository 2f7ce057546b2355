"""The expected failures of assets that are replaced when they fail.

Each time between failures is moved to the two points of a grid beside it, in shares that keep its
mean. Sums of such times are a convolution, and err by the square of the grid's step.
"""

from collections.abc import Callable

import numpy as np

from genetic import Floats, Ints
from problems.lifetimes.quadrature import integration_rule
from problems.lifetimes.renewal import after_the_first
from problems.replacement_policy.numerics.lives import LONGEST, Lives

_PAIR = integration_rule(np.array([0.0, 1.0]), 2)[0][0]
"""Gauss's two nodes, which serve for one step of a grid."""
_FIRST_NODES, _FIRST_WEIGHTS = map(
    np.ravel, integration_rule(np.append(0, 8.0 ** np.arange(-5, 1)), 4)
)
"""Its first step needs more, crowded towards 0, where a falling hazard is steepest."""
_FEWEST_STEPS, _MOST_STEPS = 2**6, 2**17
"""The finest grid takes a tenth of a second."""
_CELLS_AT_ONCE = 2**15
"""Assets times steps. It keeps the arrays within a processor's cache."""
_STEPS_A_FAILURE = 4
"""Coarser grids may agree with each other, and still miss up to one failure."""
_NEGLIGIBLE = 1e-3
"""A figure below this share of its asset's largest need only be as accurate as one of that size."""


class TimeToFailure:
    """From some present ages, while each asset that reaches its `interval` is replaced."""

    def __init__(self, lives: Lives, intervals: Floats | float) -> None:
        self._lives, self._new = lives, lives.at(0)
        self._intervals = np.minimum(intervals, np.full(len(lives.ages), LONGEST))
        self._dues = self._intervals - lives.ages
        self._is_renewed = bool(np.isfinite(intervals).any())

    def cdf(self, rows: Ints, times: Floats) -> Floats:
        """The chance of a failure by then."""
        if not self._is_renewed:
            return np.asarray(-np.expm1(-self._lives.hazard_by(rows, times)))
        dues, intervals = self._dues[rows], self._intervals[rows]
        later = np.maximum(times - dues, 0)
        cycles = np.floor(later / intervals)
        hazards = self._lives.hazard_by(rows, np.minimum(times, dues))
        hazards += cycles * self._new.hazard_by(rows, intervals)
        hazards += self._new.hazard_by(rows, np.maximum(later - cycles * intervals, 0))
        return np.asarray(-np.expm1(-hazards))

    def on_grid(self, step: Floats, points: int) -> Floats:
        """Each point's chance. Their running sum is the cdf's mean over the step that follows."""
        rows, step = self._lives.rows, step[:, None]
        means = sum(self.cdf(rows, step * (np.arange(points) + node)) for node in _PAIR) / 2
        first = self.cdf(rows, step * _FIRST_NODES) @ _FIRST_WEIGHTS
        return np.diff(np.column_stack([first, np.asarray(means)[:, 1:]]), prepend=0)


def survivors_summed(hazards: Floats, terms: Floats) -> Floats:
    """1 + R + R ** 2 + ..., with so many terms, where R is exp(-hazard)."""
    with np.errstate(invalid="ignore"):
        return np.where(hazards > 0, np.expm1(-hazards * terms) / np.expm1(-hazards), terms)


class LaterFailures:
    """The expected failures after the first, discounted, at any time up to each asset's horizon."""

    def __init__(
        self,
        lives: Lives,
        intervals: Floats | float,
        horizons: Floats,
        steps: int,
        discount: float = 0,
    ) -> None:
        self._step = np.maximum(horizons, 1 / LONGEST) / steps
        self.first = TimeToFailure(lives, intervals)
        start = each = self.first.on_grid(self._step, points := steps + 3)
        if lives.ages.any():
            each = TimeToFailure(lives.at(0), intervals).on_grid(self._step, points)
        worth = np.exp(-discount * self._step[:, None] * np.arange(points))
        # A sum up to a point of the grid belongs half a step later. Two zeros stand before time 0.
        sums = (after_the_first(start, each, steps) * worth).cumsum(axis=1)
        self._sums = np.pad(sums, ((0, 0), (2, 0)))

    def _cubic(self, rows: Ints, times: Floats) -> tuple[Floats, ...]:
        """The place between two points, and the coefficients of the cubic through the nearest four."""
        place = np.clip(times / self._step[rows] + 3 / 2, 1, self._sums.shape[1] - 3)
        a, b, c, d = (self._sums[rows, place.astype(int) + n] for n in (-1, 0, 1, 2))
        return place % 1, b, c - a / 3 - b / 2 - d / 6, (a + c) / 2 - b, (d - a) / 6 + (b - c) / 2

    def __call__(self, rows: Ints, times: Floats) -> Floats:
        """How many."""
        x, level, slope, bend, twist = self._cubic(rows, times)
        return np.maximum(level + x * (slope + x * (bend + x * twist)), 0) * (times > 0)

    def slope(self, rows: Ints, times: Floats) -> Floats:
        """How many in a unit of time."""
        x, _, slope, bend, twist = self._cubic(rows, times)
        return np.asarray((slope + x * (2 * bend + 3 * x * twist)) / self._step[rows])


def in_batches(rows: Ints, steps: int) -> list[Ints]:
    """So that their grids fit in memory."""
    size = max(1, _CELLS_AT_ONCE // steps)
    return [rows[start : start + size] for start in range(0, len(rows), size)]


def settled(
    compute: Callable[[Ints, int], tuple[Floats, Floats]],
    count: int,
    accuracy: float,
    width: int = 1,
) -> tuple[Floats, Floats]:
    """Figures on ever finer grids, and the share by which each asset's may be off.

    `compute` takes some assets and the steps. It gives a row of figures for each, and its failures.
    """

    def on_grid(rows: Ints, steps: int) -> tuple[Floats, Floats]:
        parts = [compute(batch, steps) for batch in in_batches(rows, max(steps, width))]
        return np.vstack([part[0] for part in parts]), np.concatenate([part[1] for part in parts])

    waiting, steps, errors = np.arange(count), _FEWEST_STEPS, np.zeros(count)
    coarse, _ = on_grid(waiting, steps)
    figures = coarse.copy()
    while len(waiting) and steps < _MOST_STEPS:
        fine, failures = on_grid(waiting, steps := 2 * steps)
        error = (fine - coarse) / 3  # Halving the step leaves a quarter of the error.
        sizes = np.maximum(abs(fine), _NEGLIGIBLE * abs(fine).max(axis=1, keepdims=True))
        shares = (abs(error) / np.where(sizes > 0, sizes, 1)).max(axis=1)
        unseen = np.where(failures * _STEPS_A_FAILURE > steps, width / np.maximum(failures, 1), 0)
        figures[waiting], errors[waiting] = np.maximum(fine + error, 0), np.maximum(shares, unseen)
        unsettled = errors[waiting] > accuracy
        waiting, coarse = waiting[unsettled], fine[unsettled]
    return figures, np.where(errors > accuracy, errors, 0)
