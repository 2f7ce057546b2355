"""The charts of a sweep. A scenario's `new` is its own best value, and `old` the base plan's."""

from collections.abc import Mapping, Sequence
from typing import Any, NamedTuple

import numpy as np

from experiments.output.charts.types import Tornado
from experiments.output.words import titled
from experiments.reading.study_settings import value_name
from experiments.studies.paging import heat_map, paged
from experiments.studies.sweep.levels import LEVELS, factor_of
from genetic import Plot, Series
from genetic.contract.charts import Chart

Scenarios = list[dict[str, Any]]
MOST_CURVES = 100
"""The most keys that get a response curve. So many take about a minute to draw."""
_BARS_A_CHART, _POINTS_A_CHART = 25, 20
"""As many as one chart can label. The rest go on further charts."""


def sweep_charts(
    manifest: Mapping[str, Any], objective: str, base: float | None, scenarios: Scenarios
) -> list[Chart]:
    """A tornado, a response curve for each key, a heat map for a grid, and the other scenarios."""
    units = manifest.get("units")
    axis = titled(objective, units)
    by_key = {
        key: [each for each in scenarios if each.get("varies") == key]
        for key in manifest["base_values"]
    }
    on_grid = [each for each in scenarios if each.get("on_grid")]
    named = [each for each in scenarios if "varies" not in each and "on_grid" not in each]
    charts: list[Chart] = []
    if base is not None:
        groups = by_key | {each["name"]: [each] for each in named + on_grid * (not by_key)}
        bars = sorted((_bar(name, own, base) for name, own in groups.items()), key=_urgency)
        charts += paged(bars, _BARS_A_CHART, lambda part: [_tornado(part, base, axis)])
    for key, own in list(by_key.items())[:MOST_CURVES]:
        charts.append(_response(key, own, manifest, base, axis))
    if on_grid:
        on_grid, columns = _in_order(on_grid, manifest["grid"])
        key = list(manifest["grid"])[-1]
        charts.append(
            heat_map(
                [each["name"] for each in on_grid],
                [each["new"] for each in on_grid],
                key=_short(key),
                columns=columns,
                title=f"Best {axis}",
                x_label=titled(key, units, _short(key)),
                maximised=manifest["signs"][objective] < 0,
            )
        )
    return charts + paged(named, _POINTS_A_CHART, lambda part: [_scenarios(part, axis)])


def _scenarios(named: Scenarios, axis: str) -> Plot:
    x = [each["name"] for each in named]
    series = _both(x, named, "points")
    return Plot(title="Scenarios", y_label=axis, series=series, gaps=_gaps(x, named))


def _gaps(x: list[Any], points: Scenarios) -> dict[str, list[Any]]:
    """The places of the scenarios that have no value, by the reason."""
    gaps: dict[str, list[Any]] = {}
    for place, each in zip(x, points, strict=True):
        if each["new"] is None:
            lacking = "no result" if each.get("error") or each.get("feasible") else "infeasible"
            gaps.setdefault(lacking, []).append(place)
    return gaps


def _short(key: str) -> str:
    return key.removeprefix("problem.")


def _both(x: list[Any], points: Scenarios, style: Any) -> list[Series]:
    return [
        Series(label=name, x=x, y=[each[key] for each in points], style=style)
        for key, name in (("old", "base plan, if feasible"), ("new", "planned anew"))
    ]


class _Point(NamedTuple):
    """The best value at one level of an input."""

    value: float
    level: str


class _Bar(NamedTuple):
    """One row of a tornado chart."""

    name: str
    low: _Point
    high: _Point
    alert: str


def _bar(name: str, own: Scenarios, base: float) -> _Bar:
    levels = [each.get("level", "") for each in own]
    points = [_Point(base, "")]
    points += [
        _Point(e["new"], level)
        for e, level in zip(own, levels, strict=True)
        if e["new"] is not None
    ]
    low, high = (pick(points, key=lambda point: point.value) for pick in (min, max))
    alerts = [
        f"{reason} at {', '.join(places)}" if any(places) else reason
        for reason, places in _gaps(levels, own).items()
    ]
    return _Bar(_short(name), low, high, "; ".join(alerts))


def _urgency(bar: _Bar) -> tuple[bool, float]:
    """Sorts first the inputs that can leave no plan at all, and then the longest bars."""
    return not bar.alert, bar.low.value - bar.high.value


def _tornado(bars: list[_Bar], base: float, axis: str) -> Tornado:
    return Tornado(
        title="Tornado",
        x_label=axis,
        base=base,
        rows=[bar.name for bar in bars],
        ends=[[bar.low.value, bar.high.value] for bar in bars],
        labels=[[bar.low.level, bar.high.level] for bar in bars],
        alerts=[bar.alert for bar in bars],
    )


def _in_order(on_grid: Scenarios, grid: Mapping[str, list[str]]) -> tuple[Scenarios, list[str]]:
    """A grid's scenarios with each key's levels rising, and the last key's levels."""
    places = np.arange(len(on_grid)).reshape([len(levels) for levels in grid.values()])
    for axis, (key, levels) in enumerate(grid.items()):
        firsts = [on_grid[places.take(n, axis).flat[0]] for n in range(len(levels))]
        order = _rising([_size(each, key) for each in firsts])
        places, columns = places.take(order, axis), [levels[n] for n in order]
    return [on_grid[place] for place in places.flat], columns


def _size(scenario: Mapping[str, Any], key: str) -> float | None:
    """Sweeps that an earlier release stored have none."""
    size: float | None = scenario.get(LEVELS, {}).get(key, {}).get("size")
    return size


def _rising(sizes: Sequence[Any]) -> list[int]:
    """The places from the least size up, and then those that have none, as they were given."""
    return sorted(range(len(sizes)), key=lambda n: (sizes[n] is None, sizes[n] or 0))


def _response(
    key: str, own: Scenarios, manifest: Mapping[str, Any], base: float | None, axis: str
) -> Plot:
    """The x axis has the input's own numbers, or else percentages, or else the levels' names."""
    x_label = titled(key, manifest.get("units"), _short(key))
    base_value, points = manifest["base_values"][key], [*own, {"new": base, "old": base}]
    x = [each.get(LEVELS, {}).get(key, {}).get("value", each["changes"].get(key)) for each in own]
    x.append(base_value)
    factors: list[Any] = [factor_of(each["level"]) for each in own]
    if all(type(value) in (int, float) for value in x):
        order, style = _rising(x), "line"
    elif None not in factors:
        x, x_label = [100 * each for each in (*factors, 1)], f"{_short(key)} (% of the base case)"
        order, style = _rising(x), "line"
    else:
        x = [each["level"] for each in own]
        x.append("base" if base_value is None else value_name(base_value))
        sizes = [*(_size(each, key) for each in own), manifest.get("base_sizes", {}).get(key)]
        order, style = _rising(sizes), "points"
    marked = Series(label="base case", x=x[-1:], y=[base], style="highlight")
    x, points = [x[n] for n in order], [points[n] for n in order]
    return Plot(
        title=f"Response to {_short(key)}",
        x_label=x_label,
        y_label=axis,
        series=[*_both(x, points, style), marked],
        gaps=_gaps(x, points),
    )
