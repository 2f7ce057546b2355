"""A plan as jobs: who does each, and when."""

from collections.abc import Iterator
from dataclasses import replace

import numpy as np

from genetic import Ints, Job
from problems.common.schedules import Schedule
from problems.selective_maintenance.model import Model
from problems.selective_maintenance.parameters import SelectiveMaintenanceParameters
from problems.selective_maintenance.stops import Stops


def jobs_of(
    given: SelectiveMaintenanceParameters,
    model: Model,
    stops: Stops,
    schedule: Schedule,
    plan: Ints,
) -> Iterator[Job]:
    """Break by break, and in each crew by crew and team by team."""
    crews = [None, *(crew.name for crew in given.crews)]
    for stop in range(plan.shape[1]):
        for crew, name in enumerate(crews):
            own = stops.jobs[stops.first_job[crew] : stops.first_job[crew + 1]]
            own = own[plan[own["component"], stop] == own["action"]]
            turns = _dealt(own["duration"].tolist(), int(stops.teams[crew]))
            for index in np.argsort([team for team, _, _ in turns], kind="stable"):
                component, action, _ = own[index].tolist()
                job = schedule.job(plan, component, stop, float(model.cost[component, action]))
                team, start, end = turns[index]
                yield replace(job, crew=name, team=team + 1, start=start, end=end)


def _dealt(durations: list[float], teams: int) -> list[tuple[int, float, float]]:
    """Each action's team, start and end, just as `crew_time` deals them."""
    ends, turns = [0.0] * min(teams, len(durations)), []
    for number, duration in enumerate(durations):
        team = number if number < teams else ends.index(min(ends))
        turns.append((team, ends[team], ends[team] + duration))
        ends[team] += duration
    return turns
