"""A plan's reliability and spending, each against its limits."""

import numpy as np

from genetic import Metrics, Plot, Series
from problems.selective_maintenance.model import Model


def reliability_chart(model: Model, metrics: Metrics) -> Plot:
    """Each mission's reliability and target."""
    missions = np.arange(1, len(model.wear) + 1)
    series = [Series(label="reliability", x=missions, y=metrics["reliability"])]
    if model.min_reliability.any():
        targets = [target or None for target in model.min_reliability]
        series.append(Series(label="target", x=missions, y=targets, style="limit"))
    return Plot(title="Reliability", x_label="mission", y_label="chance of survival", series=series)


def spending_chart(model: Model, metrics: Metrics) -> Plot:
    """Spending and instalments: running totals if money carries over, else period by period."""
    periods = np.arange(1, len(model.wear) + 1)
    total = np.cumsum if model.carry_over else np.asarray
    series = [Series(label="spent", x=periods, y=total(metrics["spending"]), style="bars")]
    if np.isfinite(model.instalments).all():
        series.append(
            Series(label="released", x=periods, y=total(model.instalments), style="limit")
        )
    label = "money so far" if model.carry_over else "money in the period"
    return Plot(title="Spending", x_label="period", y_label=label, series=series)
