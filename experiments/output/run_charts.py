"""The charts that every problem's result has."""

import numpy as np

from experiments.output.words import label
from genetic import Plot, Result, Series
from genetic.views import AnyChart


def charts_of(result: Result) -> list[AnyChart]:
    """The problem's own charts, then the search's."""
    return [*result.charts, *_families(result), *_convergence(result)]


def _families(result: Result) -> list[Plot]:
    if not result.families:
        return []
    objective = next(iter(result.objectives))
    names = [best.family for best in result.families]
    values = np.array([best.objectives[objective] for best in result.families])
    margins = 2 * np.array([best.metrics["standard_error"] for best in result.families])
    series = Series(x=names, y=values, low=values - margins, high=values + margins)
    y_label = f"{label(objective)}, with two standard errors"
    return [Plot(title="Best for each choice", y_label=y_label, series=[series])]


def _convergence(result: Result) -> list[Plot]:
    history = result.history or []
    feasible = [point for point in history if not point.violation]
    points = feasible or history
    if len(points) < 2 or result.stopped_by == "proof":
        return []
    values = [point.value if feasible else point.violation for point in points]
    return [
        Plot(
            title="Convergence",
            x_label="evaluations",
            y_label=f"best {label(next(iter(result.objectives)))}"
            if feasible
            else "least violation",
            series=[Series(x=[point.evaluations for point in points], y=values, style="steps")],
            log_x=True,
            log_y=min(values) > 0 and max(values) > 3 * min(values),
        )
    ]
