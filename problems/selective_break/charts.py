"""What each action adds to its component's chance of surviving the mission."""

from collections.abc import Mapping

import numpy as np

from genetic import Floats, Plot, Series


def survival_chart(plan: Mapping[str, str], before: Floats, after: Floats) -> Plot:
    """`plan` names each component's action, and the arrays hold its chance without and with that."""
    names, actions = list(plan), np.array(list(plan.values()))
    gains = [
        Series(
            label=f"gain from {name}", x=names, y=(after - before) * (actions == name), style="bars"
        )
        for name in ("imperfect", "replace", "repair")
        if name in actions
    ]
    series = [Series(label="as it stands", x=names, y=before, style="bars"), *gains]
    return Plot(title="Plan", y_label="chance of surviving the mission", series=series)
