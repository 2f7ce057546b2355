"""What a plan that is made anew must tell the crews: what has failed, and what has changed."""

from collections.abc import Sequence

import numpy as np

from genetic import Ints, Table
from problems.common.schedules import Schedule


def failures_table(schedule: Schedule, working: Sequence[bool], plan: Ints) -> Table:
    """The components that are down at the start, each with its first job."""
    rows = []
    for component in np.flatnonzero(np.logical_not(working)).tolist():
        restart = "nothing: it stays down"
        if stops := np.flatnonzero(plan[component]).tolist():
            action = schedule.actions[component][plan[component, stops[0]]]
            restart = f"{action} in {schedule.periods.label(stops[0])}"
        rows.append([schedule.names[component], restart])
    return Table(title="Failed components", columns=["component", "restarted by"], rows=rows)


def changes_table(schedule: Schedule, previous: Ints, plan: Ints) -> Table:
    """The cells that differ, in order of time. `previous` is empty if there is none."""
    rows, ticks = [], schedule.periods.ticks()
    for stop, component in np.argwhere((plan != previous).T).tolist() if previous.size else ():
        actions = (schedule.actions[component][each[component, stop]] for each in (previous, plan))
        rows.append([ticks[stop], schedule.names[component], *actions])
    columns = ["break", "component", "was", "now"]
    return Table(title="Changes from the previous plan", columns=columns, rows=rows)
