"""What a policy costs, mission by mission."""

from genetic import Floats, Plot, Series
from problems.selective_lifecycle.simulator import FAILED, MAINTENANCE_COST


def cost_chart(means: Floats, failure_cost: float) -> Plot:
    """`means` has a row of the simulator's figures for each mission."""
    missions = range(1, len(means) + 1)
    costs = {"maintenance": means[:, MAINTENANCE_COST], "failures": failure_cost * means[:, FAILED]}
    series = [Series(label=name, x=missions, y=cost, style="bars") for name, cost in costs.items()]
    return Plot(title="Cost by mission", x_label="mission", y_label="mean cost", series=series)
