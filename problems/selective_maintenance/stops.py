"""How long a break lasts when crews work side by side, and what the stop itself takes."""

from typing import Any, NamedTuple

import numpy as np

from genetic import Floats, Ints
from problems.kernels.compiling import helper, kernel
from problems.selective_maintenance.model import Model
from problems.selective_maintenance.parameters import SelectiveMaintenanceParameters

_JOB = np.dtype([("component", np.int64), ("action", np.int64), ("duration", np.float64)])


class Stops(NamedTuple):
    """Crew 0 is the team of the actions that name none."""

    crew: Ints
    """By component and action."""
    teams: Ints
    jobs: Any
    """Every action, crew by crew and longest first."""
    first_job: Ints
    """Where each crew's start, and then where the last one's end."""
    duration: Floats
    """By break, like `cost`: what it takes if anything is done in it."""
    cost: Floats

    def matter(self) -> bool:
        """Whether a break is more than the sum of its actions."""
        return bool(len(self.teams) > 1 or self.duration.any() or self.cost.any())


def build_stops(parameters: SelectiveMaintenanceParameters, model: Model) -> Stops:
    """Lay the crews and the breaks out for the kernels."""
    numbers = {crew.name: number for number, crew in enumerate(parameters.crews, 1)}
    crew = np.zeros(model.cost.shape, np.int64)
    for row, own in enumerate(parameters.actions_by_component() if numbers else ()):
        crew[row, 1 : 1 + len(own)] = [numbers.get(action.crew or "", 0) for action in own]
    offered = np.arange(len(crew.T)) < model.choices[:, None]
    offered[:, 0] = False
    cells = offered.nonzero()
    order = np.lexsort((-model.duration[cells], crew[cells]))
    jobs = np.empty(len(order), _JOB)
    (jobs["component"], jobs["action"]), jobs["duration"] = cells, model.duration[cells]
    return Stops(
        crew=crew,
        teams=np.array([1, *(each.teams for each in parameters.crews)]),
        jobs=jobs[order],
        first_job=crew[cells][order].searchsorted(np.arange(len(numbers) + 2)),
        duration=np.array([each.stop_duration for each in parameters.breaks], float),
        cost=np.array([each.stop_cost for each in parameters.breaks], float),
    )


@helper
def crew_time(stops: Stops, plan: Ints, crew: int, stop: int, ends: Floats) -> float:
    """Deal a crew's actions to whichever team is free first. `ends` has room for each team's end."""
    busy, last = 0, 0.0
    for number in range(stops.first_job[crew], stops.first_job[crew + 1]):
        job = stops.jobs[number]
        if plan[job["component"], stop] != job["action"]:
            continue
        team = 0
        if busy < stops.teams[crew]:
            team, ends[busy], busy = busy, 0.0, busy + 1
        else:
            for other in range(1, busy):
                team = other if ends[other] < ends[team] else team
        ends[team] += job["duration"]
        last = max(last, ends[team])
    return last


def measure_stops(stops: Stops, plans: Ints) -> tuple[Floats, Floats]:
    """The length of each break, and the cost of its stop, by plan."""
    work = np.zeros((len(plans), plans.shape[2]))
    _fill_work(stops, plans, np.empty(stops.teams.max()), work)
    stopped = plans.any(axis=1)
    return work + stopped * stops.duration, stopped * stops.cost


@kernel
def _fill_work(stops: Stops, plans: Ints, ends: Floats, work: Floats) -> None:
    for plan in range(len(plans)):
        for stop in range(plans.shape[2]):
            for crew in range(len(stops.teams)):
                time = crew_time(stops, plans[plan], crew, stop, ends)
                work[plan, stop] = max(work[plan, stop], time)
