"""Cycles played out, straight from the rules. It shares no formula with the evaluator."""

import numpy as np
from numpy.random import Generator

from genetic import Floats, Metrics
from problems.opportunistic_inspection.parameters import OpportunisticInspectionParameters

_PREVENTIVE, _CORRECTIVE, _OPPORTUNISTIC = range(3)
"""The ways in which a cycle can end."""


def simulate(
    unit: OpportunisticInspectionParameters,
    inspections: float,
    window_opens: float,
    replace_at: float,
    cycles: int,
    rng: Generator,
) -> Metrics:
    """A history is one cycle. The policy's numbers may be infinite."""
    costs, step = unit.costs, unit.visit_interval
    defect = unit.defect.sample(cycles, rng)
    failure = defect + unit.delay.sample(cycles, rng)
    wait = rng.exponential(1 / unit.opportunity_rate, cycles) if unit.opportunity_rate else np.inf
    opportunity = np.broadcast_to(window_opens * step + wait, cycles)
    defective_at, failed_at = (np.maximum(np.ceil(time / step), 1) for time in (defect, failure))

    def next_call(earliest: Floats) -> Floats:
        """The first visit from `earliest` on that calls for a replacement."""
        seen = np.maximum(defective_at, earliest)
        seen = np.where(seen <= inspections, seen, np.maximum(failed_at, earliest))
        return np.minimum(seen, replace_at)

    visit = next_call(np.ones(cycles))
    prevented = (rng.random(cycles) < unit.default_probability) & (visit < replace_at)
    visit = np.where(prevented, next_call(visit + 1), visit)
    seized, failed = opportunity < visit * step, failed_at <= visit
    length = np.where(seized, opportunity, visit * step)
    ending = np.where(seized, _OPPORTUNISTIC, np.where(failed, _CORRECTIVE, _PREVENTIVE))
    inspected = np.minimum(visit - failed, min(inspections, replace_at - 1))

    down = np.maximum(length - failure, 0)
    price = np.array([costs.preventive, costs.corrective, costs.opportunistic])[ending]
    cost = price + costs.inspection * inspected + costs.downtime * down

    def rate(amounts: Floats) -> Floats:
        """Values with the mean and, to first order, the variance of a ratio of two means."""
        ratio = np.sum(amounts) / length.sum()
        return np.asarray(ratio + (amounts - ratio * length) / length.mean())

    return {
        "cost_rate": rate(cost),
        "unavailability": rate(down),
        "preventive_share": ending == _PREVENTIVE,
        "corrective_share": ending == _CORRECTIVE,
        "opportunistic_share": ending == _OPPORTUNISTIC,
        "cycle_length": length,
    }
