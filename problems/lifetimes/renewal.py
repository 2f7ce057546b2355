"""The renewal function: how many failures to expect when each is mended by a new item.

It solves M = F + M * dF on a grid, with M straight between the points. A step's probability is
shared between its ends so that its mean is kept, which needs no density, and so suits a falling hazard.
"""

import warnings
from collections.abc import Callable

import numpy as np

from genetic import Floats

Curve = Callable[[Floats], Floats]

_ACCURACY = 1e-6
"""The share by which halving the steps may still change an answer."""
_FEWEST_STEPS, _MOST_STEPS = 2**9, 2**17
"""The finest grid takes about a second."""
_STEPS_A_LIFE = 4
"""The first grid has at least so many in a mean life, if it can."""
_TIMES_A_GRID = 8
"""A grid serves times down to this part of its end. Earlier ones get a finer grid of their own."""
_CHANCES_A_GRID = 100
"""Nor does it serve a chance of failure so many times below its largest, which rounding would blur."""
_PADDING, _DAMPING = 4, 1e-12
"""A transform wraps around. Padded and damped so, what wraps is negligible, and rounding is not
magnified by more than the fourth root of the damping."""


def renewals(cdf: Curve, partial_mean: Curve, times: Floats) -> Floats:
    """The expected number by each time."""
    counts = np.where(np.isfinite(times), cdf(times), times)
    waiting = np.isfinite(times) & (counts > 0)
    while waiting.any():
        served = waiting & (times * _TIMES_A_GRID >= times[waiting].max())
        served &= counts * _CHANCES_A_GRID >= counts[served].max()
        counts[served] += _settled(cdf, partial_mean, times[served], counts[served])
        waiting &= ~served
    return counts


def _settled(cdf: Curve, partial_mean: Curve, times: Floats, first: Floats) -> Floats:
    """Failures after the first, on ever finer grids."""
    lives = times.max() / float(partial_mean(np.array(np.inf)))
    steps = int(
        np.clip(2 ** np.ceil(np.log2(1 + _STEPS_A_LIFE * lives)), _FEWEST_STEPS, _MOST_STEPS / 2)
    )
    # Grids whose steps are longer than a life agree with each other, but miss up to one failure.
    unseen = 1 / lives if steps < lives else 0
    later = _later_ones(cdf, partial_mean, times, steps)
    while steps < _MOST_STEPS:
        steps, coarser = 2 * steps, later
        later = _later_ones(cdf, partial_mean, times, steps)
        if (change := max(unseen, np.max(abs(later - coarser) / (first + later)))) <= _ACCURACY:
            return later
    warnings.warn(f"the renewal function may be off by a share of {change:.1g}", stacklevel=4)
    return later


def _later_ones(cdf: Curve, partial_mean: Curve, times: Floats, steps: int) -> Floats:
    step = times.max() / steps
    grid = step * np.arange(steps + 2)
    failed = cdf(grid)
    chances = np.diff(failed)
    to_far_end = np.clip((np.diff(partial_mean(grid)) - grid[:-1] * chances) / step, 0, chances)
    weights = chances - to_far_end + np.append(0, to_far_end[:-1])
    later = after_the_first(failed[:-1], weights, steps)
    return np.asarray(np.maximum(np.interp(times, grid[:-1], later), 0))


def after_the_first(first: Floats, chances: Floats, steps: int) -> Floats:
    """`first` convolved with `chances` once, twice and so on, summed. A row has about `steps`."""
    size, length = _PADDING * steps, first.shape[-1]
    damping = _DAMPING ** (np.arange(length) / size)
    one, start = (np.fft.rfft(each * damping, size) for each in (chances, first))
    return np.asarray(np.fft.irfft(start * one / (1 - one), size)[..., :length] / damping)
