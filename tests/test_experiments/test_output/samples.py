"""A chart of each type, with names of any kind."""

import numpy as np

from experiments.output.charts.types import (
    Bars,
    Boxes,
    HeatMap,
    Parallel,
    ProbabilityPlot,
    StopChart,
    Task,
    Tornado,
)
from genetic import Gantt, Grid, Plot, Series

SHORT = "P{}"
LONG = "High-pressure boiler feedwater pump, north hall, unit {}"
CHINESE = "北厂房高压锅炉给水泵驱动端轴承第{}号"


def names(pattern, count):
    return [pattern.format(number) for number in range(count)]


def titles(pattern):
    name = pattern.format("")
    return {"title": f"Response to {name} and {name}", "x_label": name, "y_label": name}


def grid(pattern, rows=25, columns=52):
    return Grid(
        **titles(pattern),
        rows=names(pattern, rows),
        columns=names(pattern, columns),
        cells=np.random.default_rng(0).choice(3, (rows, columns), p=[0.8, 0.1, 0.1]),
        categories=["none", *names(pattern, 2)],
    )


def gantt(pattern, rows=60):
    ends = np.arange(rows) * 3.0
    moments = {"moments": [20, 70], "moment_label": pattern.format("")}
    return Gantt(
        **titles(pattern), rows=names(pattern, rows), starts=ends, ends=ends + 3, **moments
    )


def stop(pattern, jobs=60, teams=1):
    """Every fifth job takes no time."""
    tasks, ends = [], [0.0] * teams
    for number, name in enumerate(names(pattern, jobs)):
        lane, start = number % teams, ends[number % teams]
        ends[lane] += number * 7 % 5
        tasks.append(Task(lane, name, number % 2, start, ends[lane]))
    lanes, actions = names(pattern, teams + 1), names(pattern, 2)
    return StopChart(**titles(pattern), lanes=lanes, actions=actions, tasks=tasks)


def plot(pattern, places=52, curves=2):
    series = [
        Series(label=name, x=names(pattern, places), y=np.arange(places) * (n + 1.0))
        for n, name in enumerate(names(pattern, curves))
    ]
    return Plot(**titles(pattern), series=series)


def parallel(pattern):
    values = np.random.default_rng(0).random((20, 5))
    return Parallel(
        title="Front",
        axes=names(pattern, 5),
        maximised=[False] * 5,
        values=values,
        highlight=values[0],
        highlight_label="this plan",
    )


def boxes(pattern):
    title = titles(pattern) | {"y_label": ""}
    return Boxes(**title, rows=names(pattern, 6), values=[[145_087, 146_000, 150_250]] * 6)


def bars(pattern):
    return Bars(title="Shares", rows=names(pattern, 6), values=range(6), faint=[False] * 6)


def heat(pattern, rows=4, columns=10):
    values = 145_087 + 1000 * np.random.default_rng(0).random((rows, columns))
    values[0, 0] = np.nan
    return HeatMap(
        **titles(pattern) | {"y_label": ""},
        rows=names(pattern, rows),
        columns=names(pattern, columns),
        values=values,
    )


def tornado(pattern):
    return Tornado(
        title="Tornado",
        base=100,
        rows=names(pattern, 3),
        ends=[[50, 180], [90, 120], [100, 100]],
        labels=[names(pattern, 2)] * 3,
        alerts=[f"infeasible at {pattern.format(9)}", "", ""],
    )


def paper(pattern):
    ages = np.geomspace(100, 9000, 20)
    hazards = (ages / 4000) ** 2
    return ProbabilityPlot(
        **titles(pattern),
        paper="weibull",
        points=Series(label="records", x=ages, y=hazards),
        curves=[Series(label="weibull", x=ages, y=hazards)],
        bounds=[hazards, ages / 1.2, ages * 1.2],
        span=[0.001, 5],
    )


def many_bars(pattern, count=60):
    series = [
        Series(label=name, x=names(pattern, count), y=np.linspace(0, 1, count), style="bars")
        for name in names(pattern, 2)
    ]
    return Plot(**titles(pattern), series=series)


def billions(pattern):
    return Plot(**titles(pattern), series=[Series(x=[1, 2], y=[1e10, 4e10])])


def scenarios(pattern):
    return plot(pattern, places=12)


def curves(pattern):
    return plot(pattern, places=3, curves=20)


def large_heat(pattern):
    return heat(pattern, rows=12, columns=14)


def small_stop(pattern):
    return stop(pattern, jobs=9, teams=3)


EVERY_TYPE = (
    *(grid, gantt, stop, small_stop, plot, scenarios, curves, parallel),
    *(boxes, bars, heat, large_heat, tornado, paper, billions),
)
