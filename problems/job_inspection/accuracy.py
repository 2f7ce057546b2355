"""The tables and the cheapest grid that settle some sample plans, and how far off they may be."""

import math
from collections.abc import Iterator, Sequence
from typing import NamedTuple

import numpy as np

from genetic import Floats
from problems.job_inspection.model import Model, counts_of, lay_out, work_of
from problems.job_inspection.numerics.curves import defect_curve, spell_curve
from problems.job_inspection.numerics.grid import Grid
from problems.job_inspection.numerics.rhythm import Rhythm
from problems.job_inspection.parameters import JobInspectionParameters
from problems.lifetimes import Distribution, Exponential, Mixture

PROMISED_ERROR = 5e-4
_WANTED_ERROR = 1e-4
_SETTLED = 2e-5
"""What other grids are measured against must be well within the error wanted of them."""
_SAMPLE_STRETCHES, _SAMPLE_LIVES = 24, 40
"""A sample plan ends after so many stretches, or lives. The rest would repeat them."""
_MOST_PLAN_WORK, _MOST_CHECK_WORK = 6e6, 5e7
"""Look-ups for one plan of a search, and for one check: about 0.03 and 0.3 seconds."""
_FINEST_CELL, _MOST_SPLITS = 1.5e-8, 7
"""As a share of all the processing time, below which rounding takes over; and halvings of it."""
_FEWEST_POINTS, _MOST_POINTS, _MOST_TERMS = 2**11, 2**15, 2**22
"""The size of a lattice, and of that times the number of rework factors."""
_NO_EVENT = 1e-20
"""Fewer expected events than this need not keep their digits."""
_LOST_A_CYCLE = 1e-10
"""The share of all renewals that the tables' cut-off tails and rounding lose at each."""


class Accuracy(NamedTuple):
    """Errors are shares of the figures."""

    error: float
    """The largest among the sample plans."""
    reference: Grid = Grid(0.0)
    """A finer grid to check a plan against."""
    reference_error: float = 0.0


def build_model(machine: JobInspectionParameters) -> tuple[Model, Accuracy]:
    """Lay the parameters out, with tables and a grid that are as fine as they need."""
    durations = [job.duration for job in machine.jobs]
    total, exact = math.fsum(durations), machine.max_repairs is None
    exact = exact and isinstance(machine.delay, Exponential)
    shortest = min(*durations, _FINEST_CELL * total / 2) / 2 ** (_MOST_SPLITS + 1)
    defect, error = defect_curve(
        machine.defect, min(*durations, total / 1e3) if exact else shortest, total
    )
    model = lay_out(machine, defect)
    if exact:
        return model, Accuracy(error)

    samples = _samples(model.durations, machine.defect.age_at_hazard(1))
    early, late = map(machine.defect.age_at_hazard, (0.2, 1.5))
    usual = max(min(late - early if early < total else math.inf, total / 4), _FINEST_CELL * total)
    coarse = max(usual, max(stops[-1] for stops in samples) / 16)
    graded = [_graded(machine, coarse / finer, total) for finer in (1, 8, 64)]
    model, spell_error = _settle_spells(machine, model._replace(grid=graded[0]), samples, shortest)
    reference, truth, reference_error = _settle_reference(
        model, graded, samples, Rhythm.of(machine)
    )
    reference_error += error + spell_error + _LOST_A_CYCLE * truth[:, 2].max()

    # Where lives are too short to follow, cells may also be wider than usual.
    doublings = round(math.log2(total / usual)) if usual < total / 1e3 else 0
    powers = range(-2 * _MOST_SPLITS, doublings + 1)
    grids = [Grid(usual * 2.0**power) for power in powers]
    grids += [grid._replace(split=2**power) for grid in graded for power in range(_MOST_SPLITS)]
    grid, error = _cheapest(model, grids, samples, truth)
    return model._replace(grid=grid), Accuracy(error + reference_error, reference, reference_error)


