"""The charts of a comparison on one problem."""

from collections.abc import Mapping
from typing import Any

import numpy as np

from experiments.output.charts.types import Boxes, HeatMap
from experiments.output.words import titled
from experiments.studies.compare.standings import Standings, finite
from experiments.studies.compare.statistics import quartiles
from experiments.studies.paging import heat_map, paged, retitled
from experiments.studies.store import Store
from genetic import Plot, Series
from genetic.contract.charts import Chart

MOST_DRAWN = 200
"""The most variants drawn for each problem. So many take about a minute."""
_CURVES_A_CHART, _BOXES_A_CHART = 20, 40
"""As many as can be told apart on one chart. The rest go on further charts."""
_MOST_BANDS = 8
"""With more curves on a chart, their bands of quartiles would cover one another, and are left out."""
_CURVE_POINTS, _CURVE_SPAN = 80, 1000
"""A convergence curve has enough points to look smooth, over the last three decades of the runs."""
_ROUNDING = 1e-9
"""Steps are raised by this share, so that rounding cannot hide an improvement that falls on one."""


def compare_charts(standings: Standings, manifest: Mapping[str, Any], store: Store) -> list[Chart]:
    """Variants that do not fit on one chart go on further ones, from the best down."""
    ranks = standings.ranks()
    shown = list(ranks)
    if len(shown) > _CURVES_A_CHART:
        shown = sorted(shown, key=lambda name: ranks[name].mean())[:MOST_DRAWN]
    by_time = _is_by_time(manifest)
    charts = paged(shown, _BOXES_A_CHART, lambda part: _boxes(standings, part))
    charts += paged(
        shown, _CURVES_A_CHART, lambda part: _convergence(standings, part, by_time, store)
    )
    charts += paged(shown, _CURVES_A_CHART, lambda part: _to_target(standings, part, by_time))
    charts += _heat(standings, manifest["grid"])
    return _named(charts, standings, manifest)


def result_charts(standings: Standings, manifest: Mapping[str, Any], store: Store) -> list[Chart]:
    """Only the boxes and the convergence, of a few variants."""
    shown = list(standings.runs)
    curves = _convergence(standings, shown, _is_by_time(manifest), store)
    return _named([*_boxes(standings, shown), *curves], standings, manifest)


def _is_by_time(manifest: Mapping[str, Any]) -> bool:
    return not (manifest["budget"] or {}).get("max_evaluations")


def _named(charts: list[Chart], standings: Standings, manifest: Mapping[str, Any]) -> list[Chart]:
    return retitled(charts, f": {standings.problem['name']}" * (len(manifest["problems"]) > 1))


def _axis(standings: Standings, name: str) -> str:
    return titled(name, standings.problem.get("units"))


def _boxes(standings: Standings, variants: list[str]) -> list[Boxes]:
    """The boxes have the quartiles of the table, among which runs without a plan rank last."""
    rows, values, boxes = [], [], []
    for name in variants:
        runs = standings.runs[name]
        values.append([run["score"] for run in runs if run["score"] is not None])
        absent = len(runs) - len(values[-1])
        rows.append(f"{name} ({absent} without a plan)" if absent else name)
        boxes.append([finite(standings.sign * each) for each in quartiles(standings.costs(name))])
    x_label = _axis(standings, standings.measure)
    return [Boxes(title="Results", x_label=x_label, rows=rows, values=values, quartiles=boxes)]


def _convergence(
    standings: Standings, variants: list[str], by_time: bool, store: Store
) -> list[Plot]:
    unit, sign = "seconds" if by_time else "evaluations", standings.problem["signs"][0]
    end = max(run[unit] for name in variants for run in standings.runs[name])
    if not end:
        return []
    start = end / _CURVE_SPAN if by_time else max(1, end / _CURVE_SPAN)
    steps, series = np.geomspace(start, end, _CURVE_POINTS), []
    banded = len(variants) <= _MOST_BANDS
    for name in variants:
        curves = []
        for run in standings.runs[name]:
            evaluations, seconds, values = np.reshape(store.outcome(run["key"]).history, (-1, 3)).T
            spent = seconds if by_time else evaluations
            costs = np.append(np.inf, sign * values)  # Infinite until the first feasible plan.
            curves.append(costs[np.searchsorted(spent, steps * (1 + _ROUNDING), "right")])
        low, middle, high = (list(map(finite, row)) for row in sign * quartiles(np.array(curves)))
        band = {"low": low, "high": high} if banded else {}
        drawn = name if middle[-1] is not None else f"{name} (median run has no plan)"
        series.append(Series(label=drawn, x=steps, y=middle, **band))
    y_label = (
        f"best {_axis(standings, standings.problem['objectives'][0])}: median"
        + " and quartiles" * banded
    )
    return [Plot(title="Convergence", x_label=unit, y_label=y_label, series=series, log_x=True)]


def _to_target(standings: Standings, variants: list[str], by_time: bool) -> list[Plot]:
    if standings.target is None:
        return []
    unit, series = "seconds" if by_time else "evaluations", []
    end = max(run[unit] for name in variants for run in standings.runs[name])
    for name in variants:
        runs = standings.runs[name]
        times = sorted(time for run in runs if (time := run[f"{unit}_to_target"]) is not None)
        shares = np.arange(len(times) + 1) / len(runs)
        series.append(
            Series(label=name, x=[0, *times, end], y=[*shares, shares[-1]], style="steps")
        )
    y_label = f"share of runs that reached {standings.target:.6g}"
    return [Plot(title="Time to target", x_label=unit, y_label=y_label, series=series)]


def _heat(standings: Standings, grid: Mapping[str, list[str]]) -> list[HeatMap]:
    """The median result at each point of the grid, if there is one."""
    if not grid:
        return []
    (key, columns), names = list(grid.items())[-1], list(standings.runs)
    medians = [finite(standings.sign * np.median(standings.costs(name))) for name in names]
    return [
        heat_map(
            names,
            medians,
            key=key.removeprefix("solver."),
            columns=columns,
            title=f"Median {_axis(standings, standings.measure)}",
            x_label=key,
            maximised=standings.sign < 0,
        )
    ]
