"""Cost curves, and the forecast."""

from collections.abc import Iterator

import numpy as np

from genetic import Floats, Metrics, Plot, Series
from problems.replacement_policy.model import CLOSED_CYCLES, Block
from problems.replacement_policy.optimum import (
    BLOCK_STEPS,
    INTERVAL,
    LONGEST,
    NEARLY,
    RATE,
    SHORTEST,
)
from problems.replacement_policy.parameters import BLOCK, POLICIES, RUN_TO_FAILURE
from problems.replacement_policy.plans import PREVENTIVE, Plan

_MOST_CURVES = 6
"""The dearest assets get one. Each takes time to draw, and the table has every asset's range."""
_POINTS = 300
"""Enough for a smooth curve."""
_REACH = 3
"""A curve goes on for so many times its interval, or its characteristic life if it has none."""
_HEIGHT, _ABOVE_UNPLANNED = 2, 1.3
"""It soars near 0, so it is cut off at these multiples of its least, or of running to failure."""


def cost_curves(plan: Plan) -> Iterator[Plot]:
    """The dearest assets' cost rates against their intervals."""
    register = plan.register
    order = np.argsort(-register.counts * plan.rates, kind="stable")
    for row in order[~np.isnan(register.assets.preventive[order])][:_MOST_CURVES]:
        yield _cost_curve(plan, int(row))


def _cost_curve(plan: Plan, row: int) -> Plot:
    register, interval, best = plan.register, plan.intervals[row], plan.optima[row]
    asset, count = register.assets[np.array([row])], max(register.counts[row], 1)
    marked = [time for time in (interval, best[INTERVAL]) if np.isfinite(time)]
    end = _REACH * max(marked or [asset.lives.characteristic[0]])
    times, rate = np.linspace(0, end, _POINTS + 1)[1:], count * plan.rates[row]
    series, first, unplanned = [], np.zeros(1, int), count * plan.unplanned_rates[row]
    top = max(_HEIGHT * rate, _ABOVE_UNPLANNED * unplanned if np.isfinite(unplanned) else 0)
    for policy in PREVENTIVE:
        if policy == plan.rules[row] or register.allowed[row, policy]:
            cycle = (
                CLOSED_CYCLES[policy](asset)
                if policy != BLOCK
                else Block(asset, times[-1:], BLOCK_STEPS)
            )
            rates = count * cycle.rate(first, times)
            shown = rates <= max(top, _HEIGHT * rates.min())
            series.append(Series(label=POLICIES[policy], x=times[shown], y=rates[shown]))
    if np.isfinite(unplanned):
        series.append(
            Series(label=POLICIES[RUN_TO_FAILURE], x=[0, end], y=[unplanned] * 2, style="limit")
        )
    if np.isfinite(best[INTERVAL]):
        span = [best[SHORTEST], min(best[LONGEST], end)]
        label, high = f"within {NEARLY:.0%} of the best", count * best[RATE] * (1 + NEARLY)
        series.append(Series(label=label, x=span, y=[0, 0], low=[0, 0], high=[high, high]))
    if np.isfinite(interval):
        series.append(Series(label="this plan", x=[interval], y=[rate], style="highlight"))
    title = f"Cost curve of {register.names[row]}"
    return Plot(title=title, x_label="interval", y_label="cost rate", series=series)


def forecast_charts(metrics: Metrics) -> list[Plot]:
    """Events and spending in each period."""
    periods = range(1, len(metrics["spending"]) + 1)

    def bars(label: str, values: Floats) -> Series:
        return Series(label=label, x=periods, y=values, style="bars")

    events = [
        bars("planned replacements", metrics["planned"]),
        bars("failures", metrics["failures"]),
    ]
    return [
        Plot(title="Forecast", x_label="period", y_label="expected number", series=events),
        Plot(
            title="Forecast of spending",
            x_label="period",
            y_label="spending",
            series=[bars("", metrics["spending"])],
        ),
    ]
