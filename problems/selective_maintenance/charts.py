"""A plan's reliability and spending, each against its limits, and its missions as a table."""

from typing import Any

import numpy as np

from genetic import Metrics, Plot, Series, Table
from problems.common.periods import Periods
from problems.selective_maintenance.model import Model


def _axis(missions: Periods) -> Any:
    return missions.ticks() if any(missions.names) else np.arange(1, len(missions) + 1)


def reliability_chart(model: Model, missions: Periods, metrics: Metrics) -> Plot:
    """Each mission's reliability and target."""
    series = [Series(label="reliability", x=_axis(missions), y=metrics["reliability"])]
    if model.min_reliability.any():
        targets = [target or None for target in model.min_reliability[model.opens :]]
        series.append(Series(label="target", x=_axis(missions), y=targets, style="limit"))
    return Plot(title="Reliability", x_label="mission", y_label="chance of survival", series=series)


def spending_chart(model: Model, missions: Periods, metrics: Metrics) -> Plot:
    """Spending and instalments: running totals if money carries over, else period by period."""
    periods = _axis(missions)
    total = np.cumsum if model.carry_over else np.asarray
    series = [Series(label="spent", x=periods, y=total(metrics["spending"]), style="bars")]
    if np.isfinite(model.instalments).all():
        series.append(
            Series(label="released", x=periods, y=total(model.instalments), style="limit")
        )
    label = "money so far" if model.carry_over else "money in the period"
    return Plot(title="Spending", x_label="period", y_label=label, series=series)


def missions_table(missions: Periods, breaks: Periods, metrics: Metrics) -> Table:
    """A row for each mission with the break after it, under any opening break."""
    lengths, opens = [*metrics["break_length"], None], 1 - breaks.first
    rows = [[breaks.own_name(0) or "opening", None, lengths[0], None]] if opens else []
    figures = missions.ticks(), metrics["reliability"], lengths[opens:], metrics["spending"]
    rows += map(list, zip(*figures, strict=True))
    columns = ["mission", "reliability", "break_length", "spending"]
    return Table(title="Missions", columns=columns, rows=rows)
