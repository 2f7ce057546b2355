"""Choosing how finely to compute, and estimating the error that is left.

A few sample plans stand for all. First the tables are refined until the samples' figures stop
changing. Then a reference grid is refined in the same way. The search gets the quickest grid whose
figures are close enough to the reference's.
"""

import math
from collections.abc import Iterator, Sequence
from typing import NamedTuple

import numpy as np

from genetic import Floats
from problems.job_inspection.model import Model, counts_of, lay_out, look_ups_of
from problems.job_inspection.numerics.curves import defect_curve, spell_curve
from problems.job_inspection.numerics.grid import MARGIN, Grid
from problems.job_inspection.numerics.rhythm import Rhythm
from problems.job_inspection.parameters import JobInspectionParameters
from problems.lifetimes import Distribution, Exponential, Mixture

PROMISED_ERROR = 5e-4
"""The 0.05% of the model's page. Beyond it there is a warning, and no plan is called optimal."""
_WANTED_ERROR = 1e-4
"""What a grid is chosen for. It is tighter, since other plans may fare worse than the samples."""
_SETTLED = 2e-5
"""What other grids are measured against must be well within the error wanted of them."""
_SAMPLE_STRETCHES, _SAMPLE_LIVES = 24, 40
"""A sample plan ends after so many stretches, or lives. The rest would repeat them."""
_MOST_PLAN_LOOK_UPS, _MOST_CHECK_LOOK_UPS = 6e6, 5e7
"""Look-ups for one plan of a search, and for one check: about 0.03 and 0.3 seconds."""
_FINEST_CELL, _MOST_SPLITS = 1.5e-8, 7
"""The narrowest cell, as a share of all the processing time: below it, rounding takes over. And how
often a grid's cells may be halved to refine it."""
_FEWEST_POINTS, _MOST_POINTS, _MOST_TERMS = 2**11, 2**15, 2**22
"""The points of a spell's lattice, and the most for points times rework factors. The upper limits
bound the time to set up."""
_NO_EVENT = 1e-20
"""Fewer expected events than this need not keep their digits."""
_LOST_A_CYCLE = 1e-10
"""The relative error that each corrective adds, through the tables' cut-off tails and rounding."""
_SHORT_DIVISOR = 1e3
"""A time is short below all the processing time over this. The exact recursion's table reaches down
that far at least, and cells that narrow may be too many to afford."""
_BULK_HAZARDS = 0.2, 1.5
"""The middle 60% of defects come between these cumulative hazards. A usual cell is that wide."""
_FEWEST_CELLS = 4
"""A usual cell fits at least so often into all the processing time, however long the lives."""
_COARSE_CELLS = 16
"""The coarsest graded grid has at most so many equal cells in a sample plan, to be quick to refine."""
_GRADED_DIVISORS = 1, 8, 64
"""The graded grids divide that width by these. A finer one is tried if a coarser does not settle."""
_END_CELL_DIVISOR = 20
"""An end cell holds so many times less hazard than a wide one, since a density may be steep at 0."""
_MOST_SLOWDOWN = 4
"""Even where every grid is slow, one may take this many times as long as the quickest."""
_PREVENTIVES, _REPAIRS, _CORRECTIVES, _REWORK = range(4)
"""The columns of the samples' counts, as in `Counts`."""
_EVENTS = slice(_PREVENTIVES, _REWORK)
"""The columns that count maintenance."""


class _Refinement(NamedTuple):
    """A grid, the samples' counts on it, and their estimated relative error."""

    grid: Grid
    counts: Floats
    error: float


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
        machine.defect, min(*durations, total / _SHORT_DIVISOR) if exact else shortest, total
    )
    model = lay_out(machine, defect)
    if exact:
        return model, Accuracy(error)

    samples = _samples(model.durations, machine.defect.age_at_hazard(1))
    early, late = map(machine.defect.age_at_hazard, _BULK_HAZARDS)
    spread = late - early if early < total else math.inf
    usual = max(min(spread, total / _FEWEST_CELLS), _FINEST_CELL * total)
    coarse = max(usual, max(stops[-1] for stops in samples) / _COARSE_CELLS)
    graded = [_graded(machine, coarse / finer, total) for finer in _GRADED_DIVISORS]
    model, spell_error = _settle_spells(machine, model._replace(grid=graded[0]), samples, shortest)
    reference, truth, reference_error = _settle_reference(
        model, graded, samples, Rhythm.of(machine)
    )
    reference_error += error + spell_error + _LOST_A_CYCLE * truth[:, _CORRECTIVES].max()

    # Where lives are too short to follow, cells may also be wider than usual.
    doublings = round(math.log2(total / usual)) if usual < total / _SHORT_DIVISOR else 0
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
    while len(stops) > 2 and _look_ups(finer, [stops]) > _MOST_CHECK_LOOK_UPS:
        stops = stops[: 1 + len(stops) // 2]
    if _look_ups(finer, [stops]) > _MOST_CHECK_LOOK_UPS:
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
        samples.append(np.unique(stops.clip(0, longest * (1 + MARGIN))))
    return samples


def _graded(machine: JobInspectionParameters, widest: float, total: float) -> Grid:
    """A grid whose cells narrow towards each inspection.

    They narrow until few lives, of any population in a mixture, would end within an end cell.
    """

    def onset(life: Distribution) -> float:
        if isinstance(life, Mixture):
            return min(onset(part.lifetime) for part in life.parts)
        hazard = min(1.0, float(life.cumulative_hazard(widest)))
        early = life.age_at_hazard(hazard / _END_CELL_DIVISOR) if hazard > _NO_EVENT else math.inf
        return max(early * (1 + MARGIN), _FINEST_CELL * total)

    first, last = onset(machine.defect), onset(machine.delay)
    return Grid(widest, first if machine.max_repairs is None else min(first, last), last)


def _settle_spells(
    machine: JobInspectionParameters, model: Model, samples: Sequence[Floats], shortest: float
) -> tuple[Model, float]:
    """Double the points behind the spell table until the samples settle. Gives the last change too."""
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
) -> _Refinement:
    """The grid that changed least when all its cells were split, its counts, and that change."""
    found = []
    for grid, counts, change in _refinements(model, graded, samples):
        error = change + rhythm.unseen_error(grid, samples)
        found.append(_Refinement(grid, counts, error))
        if error <= _SETTLED:
            break
    return min(found, key=lambda step: step.error)


