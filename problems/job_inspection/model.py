"""From a plan to its expected times and costs."""

import math
from typing import NamedTuple

import numpy as np

from genetic.goals import Floats, Ints
from problems.compiled import helper, inlined, kernel
from problems.fields import Work
from problems.job_inspection.curves import Curves, tabulate
from problems.job_inspection.parameters import JobInspectionParameters
from problems.job_inspection.renewals import by_recursion, on_grid
from problems.lifetimes import Exponential

OBJECTIVES = ("total_cost", "makespan", "maintenance_cost", "rework_time")
FIGURES = (
    *OBJECTIVES,
    "tardiness",
    "inspections",
    "preventives",
    "repairs",
    "correctives",
    "defective_at_end",
)
INSPECTIONS, DEFECTIVE = FIGURES.index("inspections"), FIGURES.index("defective_at_end")

_GRID_ERROR = 1e-4
"""The share of the total cost by which halving the cells may still change it."""
_CELLS_A_JOB = 60
"""The finest grid, whose evaluation takes time with the square of this."""


class Model(NamedTuple):
    """The parameters as kernels take them."""

    durations: Floats
    curves: Curves
    work: Floats
    """Duration and cost (rows) of an inspection, a preventive, a repair and a corrective."""
    due_date: float
    tardiness_cost: float
    rework_cost: float
    max_inspections: int
    limited: bool
    mean_delay: float
    cell: float
    """The widest cell of the grid, or 0 where the recursion is exact."""
    grid_error: float


def build_model(parameters: JobInspectionParameters) -> Model:
    """Lay the parameters out. If a grid is needed, refine it until sample plans have settled."""
    limited, delay = parameters.max_repairs is not None, parameters.delay
    exact = isinstance(delay, Exponential) and not limited
    works = (
        parameters.inspection,
        parameters.preventive,
        parameters.repair,
        parameters.corrective or Work(),
    )
    durations = np.array([job.duration for job in parameters.jobs], float)
    most = parameters.max_inspections
    model = Model(
        durations=durations,
        curves=tabulate(parameters, with_spells=not exact),
        work=np.array([[work.duration for work in works], [work.cost for work in works]], float),
        due_date=float(parameters.due_date),
        tardiness_cost=float(parameters.tardiness_cost),
        rework_cost=float(parameters.rework.cost if parameters.rework else 0),
        max_inspections=len(durations) if most is None else most,
        limited=limited,
        mean_delay=float(delay.mean) if isinstance(delay, Exponential) else 1.0,
        cell=0.0,
        grid_error=0.0,
    )
    if exact:
        return model
    early, late = map(parameters.defect.age_at_hazard, (0.2, 1.5))
    spread = late - early if early < durations.sum() else math.inf
    finest = durations.sum() / (_CELLS_A_JOB * max(20, len(durations)))
    model = model._replace(cell=float(max(min(spread, durations.sum() / 4), 2 * finest)))
    orders = np.tile(np.arange(len(durations)), (5, 1))
    cuts = (orders[:, 1:] % np.array([[1], [2], [3], [5], [len(durations)]]) == 0).astype(np.int64)
    coarse = evaluate(model, orders, cuts)
    while True:
        fine = evaluate(model._replace(cell=model.cell / 2), orders, cuts)
        # Any plan might be just late, and so pay for every error in its time.
        late_cost = model.tardiness_cost * abs(fine - coarse)[:, [1, 3]].sum(axis=1)
        error = ((late_cost + abs(fine - coarse)[:, 2]) / (fine[:, 0].min() or 1.0)).max()
        error = max(error, abs(fine[:, 1] / coarse[:, 1] - 1).max())
        if error <= _GRID_ERROR or model.cell / 2 < 2 * finest:
            return model._replace(grid_error=float(error))
        model, coarse = model._replace(cell=model.cell / 2), fine


def new_room(model: Model) -> Floats:
    """Scratch space for one evaluation at a time. Its last row holds the stops."""
    cells = math.ceil(model.curves.longest / model.cell) if model.cell else 0
    return np.zeros((6, 2 * (cells + len(model.durations)) + 4))


def evaluate(model: Model, orders: Ints, cuts: Ints) -> Floats:
    """A row of `FIGURES` for each plan."""
    figures = np.empty((len(orders), len(FIGURES)))
    _evaluate(
        model, np.ascontiguousarray(orders), np.ascontiguousarray(cuts), new_room(model), figures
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
            stops[count] = max(time, stops[count - 1] * (1 + 1e-12))
            count += 1
    return count


@helper
def figures_of(model: Model, stops: Floats, count: int, room: Floats, figures: Floats) -> None:
    """Fill in the `FIGURES` of the plan with these stops."""
    found = repairs = correctives = rework = defective = 0.0
    if model.cell == 0:
        found, repairs, _, _, defective = by_recursion(
            model.curves, model.mean_delay, stops, count, room
        )
    else:
        for split in range(1, 3):  # The error goes with the square of the cell, so it cancels.
            counts = on_grid(model.curves, model.limited, stops, count, model.cell, split, room)
            weight = -1 / 3 if split == 1 else 4 / 3
            found += weight * counts[0]
            repairs += weight * counts[1]
            correctives += weight * counts[2]
            rework += weight * counts[3]
            defective += weight * counts[4]
    figures[5], figures[6], figures[7], figures[8] = count - 2, found, repairs, correctives
    makespan, maintenance, rework = stops[count - 1], 0.0, max(rework, 0.0)
    for work in range(4):
        figures[5 + work] = max(figures[5 + work], 0.0)
        makespan += model.work[0, work] * figures[5 + work]
        maintenance += model.work[1, work] * figures[5 + work]
    tardiness = max(0.0, makespan + rework - model.due_date)
    figures[0] = model.tardiness_cost * tardiness + maintenance + model.rework_cost * rework
    figures[1], figures[2], figures[3], figures[4] = makespan, maintenance, rework, tardiness
    figures[9] = min(max(defective, 0.0), 1.0)


@kernel
def _evaluate(model: Model, orders: Ints, cuts: Ints, room: Floats, figures: Floats) -> None:
    for plan in range(len(orders)):
        count = find_stops(model, orders[plan], cuts[plan], room[5])
        figures_of(model, room[5], count, room, figures[plan])
