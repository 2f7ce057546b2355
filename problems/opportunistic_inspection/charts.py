"""A policy beside the special ones, and beside its own neighbours."""

from collections.abc import Callable

import numpy as np

from genetic import Floats, Ints, Metrics, Plot, Series, Table
from problems.opportunistic_inspection.parameters import VARIABLES
from problems.opportunistic_inspection.space import NEVER


def specials_table(specials: Metrics) -> Table:
    """Each special policy at its best, and what the plan saves over it."""
    rows = [
        [
            name,
            ", ".join(map(str, best["solution"].values()))
            + (" (at max_visits)" if best["at_max_visits"] else ""),
            best["cost_rate"],
            round(100 * best["saving"], 2),
        ]
        for name, best in specials.items()
    ]
    columns = ["policy", "at its best", "cost rate", "saving, %"]
    return Table(title="Special policies", columns=columns, rows=rows)


def specials_chart(cost_rate: float, specials: Metrics) -> Plot:
    """A bar for the plan, and for each special policy."""
    rates = {"this policy": cost_rate} | {
        name: best["cost_rate"] for name, best in specials.items()
    }
    bars = Series(x=list(rates), y=list(rates.values()), style="bars")
    return Plot(title="Policies compared", y_label="cost rate", series=[bars])


def response_chart(policy: Ints, max_visits: int, cost_rates: Callable[[Ints], Floats]) -> Plot:
    """The cost rate against each variable, over the values that the other two leave it."""
    inspections, window_opens, replace_at = policy
    last = max(max_visits, policy[policy < NEVER].max(initial=0))
    bounds = [(0, window_opens), (inspections, replace_at), (max(1, window_opens), last)]
    series = []
    for index, (name, (low, high)) in enumerate(zip(VARIABLES, bounds, strict=True)):
        if len(visits := np.arange(low, min(high, last) + 1)):
            policies = np.where(np.arange(len(VARIABLES)) == index, visits[:, None], policy)
            series.append(Series(label=name.replace("_", " "), x=visits, y=cost_rates(policies)))
    return Plot(title="One variable at a time", x_label="visit", y_label="cost rate", series=series)
