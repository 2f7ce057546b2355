"""The functions of time that evaluation needs, tabulated once."""

import math
from typing import NamedTuple

import numpy as np

from genetic.goals import Floats
from problems.compiled import inlined
from problems.job_inspection.parameters import JobInspectionParameters

CDF, CDF_INTEGRAL = range(2)
CORRECTIVES, REPAIRS, REWORK = range(3)
_DEFECT_NODES, _DELAY_NODES = 2**13, 2**16


class Curves(NamedTuple):
    """Tables with a column for each function."""

    defect: Floats
    """The defect time's cdf and its integral, at times spaced evenly in their square root."""
    horizon: float
    """The last of those times. By then the defect has come, or the jobs are done."""
    spell: Floats
    """Integrals of what a defective spell of each length brings, at evenly spaced lengths."""
    longest: float


def tabulate(parameters: JobInspectionParameters, with_spells: bool) -> Curves:
    """The curves over all the time that the jobs take."""
    total = math.fsum(job.duration for job in parameters.jobs)
    defect = parameters.defect
    horizon = min(total, defect.age_at_hazard(25))
    times = horizon * np.linspace(0, 1, _DEFECT_NODES) ** 2
    table = np.column_stack([defect.cdf(times), defect.time_beyond(times)])
    return Curves(table, horizon, _spells(parameters, total) if with_spells else table, total)


def _spells(parameters: JobInspectionParameters, total: float) -> Floats:
    """Convolve the delay with itself on a lattice that keeps its mean."""
    times, step = np.linspace(0, total, _DELAY_NODES, retstep=True)
    lasted = parameters.delay.restricted_mean(np.append(times, total + step))
    delay = -np.diff(np.diff(lasted) / step, prepend=1)

    def convolve(one: Floats, other: Floats) -> Floats:
        size = 2 * len(times)
        return np.fft.irfft(np.fft.rfft(one, size) * np.fft.rfft(other, size))[: len(times)]

    def time_since(events: Floats) -> Floats:
        return np.append(0, np.cumsum(np.cumsum(events)[:-1]) * step)

    table = np.zeros((len(times), 3))
    if parameters.max_repairs is None:  # The renewal function: each pass doubles its terms.
        failures = power = delay
        for _ in range(60):
            if power.sum() > 1e-13:
                failures, power = failures + convolve(failures, power), convolve(power, power)
        table[:, REPAIRS] = time_since(failures)
        return table

    factors = (
        parameters.rework.factors if parameters.rework else [0.0] * (parameters.max_repairs + 1)
    )
    since_last, failure, rework = times, delay, np.zeros(len(times))
    for repairs, factor in enumerate(factors):
        since_next = time_since(failure)
        rework += factor * (since_last - since_next)
        table[:, REPAIRS if repairs < parameters.max_repairs else CORRECTIVES] += since_next
        since_last, failure = since_next, convolve(failure, delay)
    table[1:, REWORK] = np.cumsum(rework[1:] + rework[:-1]) * step / 2
    return table


@inlined
def _cubic(table: Floats, column: int, position: float) -> float:
    first = min(max(int(position) - 1, 0), len(table) - 4)
    x = position - first
    a, b = table[first, column], table[first + 1, column]
    c, d = table[first + 2, column], table[first + 3, column]
    second, third = c - 2 * b + a, d - a + 3 * (b - c)
    return float(a + x * (b - a + (x - 1) * (0.5 * second + (x - 2) * third * (1 / 6))))


@inlined
def defect_by(curves: Curves, age: float) -> tuple[float, float]:
    """The chance of a defect by an age, and the expected time since it came."""
    within = min(max(age, 0.0), curves.horizon)
    position = math.sqrt(within / curves.horizon) * (len(curves.defect) - 1)
    chance = _cubic(curves.defect, CDF, position)
    return chance, _cubic(curves.defect, CDF_INTEGRAL, position) + chance * (age - within)


@inlined
def spell_integral(curves: Curves, column: int, length: float) -> float:
    """The integral, up to a length, of the expected correctives, repairs or rework of a spell."""
    return _cubic(curves.spell, column, length / curves.longest * (len(curves.spell) - 1))
