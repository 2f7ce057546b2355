"""A policy's failure probability over the life, and what its unavailability is made of."""

from genetic import Metrics, Plot, Series
from problems.standby_testing.model import PARTS


def failure_chart(metrics: Metrics) -> Plot:
    """It rises with testing, and drops at each maintenance."""
    series = Series(x=metrics["times"], y=metrics["failure_probability"])
    y_label = "chance of failure on demand"
    return Plot(title="Failure probability", x_label="time", y_label=y_label, series=[series])


def parts_chart(metrics: Metrics) -> Plot:
    """A bar for each part."""
    names = [name.replace("_", " ") for name in PARTS]
    series = Series(x=names, y=[metrics[name] for name in PARTS], style="bars")
    return Plot(title="Contributions", y_label="unavailability", series=[series])
