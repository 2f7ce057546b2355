"""The functions of time that evaluation needs, tabulated once."""

import math

import numpy as np

from genetic import Floats
from problems.job_inspection.numerics import splines
from problems.job_inspection.numerics.spells import spell_means
from problems.job_inspection.numerics.splines import Spline, locate, value
from problems.job_inspection.parameters import JobInspectionParameters
from problems.kernels.compiling import inlined
from problems.lifetimes import Distribution

CDF, CDF_INTEGRAL = range(2)
"""The functions in the defect's spline."""
_SURE = 25.0
"""At this cumulative hazard, all but 1e-11 of the lives have ended."""
_NO_CHANCE = 1e-40
"""A smaller chance of a defect need not keep its digits."""
_TOLERANCE = 1e-10
"""The defect's curves are subtracted from themselves, which costs a few digits."""
_FEWEST_PIECES, _MOST_PIECES = 64, 2**16
"""A spline starts with the first in each octave. The second, in all, bounds its memory."""
_CHECKED_PLACES = np.array([0.1, 0.5, 0.9])
"""Where in each piece the error is measured: between the places at which the cubic is exact."""
_POINTS_A_PIECE = 16
"""A lattice's points, for each piece in an octave of the spline that it fills."""


def defect_curve(defect: Distribution, shortest: float, longest: float) -> tuple[Spline, float]:
    """The defect time's cdf and its integral, and their largest relative error.

    The spline ends when the defect has come, or at `longest`.
    """

    def exact(times: Floats) -> Floats:
        return np.stack([defect.cdf(times), defect.time_beyond(times)], axis=1)

    top = max(min(longest, defect.age_at_hazard(_SURE)), shortest)
    lowest, pieces = max(shortest, min(top, defect.age_at_hazard(_NO_CHANCE))), _FEWEST_PIECES
    while True:
        ends = splines.knots(lowest, top, pieces)
        coefficients = splines.through(exact(splines.within(ends, splines.PLACES)))
        truth = exact(splines.within(ends, _CHECKED_PLACES))
        missed = abs(coefficients @ np.vander(_CHECKED_PLACES, 4, increasing=True).T - truth)
        error = float((missed / np.maximum(truth, _NO_CHANCE * np.array([[1], [top]]))).max())
        if error <= _TOLERANCE or len(ends) > _MOST_PIECES / 2:
            return splines.spline(ends, pieces, coefficients), error
        # The error falls with the fourth power of a piece's width.
        wanted = max(1, math.ceil(math.log2(error / _TOLERANCE) / 4))
        pieces *= 2 ** min(wanted, int(math.log2(_MOST_PIECES / (len(ends) - 1))))


def spell_curve(
    machine: JobInspectionParameters, shortest: float, longest: float, points: int
) -> Spline:
    """The integrals, up to each length, of a spell's correctives, repairs and rework."""
    pieces = points // _POINTS_A_PIECE
    ends = splines.knots(shortest, longest, pieces)
    lengths = np.append(splines.within(ends, np.array([0, 0.5])), longest)
    means = spell_means(machine, lengths, points)
    start, middle, end = means[:-1:2], means[1::2], means[2::2]
    # Simpson's parabolas, integrated. A spline's slope is then as accurate as the means are.
    parabola = start, (4 * middle - 3 * start - end) / 2, 2 * (start - 2 * middle + end) / 3
    rising = np.stack(parabola, axis=-1) * np.diff(ends)[:, None, None]
    so_far = np.vstack([means[0] * ends[0], rising.sum(axis=-1)[:-1]]).cumsum(axis=0)
    return splines.spline(ends, pieces, np.concatenate([so_far[..., None], rising], axis=-1))


def longest_spell(machine: JobInspectionParameters) -> float:
    """A length within which a spell is all but sure to end in a corrective."""
    if machine.max_repairs is None:
        return math.inf
    failures = machine.max_repairs + 1
    return failures * machine.delay.age_at_hazard(_SURE + math.log(failures))


@inlined
def defect_by(curve: Spline, age: float) -> tuple[float, float]:
    """The chance of a defect by an age, and the expected time since it came."""
    piece, place = locate(curve, age)
    chance = value(curve, CDF, piece, place)
    return chance, value(curve, CDF_INTEGRAL, piece, place) + chance * max(age - curve.top, 0.0)