def _refinements(
    model: Model, graded: Sequence[Grid], samples: Sequence[Floats]
) -> Iterator[_Refinement]:
    """Halve each grid's cells for as long as is affordable. The very first halving is always made."""
    for grid in graded:
        coarse = None
        for power in range(1, _MOST_SPLITS + 1):
            finer = model._replace(grid=grid._replace(split=2**power))
            if _look_ups(finer, samples) > _MOST_CHECK_LOOK_UPS and (
                power > 1 or grid is not graded[0]
            ):
                break
            coarse = _counts(model._replace(grid=grid), samples) if coarse is None else coarse
            fine = _counts(finer, samples)
            yield _Refinement(finer.grid, fine, _difference(model, samples, coarse, fine))
            coarse = fine


def _cheapest(
    model: Model, grids: Sequence[Grid], samples: Sequence[Floats], truth: Floats
) -> tuple[Grid, float]:
    """The cheapest grid that is near enough to the truth, or else the nearest that is affordable."""
    jobs, errors = len(model.durations), dict[Grid, float]()
    look_ups = {grid: look_ups_of(model._replace(grid=grid), jobs, model.total) for grid in grids}
    most = max(_MOST_PLAN_LOOK_UPS, _MOST_SLOWDOWN * min(look_ups.values()))
    for grid in sorted(grids, key=look_ups.__getitem__):
        trial = model._replace(grid=grid)
        if look_ups[grid] <= most and not (
            errors and _look_ups(trial, samples) > _MOST_CHECK_LOOK_UPS
        ):
            errors[grid] = _difference(model, samples, _counts(trial, samples), truth)
            if errors[grid] <= _WANTED_ERROR:
                break
    nearest = min(errors, key=errors.__getitem__)
    return nearest, errors[nearest]


def _look_ups(model: Model, samples: Sequence[Floats]) -> float:
    return sum(look_ups_of(model, len(stops) - 1, stops[-1]) for stops in samples)


def _counts(model: Model, samples: Sequence[Floats]) -> Floats:
    return np.array([counts_of(model, stops)[: _REWORK + 1] for stops in samples])


def _difference(model: Model, samples: Sequence[Floats], rough: Floats, fine: Floats) -> float:
    """The largest relative change of a plan's maintenance time, maintenance cost, rework or total.

    A sample may cover only a share of the processing time. Its figures are divided by that share
    where they must stand for a whole plan.
    """
    shares = np.array([stops[-1] for stops in samples]) / model.total
    inspections = [len(stops) - 2 for stops in samples]
    time, cost = model.work @ np.vstack([inspections, fine[:, _EVENTS].T + _NO_EVENT])
    rework = fine[:, _REWORK] + _NO_EVENT * model.total
    gaps, event_work = rough - fine, model.work[:, 1:]  # The number of inspections is exact.
    changes = abs(np.vstack([event_work @ gaps[:, _EVENTS].T, gaps[:, _REWORK]]))
    time_change, cost_change, rework_change = changes

    # If any plan is late, another may be only just late, and pay for every error in its time.
    lateness = (time + rework + time_change + rework_change) / shares - model.slack
    price = model.tardiness_cost if lateness.max() > 0 else 0.0
    outlay = cost + model.rework_cost * rework
    cheapest = (outlay / shares + price * lateness.clip(0)).min()
    total = np.maximum(outlay, cheapest * shares)
    total_change = (
        cost_change + model.rework_cost * rework_change + price * (time_change + rework_change)
    )
    changes, sizes = np.vstack([changes, total_change]), np.array([time, cost, rework, total])
    return float((changes[changes > 0] / np.maximum(sizes, changes)[changes > 0]).max(initial=0))
