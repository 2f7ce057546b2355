"""When the unit fails, by the visit interval in which its defect came. Nothing here needs a policy."""

import math
from typing import NamedTuple

import numpy as np

from genetic.goals import Floats
from problems.opportunistic_inspection.parameters import OpportunisticInspectionParameters

FAILED, DOWN, DOWN_IN_WINDOW = range(3)
"""For one interval: the chance of having failed by its end; the time spent failed in it; and that
time if the first opportunity in the interval ends it."""

_LONGEST_HORIZON = 10_000
_MOST_CELLS = 2**20


class Failures(NamedTuple):
    """Intervals count from 1, and the first axis of each table holds the three figures above."""

    defects: Floats
    """The chance that the defect comes in each interval."""
    at_once: Floats
    """Of a defect, in its own interval."""
    next_interval: Floats
    """Of a defect, in the interval after its own."""
    of_interval: Floats
    """Of a defect in interval K, in each interval."""
    of_later: Floats
    """Of all defects after interval K, in each interval."""


def tabulate(unit: OpportunisticInspectionParameters, last_visit: int) -> Failures:
    """Cut the intervals into cells, within which a defect is as likely anywhere.

    The tables run until the unit has almost surely failed, which stands in for never.
    """
    life = unit.defect.age_at_hazard(25) + unit.delay.age_at_hazard(25)
    visits = (
        max(
            last_visit,
            math.ceil(min(life / unit.visit_interval, _LONGEST_HORIZON, 2e6 / last_visit)),
        )
        + 2
    )
    cells = min(1024, _MOST_CELLS // visits)
    width = unit.visit_interval / cells
    times = width * np.arange(visits * cells + 1)
    mass = np.diff(unit.defect.cdf(times)).reshape(visits, cells)

    # By the number of cells from the start of the defect's cell to the end of the interval.
    failed = 1 - np.diff(unit.delay.restricted_mean(times)) / width
    during = (failed + np.append(0, failed[:-1])) / 2
    kernels = [failed]
    for rate in (0, unit.opportunity_rate):
        weights = np.exp(-rate * times[:cells]) * time_until(rate, width)
        size = 2 ** math.ceil(math.log2(len(during) + cells))
        kernels.append(
            np.fft.irfft(np.fft.rfft(during, size) * np.fft.rfft(weights[::-1], size))[
                : len(during)
            ]
        )
    by_lag = np.array(kernels).reshape(3, visits, cells)[..., ::-1]

    of_interval = np.zeros((3, last_visit + 1, visits + 1))
    for origin in range(1, last_visit + 1):
        of_interval[:, origin, origin:] = by_lag[:, : visits + 1 - origin] @ mass[origin - 1]
    spectra = np.fft.rfft(by_lag, 2 * visits, axis=1) * np.fft.rfft(mass, 2 * visits, axis=0)
    from_one = ((0, 0), (1, 0))
    of_all = np.pad(np.fft.irfft(spectra.sum(axis=2))[:, :visits], from_one)
    return Failures(
        defects=np.append(0, mass.sum(axis=1)),
        at_once=np.ascontiguousarray(np.pad(by_lag[:, 0] @ mass.T, from_one)),
        next_interval=np.ascontiguousarray(np.pad(by_lag[:, 1] @ mass.T, from_one)),
        of_interval=of_interval,
        of_later=of_all[:, None] - of_interval.cumsum(axis=1),
    )


def time_until(rate: float, longest: float) -> float:
    """The mean wait for an opportunity, cut off at `longest`."""
    return -math.expm1(-rate * longest) / rate if rate * longest > 1e-300 else longest
