"""Event by event, straight from the rules. It shares no formula with the evaluator."""

import numpy as np
from numpy.random import Generator

from genetic import InputError, Ints, Metrics
from problems.fields import Work
from problems.job_inspection.parameters import JobInspectionParameters

_MOST_EVENTS = 100_000
"""In one job. Each takes a pass in Python, so very short lives would keep it going for ever."""


def simulate(
    machine: JobInspectionParameters,
    order: Ints,
    cuts: Ints,
    late: bool,
    histories: int,
    rng: Generator,
) -> Metrics:
    """Each history's figures.

    `late` says whether the expected finish is after the due date. If so, each history's `total_cost`
    is charged for its overrun, even a negative one, so that the mean is the model's total cost.
    """
    stopped, cost, rework = np.zeros((3, histories))
    defective, repairs = np.zeros(histories, bool), np.zeros(histories, int)
    until_event = machine.defect.sample(histories, rng)
    limit = np.inf if machine.max_repairs is None else machine.max_repairs

    def charge(which: Ints | slice, work: Work) -> None:
        stopped[which] += work.duration
        cost[which] += work.cost

    def replace(which: Ints, work: Work) -> None:
        charge(which, work)
        defective[which], repairs[which] = False, 0
        until_event[which] = machine.defect.sample(len(which), rng)

    def process(duration: float) -> None:
        running, left = np.arange(histories), np.full(histories, duration)
        for _ in range(_MOST_EVENTS):
            step = np.minimum(left, until_event[running])
            if machine.rework:
                rework[running] += (
                    step * defective[running] * np.take(machine.rework.factors, repairs[running])
                )
            until_event[running] -= step
            running, left = running[step < left], (left - step)[step < left]
            if not len(running):
                return
            worn_out = defective[running] & (repairs[running] >= limit)
            replace(running[worn_out], machine.corrective or Work())
            others = running[~worn_out]
            charge(others[defective[others]], machine.repair)
            repairs[others] += defective[others]
            defective[others] = True
            until_event[others] = machine.delay.sample(len(others), rng)
        raise InputError(f"a job has over {_MOST_EVENTS:,} failures, too many to simulate")

    for job, inspected in zip(order, [False, *cuts], strict=True):
        if inspected:
            charge(slice(None), machine.inspection)
            replace(np.flatnonzero(defective), machine.preventive)
        process(float(machine.jobs[job].duration))

    overrun = stopped + rework - machine.slack
    outlay = cost + rework * (machine.rework.cost if machine.rework else 0)
    return {
        "total_cost": outlay + machine.tardiness_cost * overrun * late,
        "makespan": stopped + sum(job.duration for job in machine.jobs),
        "maintenance_cost": cost,
        "rework_time": rework,
        "lateness": np.maximum(overrun, 0),
        "late_probability": overrun > 0,
        "realised_cost": outlay + machine.tardiness_cost * np.maximum(overrun, 0),
    }
