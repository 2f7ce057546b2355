"""The charts of a comparison on one problem."""

from collections.abc import Mapping
from typing import Any

import numpy as np

from experiments.output.words import label
from experiments.studies.standings import Standings, finite
from experiments.studies.store import Store
from genetic import Plot, Series
from genetic.views import AnyChart, Boxes, Heat

_MOST_CURVES = 12


def compare_charts(
    standings: Standings, manifest: Mapping[str, Any], store: Store
) -> list[AnyChart]:
    """With many variants, the curves show the best twelve."""
    ranks = standings.ranks()
    leaders = sorted(ranks, key=lambda name: ranks[name].mean())
    shown = [name for name in ranks if name in leaders[:_MOST_CURVES]]
    by_time = not (manifest["budget"] or {}).get("max_evaluations")
    charts: list[AnyChart] = [_boxes(standings, [*shown, *leaders[_MOST_CURVES:40]])]
    charts += _convergence(standings, shown, by_time, store)
    charts += [*_to_target(standings, shown, by_time), *_heat(standings, manifest["grid"])]
    suffix = f": {standings.problem['name']}" * (len(manifest["problems"]) > 1)
    return [chart.model_copy(update={"title": chart.title + suffix}) for chart in charts]


def _boxes(standings: Standings, variants: list[str]) -> Boxes:
    values = [
        [r["score"] for r in standings.runs[name] if r["score"] is not None] for name in variants
    ]
    absent = [
        len(standings.runs[name]) - len(own) for name, own in zip(variants, values, strict=True)
    ]
    rows = [
        f"{name} ({n} without a plan)" if n else name
        for name, n in zip(variants, absent, strict=True)
    ]
    return Boxes(title="Results", x_label=label(standings.measure), rows=rows, values=values)


def _convergence(
    standings: Standings, variants: list[str], by_time: bool, store: Store
) -> list[Plot]:
    unit, sign = "seconds" if by_time else "evaluations", standings.problem["signs"][0]
    end = max(run[unit] for name in variants for run in standings.runs[name])
    if not end:
        return []
    steps, series = np.geomspace(end / 1000 if by_time else max(1, end / 1000), end, 80), []
    for name in variants:
        curves = []
        for run in standings.runs[name]:
            history = np.reshape(store.outcome(run["key"]).history, (-1, 3))
            costs = np.append(np.inf, sign * history[:, 2])
            curves.append(
                costs[np.searchsorted(history[:, int(by_time)], steps * (1 + 1e-9), "right")]
            )
        quartiles = sign * np.quantile(curves, [0.25, 0.5, 0.75], axis=0, method="nearest")
        low, middle, high = ([finite(value) for value in row] for row in quartiles)
        series.append(Series(label=name, x=steps, y=middle, low=low, high=high))
    y_label = f"best {label(standings.problem['objectives'][0])}: median and quartiles"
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


def _heat(standings: Standings, grid: Mapping[str, list[str]]) -> list[Heat]:
    """The grid's last key runs across, and everything else down."""
    if not grid:
        return []
    (key, columns), names = list(grid.items())[-1], list(standings.runs)
    medians = [finite(standings.sign * np.median(standings.costs(name))) for name in names]
    starts, ending = (
        range(0, len(names), len(columns)),
        f"{key.removeprefix('solver.')}={columns[0]}",
    )
    return [
        Heat(
            title=f"Median {label(standings.measure)}",
            x_label=key,
            rows=[names[start].removesuffix(ending).removesuffix(", ") for start in starts],
            columns=columns,
            values=[medians[start : start + len(columns)] for start in starts],
            maximised=standings.sign < 0,
        )
    ]
