"""Cycles played out visit by visit, straight from the rules."""

import numpy as np
from numpy.random import Generator

from genetic import InputError, Metrics
from genetic.goals import Floats
from problems.opportunistic_inspection.parameters import OpportunisticInspectionParameters

_MOST_VISITS = 1_000_000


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
    default_ahead = rng.random(cycles) < unit.default_probability
    length, looks, ending = np.zeros(cycles), np.zeros(cycles), np.zeros(cycles, int)
    running = np.arange(cycles)
    for visit in range(1, _MOST_VISITS):
        now = visit * step
        seized = opportunity[running] < now
        length[running[seized]], ending[running[seized]] = opportunity[running[seized]], 2
        running = running[~seized]
        inspecting = visit <= inspections and visit < replace_at
        failed = failure[running] <= now
        called = failed | (inspecting & (defect[running] <= now)) | (visit == replace_at)
        prevented = called & default_ahead[running] & (visit < replace_at)
        default_ahead[running[prevented]] = False
        done = called & ~prevented
        looks[running] += inspecting & ~(done & failed)
        length[running[done]], ending[running[done]] = now, failed[done]
        running = running[~done]
        if not len(running):
            break
    else:
        raise InputError(f"a cycle lasts over {_MOST_VISITS:,} visits, too long to simulate")

    down = np.maximum(length - failure, 0)
    price = np.array([costs.preventive, costs.corrective, costs.opportunistic])[ending]
    cost = price + costs.inspection * looks + costs.downtime * down

    def rate(amounts: Floats) -> Floats:
        """Values with the mean and, to first order, the variance of a ratio of two means."""
        ratio = np.sum(amounts) / length.sum()
        return np.asarray(ratio + (amounts - ratio * length) / length.mean())

    return {
        "cost_rate": rate(cost),
        "unavailability": rate(down),
        "preventive_share": ending == 0,
        "corrective_share": ending == 1,
        "opportunistic_share": ending == 2,
        "cycle_length": length,
    }