def error_of(model: Model, accuracy: Accuracy, stops: Floats) -> float:
    """The error to expect in a search that reports the plan with these stops."""
    if not model.grid.widest:
        return accuracy.error
    finer = model._replace(grid=accuracy.reference)
    while len(stops) > 2 and _work(finer, [stops]) > _MOST_CHECK_WORK:
        stops = stops[: 1 + len(stops) // 2]
    if _work(finer, [stops]) > _MOST_CHECK_WORK:
        return accuracy.error
    own = _difference(model, [stops], _counts(model, [stops]), _counts(finer, [stops]))
    return max(accuracy.error, own + accuracy.reference_error)


def _samples(durations: Floats, life: float) -> list[Floats]:
    """The stops of plans that inspect after every job, every few, or never."""
    jobs = len(durations)
    plans = [(np.sort(durations), 1), (np.sort(durations)[::-1], 1)]
    plans += [(durations, every) for every in {1, 2, 3, 5, round(jobs**0.5), 1 + jobs // 3, jobs}]
    longest = _SAMPLE_LIVES * max(life, durations.mean())
    samples = []
    for order, every in plans:
        ends = np.append(0, order.cumsum())
        stops = np.append(ends[:-1:every], ends[-1])[: _SAMPLE_STRETCHES + 1]
        samples.append(np.unique(stops.clip(0, longest * (1 + 1e-9))))
    return samples


def _graded(machine: JobInspectionParameters, widest: float, total: float) -> Grid:
    """Cells that narrow until the end ones hold little of what any population puts in a wide one."""

    def onset(life: Distribution) -> float:
        if isinstance(life, Mixture):
            return min(onset(part.lifetime) for part in life.parts)
        hazard = min(1.0, float(life.cumulative_hazard(widest)))
        early = life.age_at_hazard(hazard / 20) if hazard > _NO_EVENT else math.inf
        return max(early * (1 + 1e-9), _FINEST_CELL * total)

    first, last = onset(machine.defect), onset(machine.delay)
    return Grid(widest, first if machine.max_repairs is None else min(first, last), last)


def _settle_spells(
    machine: JobInspectionParameters, model: Model, samples: Sequence[Floats], shortest: float
) -> tuple[Model, float]:
    """Double the lattices until that no longer matters."""
    most = min(_MOST_POINTS, _MOST_TERMS // (len(machine.rework.factors) if machine.rework else 1))
    points, coarse = _FEWEST_POINTS, None
    while True:
        model = model._replace(spell=spell_curve(machine, shortest, model.total, points))
        fine = _counts(model, samples)
        error = math.inf if coarse is None else _difference(model, samples, coarse, fine)
        if error <= _SETTLED or 2 * points > most:
            return model, error
        points, coarse = 2 * points, fine


def _settle_reference(
    model: Model, graded: Sequence[Grid], samples: Sequence[Floats], rhythm: Rhythm
) -> tuple[Grid, Floats, float]:
    """The grid that changed least when all its cells were split, its counts, and that change."""
    found = []
    for grid, counts, change in _refinements(model, graded, samples):
        found.append((grid, counts, change + rhythm.unseen_error(grid, samples)))
        if found[-1][2] <= _SETTLED:
            break
    return min(found, key=lambda step: step[2])


def _refinements(
    model: Model, graded: Sequence[Grid], samples: Sequence[Floats]
) -> Iterator[tuple[Grid, Floats, float]]:
    for grid in graded:
        coarse = None
        for power in range(1, _MOST_SPLITS + 1):
            finer = model._replace(grid=grid._replace(split=2**power))
            if _work(finer, samples) > _MOST_CHECK_WORK and (power > 1 or grid is not graded[0]):
                break
            coarse = _counts(model._replace(grid=grid), samples) if coarse is None else coarse
            fine = _counts(finer, samples)
            yield finer.grid, fine, _difference(model, samples, coarse, fine)
            coarse = fine


def _cheapest(
    model: Model, grids: Sequence[Grid], samples: Sequence[Floats], truth: Floats
) -> tuple[Grid, float]:
    """The cheapest grid that is near enough to the truth, or else the nearest that is affordable."""
    jobs, errors = len(model.durations), dict[Grid, float]()
    works = {grid: work_of(model._replace(grid=grid), jobs, model.total) for grid in grids}
    most = max(_MOST_PLAN_WORK, 4 * min(works.values()))
    for grid in sorted(grids, key=works.__getitem__):
        trial = model._replace(grid=grid)
        if works[grid] <= most and not (errors and _work(trial, samples) > _MOST_CHECK_WORK):
            errors[grid] = _difference(model, samples, _counts(trial, samples), truth)
            if errors[grid] <= _WANTED_ERROR:
                break
    return min(errors.items(), key=lambda item: item[1])


def _work(model: Model, samples: Sequence[Floats]) -> float:
    return sum(work_of(model, len(stops) - 1, stops[-1]) for stops in samples)


def _counts(model: Model, samples: Sequence[Floats]) -> Floats:
    return np.array([counts_of(model, stops)[:4] for stops in samples])


def _difference(model: Model, samples: Sequence[Floats], rough: Floats, fine: Floats) -> float:
    """The largest relative change of a plan's maintenance time, maintenance cost, rework or total."""
    shares = np.array([stops[-1] for stops in samples]) / model.total
    inspections = [len(stops) - 2 for stops in samples]
    time, cost = model.work @ np.vstack([inspections, fine[:, :3].T + _NO_EVENT])
    rework = fine[:, 3] + _NO_EVENT * model.total
    changes = abs(np.vstack([model.work[:, 1:] @ (rough - fine)[:, :3].T, (rough - fine)[:, 3]]))

    # If any plan is late, another may be only just late, and pay for every error in its time.
    lateness = (time + rework + changes[0] + changes[2]) / shares - model.slack
    price = model.tardiness_cost if lateness.max() > 0 else 0.0
    outlay = cost + model.rework_cost * rework
    cheapest = (outlay / shares + price * lateness.clip(0)).min()
    total = np.maximum(outlay, cheapest * shares)
    total_change = changes[1] + model.rework_cost * changes[2] + price * (changes[0] + changes[2])
    changes, sizes = np.vstack([changes, total_change]), np.array([time, cost, rework, total])
    return float((changes[changes > 0] / np.maximum(sizes, changes)[changes > 0]).max(initial=0))
