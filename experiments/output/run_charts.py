"""The charts that every problem's result has."""

from experiments.output.words import label
from genetic import Plot, Result, Series
from genetic.views import AnyChart


def charts_of(result: Result) -> list[AnyChart]:
    """The problem's own charts, then the search's."""
    return [*result.charts, *_convergence(result)]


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
