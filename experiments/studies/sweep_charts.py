"""The charts of a sweep. A scenario's `new` is its own best value, and `old` the base plan's."""

from collections.abc import Mapping
from typing import Any

from experiments.output.words import label
from experiments.studies.settings import value_name
from genetic import Plot, Series
from genetic.views import AnyChart, Heat, Tornado

Scenarios = list[dict[str, Any]]
_MOST_CURVES = 20


def sweep_charts(
    manifest: Mapping[str, Any], objective: str, base: float | None, scenarios: Scenarios
) -> list[AnyChart]:
    """A tornado, a response curve for each key, a heat map for a grid, and the other scenarios."""
    by_key = {
        key: [each for each in scenarios if each.get("varies") == key]
        for key in manifest["base_values"]
    }
    on_grid = [each for each in scenarios if each.get("on_grid")]
    named = [each for each in scenarios if "varies" not in each and "on_grid" not in each]
    charts: list[AnyChart] = []
    if base is not None:
        charts.append(
            _tornado(
                by_key | {each["name"]: [each] for each in named + on_grid * (not by_key)},
                base,
                objective,
            )
        )
    for key, own in list(by_key.items())[:_MOST_CURVES]:
        charts.append(_response(key, own, manifest["base_values"][key], base, objective))
    if on_grid:
        (key, columns), maximised = (
            list(manifest["grid"].items())[-1],
            manifest["signs"][objective] < 0,
        )
        starts, ending = range(0, len(on_grid), len(columns)), f"{_short(key)}={columns[0]}"
        charts.append(
            Heat(
                title=f"Best {label(objective)}",
                x_label=_short(key),
                rows=[
                    on_grid[start]["name"].removesuffix(ending).removesuffix(", ")
                    for start in starts
                ],
                columns=columns,
                values=[
                    [each["new"] for each in on_grid[start : start + len(columns)]]
                    for start in starts
                ],
                maximised=maximised,
            )
        )
    if named:
        series = _both([each["name"] for each in named], named, "points")
        charts.append(Plot(title="Scenarios", y_label=label(objective), series=series))
    return charts


def _short(key: str) -> str:
    return key.removeprefix("problem.")


def _both(x: list[Any], points: Scenarios, style: Any) -> list[Series]:
    return [
        Series(label=name, x=x, y=[each[key] for each in points], style=style)
        for key, name in (("old", "base plan, if feasible"), ("new", "planned anew"))
    ]


def _tornado(groups: Mapping[str, Scenarios], base: float, objective: str) -> Tornado:
    bars = []
    for name, own in groups.items():
        points = [
            (base, ""),
            *((each["new"], each.get("level", "")) for each in own if each["new"] is not None),
        ]
        bars.append(
            (_short(name), min(points, key=lambda p: p[0]), max(points, key=lambda p: p[0]))
        )
    bars = sorted(bars, key=lambda bar: bar[1][0] - bar[2][0])[:25]
    return Tornado(
        title="Tornado",
        x_label=label(objective),
        base=base,
        rows=[name for name, _, _ in bars],
        ends=[[low[0], high[0]] for _, low, high in bars],
        labels=[[low[1], high[1]] for _, low, high in bars],
    )


def _response(
    key: str, own: Scenarios, base_value: Any, base: float | None, objective: str
) -> Plot:
    x = [each["changes"].get(key) for each in own]
    points = [*own, {"new": base, "old": base}]
    if all(type(value) in (int, float) for value in [*x, base_value]):
        pairs = sorted(zip([*x, base_value], points, strict=True), key=lambda pair: pair[0])
        series = _both([value for value, _ in pairs], [point for _, point in pairs], "line")
    else:
        base_value = "base" if base_value is None else value_name(base_value)
        series = _both([*(each["level"] for each in own), base_value], points, "points")
    series.append(Series(label="base case", x=[base_value], y=[base], style="highlight"))
    return Plot(
        title=f"Response to {_short(key)}",
        x_label=_short(key),
        y_label=label(objective),
        series=series,
    )
