"""A schedule, and how likely the machine is to be defective along it."""

import numpy as np

from genetic import Gantt, Plot, Series
from genetic.goals import Ints
from problems.job_inspection.model import DEFECTIVE, Model, evaluate

_POINTS = 300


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
    """Each point is the end of the same plan, cut short."""
    ends = model.durations[order].cumsum()
    stops = np.concatenate([[0], ends[:-1][cuts == 1], ends[-1:]])
    times, chances = [], []
    for stop in range(1, min(len(stops), _POINTS)):
        start, end = stops[stop - 1 : stop + 1]
        times.append(start)
        chances.append(0.0)
        points = 1 + int(_POINTS * (end - start) / ends[-1])
        for time in np.linspace(start, end, points + 1)[1:]:
            shorter = model._replace(durations=np.diff(stops[:stop], append=time))
            figures = evaluate(shorter, np.arange(stop)[None], np.ones((1, stop - 1), np.int64))
            times.append(time)
            chances.append(figures[0, DEFECTIVE])
    return Plot(
        title="Defect probability",
        x_label="processing time",
        y_label="chance of being defective",
        series=[Series(x=times, y=chances)],
    )
