"""From a plan to its expected times and costs.

A plan is an `order` of the jobs, and `cuts`, which say after which of them to inspect. Its stops are
the processing times of the start, the inspections and the end. A stretch runs from one to the next.
"""

import math
from typing import NamedTuple

import numpy as np

from genetic import TIE, Floats, Ints
from problems.fields import Work
from problems.job_inspection.numerics.curves import longest_spell
from problems.job_inspection.numerics.grid import Grid, most_cells
from problems.job_inspection.numerics.renewals import WORKSPACE_ROWS, Counts, by_recursion, on_grid
from problems.job_inspection.numerics.splines import Spline
from problems.job_inspection.parameters import JobInspectionParameters
from problems.kernels.compiling import helper, inlined, kernel
from problems.lifetimes import Exponential

OBJECTIVES = ("total_cost", "makespan", "maintenance_cost", "rework_time")
TOTAL_COST = OBJECTIVES.index("total_cost")
FIGURES = (
    *OBJECTIVES,
    "tardiness",
    "inspections",
    "preventives",
    "repairs",
    "correctives",
    "defective_at_end",
)
DURATION, COST = range(2)
"""The rows of `Model.work`."""
STOPS = WORKSPACE_ROWS
"""The row of the workspace that holds a plan's stops. Those before it are the quadrature's."""
LOOK_UP_SECONDS = 6e-9
"""A rough time to read one value from a table."""
_LOOK_UPS_A_CELL = 8
"""A cell's own share of the time, apart from summing over the renewals before it."""
_WHOLE, _HALVED = 1, 2
"""A plan is evaluated twice: with each cell whole, and with each split in two."""
_CELLS_IN_BOTH, _PAIRS_IN_BOTH = _WHOLE + _HALVED, _WHOLE**2 + _HALVED**2
"""The cells, and the pairs of cells, of both evaluations, as multiples of those of the first."""
_CROWDING = 0.25
"""Narrowing cells crowd at the ends of a stretch, so about this share of one more is within reach."""
_SPARE_SHARE, _SPARE_COLUMNS = 1e-6, 4
"""A workspace is a little larger than the bound on cells, for rounding and for the last edge."""


class Model(NamedTuple):
    """The parameters as kernels take them."""

    durations: Floats
    total: float
    """All the processing time."""
    slack: float
    """The time that the due date leaves for maintenance and rework."""
    work: Floats
    """Duration and cost (rows) of an inspection, a preventive, a repair and a corrective."""
    tardiness_cost: float
    rework_cost: float
    max_inspections: int
    limited: bool
    """Whether there is a `max_repairs`."""
    mean_delay: float
    """NaN unless the delay is exponential."""
    longest_spell: float
    defect: Spline
    spell: Spline
    grid: Grid


def lay_out(machine: JobInspectionParameters, defect: Spline) -> Model:
    """The model for the exact recursion. Any other needs its own `spell` and `grid`."""
    works = machine.inspection, machine.preventive, machine.repair, machine.corrective or Work()
    durations = np.array([job.duration for job in machine.jobs], float)
    most, delay = machine.max_inspections, machine.delay
    return Model(
        durations=durations,
        total=math.fsum(durations),
        slack=machine.slack,
        work=np.array([[work.duration for work in works], [work.cost for work in works]], float),
        tardiness_cost=float(machine.tardiness_cost),
        rework_cost=float(machine.rework.cost if machine.rework else 0),
        max_inspections=len(durations) if most is None else most,
        limited=machine.max_repairs is not None,
        mean_delay=float(delay.mean) if isinstance(delay, Exponential) else math.nan,
        longest_spell=longest_spell(machine),
        defect=defect,
        spell=defect,
        grid=Grid(0.0),
    )


def look_ups_of(model: Model, stretches: int, length: float) -> float:
    """About how many look-ups a plan takes, at most, with so many stretches in this length."""

    def share(reach: float) -> float:
        """The share of the plan that a cell looks back over. On average only half lies behind it."""
        crowding = _CROWDING / stretches if model.grid.first < math.inf else 0
        return min(0.5, reach / length + crowding)

    if not model.grid.widest:
        return stretches * (_LOOK_UPS_A_CELL + stretches * share(model.defect.top))
    cells = most_cells(model.grid, stretches, length)
    if not model.limited:
        return _CELLS_IN_BOTH * cells * (_LOOK_UPS_A_CELL + stretches * share(model.defect.top))
    reach = share(model.defect.top) + share(min(model.longest_spell, length / stretches)) / 2
    return cells * (_CELLS_IN_BOTH * _LOOK_UPS_A_CELL + _PAIRS_IN_BOTH * cells * reach)


