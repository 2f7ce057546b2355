"""What a defective spell of a given length brings: correctives, repairs and rework.

A spell starts when a defect arrives. Its nth failure comes after the sum of n delays, whose
distribution is found by Fourier transforms on a lattice of evenly spaced times. The delay is put on
the lattice in a way that keeps its mean. No one lattice suits both short and long spells, so there
is a series of ever shorter ones, and each serves only the lengths near its own.
"""

import numpy as np

from genetic import Floats, InputError
from problems.job_inspection.numerics.grid import MARGIN
from problems.job_inspection.parameters import JobInspectionParameters
from problems.lifetimes import Distribution

_MEANS = 3
CORRECTIVES, REPAIRS, REWORK = range(_MEANS)
"""The means of a spell, which are also the functions in its spline."""

_SPAN_RATIO = 4
"""Each lattice is this many times shorter than the last, so a length spans a good share of one."""
_RARE = 1e-2
"""Where a first failure is rarer than this, later ones matter little and need fewer points."""
_FEWER_POINTS = 8
"""The divisor on a lattice's points in that case."""
_MORE_POINTS = 4
"""The factor on them where most delays end within two steps. Such delays put the count off by up to
half a failure, and more points reduce that."""
_NEARLY_ONE = 1 - 1e-16
"""It stands in for 1 where the logarithm of 1 minus it must be finite."""
_PADDING, _DAMPING = 4, 1e-4
"""A transform is this many times as long as its lattice, whose end is damped by this factor. What
wraps around is then damped to 1e-16."""


def spell_means(machine: JobInspectionParameters, lengths: Floats, points: int) -> Floats:
    """A row of the three means for each of the rising lengths, from lattices of so many points."""
    delay, limit = machine.delay, machine.max_repairs
    factors = np.array(machine.rework.factors if machine.rework else [0.0])
    later, span, end = np.zeros((len(lengths), _MEANS)), lengths[-1], len(lengths)
    while end:
        start = int(np.searchsorted(lengths, span / _SPAN_RATIO * (1 - MARGIN)))
        times = np.linspace(0, span, _points_for(delay, span, points))
        with np.errstate(all="ignore"):
            on_lattice = _after_first_failure(machine, times, factors)
        if not np.isfinite(on_lattice).all():
            raise InputError("is so short beside the jobs that no float holds the repairs", "delay")
        for column, means in enumerate(on_lattice):
            later[start:end, column] = np.interp(lengths[start:end], times, means)
        span, end = span / _SPAN_RATIO, start

    # Where failures are rare, these bounds remove the transforms' rounding.
    failed = delay.cdf(lengths)
    with np.errstate(divide="ignore"):
        most = (
            failed ** ((limit or 0) + 1),
            failed**2 / (1 - failed),
            factors.max() * lengths * failed,
        )
    means = later.clip(0, np.column_stack(most))
    means[:, CORRECTIVES if limit == 0 else REPAIRS] += failed
    means[:, REWORK] += factors[0] * delay.restricted_mean(lengths)
    return means


def _points_for(delay: Distribution, span: float, usual: int) -> int:
    if delay.cdf(span) < _RARE:
        return usual // _FEWER_POINTS
    return _MORE_POINTS * usual if delay.cdf(2 * span / usual) > 0.5 else usual


def _after_first_failure(
    machine: JobInspectionParameters, times: Floats, factors: Floats
) -> Floats:
    """The three means at evenly spaced lengths, without the first failure and the time up to it."""
    from scipy.special import expm1, log1p

    limit, means = machine.max_repairs, np.zeros((_MEANS, len(times)))
    if limit == 0:
        return means
    size, damping = _PADDING * len(times), _DAMPING ** (np.arange(len(times)) / len(times))

    def transform(values: Floats) -> Floats:
        return np.fft.rfft(values * damping, size)  # type: ignore[return-value]

    def invert(spectrum: Floats) -> Floats:
        return np.asarray(np.fft.irfft(spectrum)[: len(times)] / damping)

    lasted = machine.delay.restricted_mean(np.append(times, times[-1] + times[1]))
    failed = transform(machine.delay.cdf(times))
    # `delay` is the transform of one delay, so its nth power is that of n in a row, and the counts
    # are geometric series in it. `gap` is 1 - delay. It is worked out first, because a delay far
    # shorter than a step would lose it in rounding.
    lag = np.exp(np.log(damping[1]) - 2j * np.pi * np.fft.rfftfreq(size))
    gap = (1 - lag) * transform(np.diff(lasted) / times[1])
    delay = 1 - gap
    if limit is None:
        means[REPAIRS] = invert(failed * delay / gap)
        return means
    logs = log1p(-np.where(gap == 1, _NEARLY_ONE, gap))
    means[CORRECTIVES] = invert(failed * np.exp(limit * logs))
    means[REPAIRS] = invert(failed * delay * -expm1((limit - 1) * logs) / gap)
    if factors[1:].any():
        means[REWORK] = invert(transform(lasted[:-1]) * delay * np.polyval(factors[:0:-1], delay))
    return means
