"""The charts that every problem's result has."""

from collections.abc import Sequence

import numpy as np

from experiments.output.charts.types import Parallel
from experiments.output.run_tables import MOST_LEADERS
from experiments.output.stop_charts import stop_charts
from experiments.output.words import brief, titled
from genetic import Plot, Result, Series
from genetic.contract.charts import Chart
from genetic.results.result import tried_every_plan

__all__ = ["charts_of", "stop_charts"]

_MOST_RANKS = 5
"""Ranks stacked in a plan's bar of acceptability. The first few are those that decide a choice."""
_PLAN_CHARACTERS = 40
"""Of a plan as the label under its bar."""
_LOG_SCALE_RATIO = 3
"""If a search's values span a larger ratio, a linear axis would flatten its late improvements."""


def charts_of(result: Result) -> list[Chart]:
    """The trade-offs, the problem's own charts, the search's, and one for each stop."""
    return [
        *_front(result),
        *_acceptability(result),
        *result.charts,
        *_families(result),
        *_convergence(result),
        *stop_charts(result),
    ]


def _front(result: Result) -> list[Chart]:
    if not result.front:
        return []
    names, chosen = list(result.objectives), list(result.objectives.values())
    values = np.array([list(point.objectives.values()) for point in result.front])
    axes = [titled(name, result.units) for name in names]
    if len(names) > 2:
        maximised = [name in result.maximised for name in names]
        return [
            Parallel(
                title="Front",
                axes=axes,
                maximised=maximised,
                values=values,
                highlight=chosen,
                highlight_label="this plan",
            )
        ]
    series = [
        Series(label="front", x=values[:, 0], y=values[:, 1], style="points"),
        Series(label="this plan", x=chosen[:1], y=chosen[1:], style="highlight"),
    ]
    return [Plot(title="Front", x_label=axes[0], y_label=axes[1], series=series)]


def _acceptability(result: Result) -> list[Plot]:
    if not result.decision:
        return []
    leaders = result.decision.alternatives[:MOST_LEADERS]
    names = [
        f"{place}. {brief(each.solution, _PLAN_CHARACTERS)}"
        for place, each in enumerate(leaders, 1)
    ]
    ranks = np.array([each.acceptability[:_MOST_RANKS] for each in leaders]).T
    series = [Series(label=f"rank {n}", x=names, y=y, style="bars") for n, y in enumerate(ranks, 1)]
    return [Plot(title="Acceptability", y_label="share of the weights", series=series)]


def _families(result: Result) -> list[Plot]:
    if not result.families:
        return []
    objective = next(iter(result.objectives))
    names = [f.family if f.feasible else f"{f.family} (infeasible)" for f in result.families]
    values = np.array([best.objectives[objective] for best in result.families])
    margins = 2 * np.array([best.metrics.get("standard_error", 0) for best in result.families])
    series = Series(x=names, y=values, low=values - margins, high=values + margins)
    y_label = f"{titled(objective, result.units)}, with two standard errors"
    return [Plot(title="Best for each choice", y_label=y_label, series=[series])]


def _convergence(result: Result) -> list[Plot]:
    if tried_every_plan(result) or result.algorithm == "milp":
        return []
    if states := result.hypervolume_history:
        series = Series(
            x=[at.evaluations for at in states], y=[at.hypervolume for at in states], style="steps"
        )
        return [
            Plot(
                title="Convergence",
                x_label="evaluations",
                y_label="hypervolume",
                series=[series],
                log_x=_is_wide(series.x),
            )
        ]
    history = result.history or []
    feasible = [point for point in history if not point.violation]
    points = feasible or history
    if len(points) < 2:
        return []
    values = [point.value if feasible else point.violation for point in points]
    series = Series(x=[point.evaluations for point in points], y=values, style="steps")
    y_label = (
        f"best {titled(next(iter(result.objectives)), result.units)}"
        if feasible
        else "least violation"
    )
    wide = min(values) > 0 and max(values) > _LOG_SCALE_RATIO * min(values)
    return [
        Plot(
            title="Convergence",
            x_label="evaluations",
            y_label=y_label,
            series=[series],
            log_x=_is_wide(series.x),
            log_y=wide,
        )
    ]


def _is_wide(evaluations: Sequence[int]) -> bool:
    """Within one decade a log axis labels its minor ticks, which then overlap."""
    return max(evaluations) > 10 * min(evaluations)
