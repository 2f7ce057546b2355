"""A schedule, and how likely the machine is to be defective along it."""

import numpy as np

from genetic import Gantt, Ints, Plot, Series
from problems.job_inspection.model import LOOK_UP_SECONDS, Model, counts_of, look_ups_of, stops_of

_MOST_POINTS, _FEWEST_POINTS = 300, 10
"""On the defect chart. More would not show, and fewer would not make a curve."""
_SECONDS = 1.0
"""The time to spend on that chart. Each point takes an evaluation, so a fine grid gets fewer."""


def gantt_chart(model: Model, names: list[str], order: Ints, cuts: Ints) -> Gantt:
    """The jobs and inspections, in processing time."""
    ends = model.durations[order].cumsum()
    return Gantt(
        title="Schedule",
        x_label="processing time",
        rows=[names[job] for job in order],
        starts=ends - model.durations[order],
        ends=ends,
        moments=ends[:-1][cuts == 1],
        moment_label="inspection",
    )


def defect_chart(model: Model, order: Ints, cuts: Ints) -> Plot:
    """The chance of being defective over time. Each point evaluates the plan as if it ended there."""
    stops = stops_of(model, order, cuts)
    drawn = stops[: _MOST_POINTS + 1]
    seconds = LOOK_UP_SECONDS * look_ups_of(model, len(drawn) - 1, drawn[-1])
    points = int(np.clip(_SECONDS / seconds, _FEWEST_POINTS, _MOST_POINTS))
    drawn = stops[: points + 1]
    times, chances = [], []
    for stop in range(1, len(drawn)):
        start, end = drawn[stop - 1 : stop + 1]
        times.append(start)
        chances.append(0.0)
        for time in np.linspace(start, end, 2 + int(points * (end - start) / drawn[-1]))[1:]:
            times.append(time)
            chances.append(np.clip(counts_of(model, np.append(drawn[:stop], time)).defective, 0, 1))
    partial = f", up to inspection {points}" if len(drawn) < len(stops) else ""
    return Plot(
        title=f"Defect probability{partial}",
        x_label="processing time",
        y_label="chance of being defective",
        series=[Series(x=times, y=chances)],
    )
