"""The machines' reliability, period by period."""

from collections.abc import Mapping, Sequence

import numpy as np

from genetic import Plot, Series
from problems.fleet_renewal.model import Model

_MOST_LINES = 8
"""More cannot be told apart, so a larger fleet gets its mean and its range."""


def reliability_chart(model: Model, paths: Mapping[str, Sequence[float]]) -> Plot:
    """`paths` holds each machine's reliability at the end of each period."""
    periods = range(1, len(model.demand) + 1)
    if len(paths) <= _MOST_LINES:
        y_label = "reliability"
        series = [Series(label=name, x=periods, y=path) for name, path in paths.items()]
    else:
        y_label, table = "mean reliability, and its range", np.array(list(paths.values()))
        series = [
            Series(x=periods, y=table.mean(axis=0), low=table.min(axis=0), high=table.max(axis=0))
        ]
    if model.floor:
        series.append(
            Series(label="floor", x=periods, y=[model.floor] * len(periods), style="limit")
        )
    return Plot(title="Reliability", x_label="period", y_label=y_label, series=series)