def new_workspace(model: Model) -> Floats:
    """For one evaluation at a time, with a column for each halved cell and a few to spare."""
    jobs = len(model.durations)
    cells = most_cells(model.grid, jobs, model.total) if model.grid.widest else jobs
    columns = math.ceil(_HALVED * cells * (1 + _SPARE_SHARE)) + _SPARE_COLUMNS
    return np.zeros((STOPS + 1, columns))


def stops_of(model: Model, order: Ints, cuts: Ints) -> Floats:
    """0, the processing time before each inspection, and the end."""
    ends = model.durations[order].cumsum()
    return np.unique(np.concatenate([[0], ends[:-1][cuts == 1], ends[-1:]]))


def counts_of(model: Model, stops: Floats) -> Counts:
    """The expected events up to the last of some stops."""
    return _counts_of(model, stops, new_workspace(model))


def evaluate(model: Model, orders: Ints, cuts: Ints) -> Floats:
    """A row of `FIGURES` for each plan."""
    figures = np.empty((len(orders), len(FIGURES)))
    _evaluate(
        model,
        np.ascontiguousarray(orders),
        np.ascontiguousarray(cuts),
        new_workspace(model),
        figures,
    )
    return figures


@inlined
def find_stops(model: Model, order: Ints, cuts: Ints, stops: Floats) -> int:
    """Fill in 0, the processing time before each inspection, and the end. Gives their number."""
    count, time = 1, 0.0
    stops[0] = 0.0
    for place in range(len(order)):
        time += model.durations[order[place]]
        if place == len(order) - 1 or cuts[place]:
            # Even a job so short that rounding loses it leaves a stretch of some length.
            stops[count] = max(time, stops[count - 1] * (1 + TIE))
            count += 1
    return count


@helper
def _counts(model: Model, stops: Floats, count: int, workspace: Floats) -> Counts:
    if model.grid.widest == 0:
        return by_recursion(model.defect, model.mean_delay, stops, count, workspace)
    found = repairs = correctives = rework = defective = 0.0
    # Richardson's extrapolation from whole and halved cells, since the error goes with their square.
    for split in range(_WHOLE, _HALVED + 1):
        counts = on_grid(
            model.defect,
            model.spell,
            model.longest_spell,
            model.limited,
            model.grid,
            split,
            stops,
            count,
            workspace,
        )
        weight = -1 / 3 if split == _WHOLE else 4 / 3
        found += weight * counts.preventives
        repairs += weight * counts.repairs
        correctives += weight * counts.correctives
        rework += weight * counts.rework
        defective += weight * counts.defective
    return Counts(found, repairs, correctives, rework, defective)


@inlined
def figures_of(model: Model, stops: Floats, count: int, workspace: Floats, figures: Floats) -> None:
    """Fill in the `FIGURES` of the plan with these stops."""
    counts = _counts(model, stops, count, workspace)
    # Extrapolation may leave a figure just outside its range.
    inspections, preventives = max(count - 2.0, 0.0), max(counts.preventives, 0.0)
    repairs, correctives = max(counts.repairs, 0.0), max(counts.correctives, 0.0)
    rework, defective = max(counts.rework, 0.0), min(max(counts.defective, 0.0), 1.0)
    works = inspections, preventives, repairs, correctives
    stopped = maintenance = 0.0
    for work, times in enumerate(works):
        stopped += model.work[DURATION, work] * times
        maintenance += model.work[COST, work] * times
    tardiness = max(0.0, stopped + rework - model.slack)
    total = model.tardiness_cost * tardiness + maintenance + model.rework_cost * rework
    objectives = total, model.total + stopped, maintenance, rework
    for column, figure in enumerate((*objectives, tardiness, *works, defective)):
        figures[column] = figure


@kernel
def _counts_of(model: Model, stops: Floats, workspace: Floats) -> Counts:
    return _counts(model, stops, len(stops), workspace)


@kernel
def _evaluate(model: Model, orders: Ints, cuts: Ints, workspace: Floats, figures: Floats) -> None:
    for plan in range(len(orders)):
        count = find_stops(model, orders[plan], cuts[plan], workspace[STOPS])
        figures_of(model, workspace[STOPS], count, workspace, figures[plan])
