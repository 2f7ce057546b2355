"""The expected failures and planned replacements in each period, from the present ages."""

import numpy as np

from genetic import ROUNDING, Floats, Ints
from problems.replacement_policy.assets import Assets
from problems.replacement_policy.numerics.integrals import Function
from problems.replacement_policy.numerics.lives import LONGEST, Lives
from problems.replacement_policy.numerics.renewals import (
    LaterFailures,
    settled,
    survivors_summed,
)
from problems.replacement_policy.parameters import AGE, MINIMAL_REPAIR

_ACCURACY = 1e-4
"""The share by which one asset's failures in a period may be off."""
_ON_THE_END = 1000 * ROUNDING
"""An event that passes a period's end by a smaller share does so by rounding, as 0.1 + 0.2 does 0.3."""
_MOST_TERMS = 1000
"""With more intervals in the forecast, those that are near each other are summed as one."""


def counts_in_periods(
    policy: int, assets: Assets, intervals: Floats, ends: Floats
) -> tuple[Floats, Floats, Floats]:
    """For one of each asset, a row of failures and one of planned replacements, and any error."""
    overdue, needs_grid = assets.ages >= intervals, policy != MINIMAL_REPAIR
    lives, intervals = assets.lives.at(assets.ages * ~overdue), np.minimum(intervals, LONGEST)

    def on_grid(rows: Ints, steps: int) -> tuple[Floats, Floats]:
        count = _by_age if policy == AGE else _by_calendar
        so_far = count(lives[rows], intervals[rows, None], ends, steps * needs_grid)
        counts = np.hstack([np.diff(each, prepend=0) for each in so_far])
        return counts, so_far[0][:, -1] * needs_grid

    counts, errors = settled(on_grid, len(assets), _ACCURACY, len(ends))
    failures, planned = np.hsplit(counts, 2)
    planned[:, 0] += overdue
    return failures, planned, errors


def _dates_passed(lives: Lives, intervals: Floats, ends: Floats) -> Floats:
    """How many planned replacements are due by each end, if no failure puts them off."""
    return np.asarray(np.floor((ends + lives.ages[:, None]) / intervals * (1 + _ON_THE_END)))


def _failures(lives: Lives, intervals: Floats | float, horizons: Floats, steps: int) -> Function:
    """Of assets that are replaced at each failure, and at the age of their interval."""
    later = LaterFailures(lives, intervals, horizons, steps)
    return lambda rows, times: later.first.cdf(rows, times) + later(rows, times)


def _by_age(lives: Lives, intervals: Floats, ends: Floats, steps: int) -> tuple[Floats, Floats]:
    """After a failure, the k-th planned replacement in a row comes if k new assets all survive."""
    rows, ages = lives.rows, lives.ages[:, None]
    passed = _dates_passed(lives, intervals, ends)
    own = np.where(passed[:, -1] > 0, intervals[:, 0], np.inf)
    failures = _failures(lives, own, np.full(len(rows), ends[-1]), steps)
    hazards = lives.at(0).hazard_by(rows, intervals)
    planned = np.exp(-lives.hazard_by(rows, intervals - ages)) * survivors_summed(hazards, passed)
    cycles = np.floor(ends[-1] / intervals)
    stride = np.ceil(cycles / _MOST_TERMS).clip(1)
    for term in range(int(np.ceil(cycles / stride).max())):
        first = 1 + term * stride
        weights = np.exp(-first * hazards) * survivors_summed(hazards, stride)
        since = np.maximum(ends - (first + (stride - 1) / 2) * intervals, 0)
        planned += weights * failures(rows, since)
    return failures(rows, np.tile(ends, ages.shape)), planned


def _by_calendar(
    lives: Lives, intervals: Floats, ends: Floats, steps: int
) -> tuple[Floats, Floats]:
    """Planned replacements keep their dates. With no steps, failures between them are repaired."""
    rows, new = lives.rows, lives.at(0)
    dues, whole = intervals - lives.ages[:, None], np.minimum(intervals, ends[-1])
    before: Function = lives.hazard_by
    after: Function = new.hazard_by
    if steps:
        before, after = (_failures(each, np.inf, whole[:, 0], steps) for each in (lives, new))
    cycles, rest = np.divmod(np.maximum(ends - dues, 0), intervals)
    failures = (
        before(rows, np.minimum(ends, dues)) + cycles * after(rows, whole) + after(rows, rest)
    )
    return failures, _dates_passed(lives, intervals, ends)
