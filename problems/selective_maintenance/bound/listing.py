"""All of a part's plans under a ceiling, depth first."""

import math
from collections.abc import Callable, Iterator
from typing import Any, NamedTuple

import numpy as np

from genetic import Floats, Ints
from problems.kernels.compiling import kernel
from problems.selective_maintenance.bound.steps import (
    OPTION,
    TRIES_BETWEEN_LOOKS,
    Guide,
    fill_options,
    next_actions,
    step,
)

_PLANS_AT_ONCE = 4096
"""Enough to make each return to Python cheap."""


class Path(NamedTuple):
    """The plan being tried, by mission."""

    actions: Ints
    """In the break before it. The last member's is -1 until the first combination has been tried."""
    options: Any
    spent: Floats
    ages: Floats


def plans_below(guide: Guide, ceiling: float, stopped: Callable[[], bool]) -> Iterator[Ints]:
    """In batches, some of which may be empty."""
    missions, members = len(guide.model.wear), len(guide.part.members)
    options = np.empty((missions, members, guide.model.cost.shape[1]), OPTION)
    path = Path(np.zeros((missions, members), int), options, np.zeros(missions), np.empty(members))
    path.actions[0, -1], mission = -1, 0
    while mission >= 0 and not stopped():
        plans = np.empty((_PLANS_AT_ONCE, members, missions - 1), np.int64)
        mission, count = _go_on(guide, path, mission, ceiling, plans)
        yield plans[:count].reshape(count, plans[0].size).copy()


@kernel
def _go_on(guide: Guide, path: Path, mission: int, ceiling: float, plans: Ints) -> tuple[int, int]:
    """Gives the mission that it has come to, which is -1 at the end, and how many plans it found."""
    count = 0
    for _ in range(TRIES_BETWEEN_LOOKS):
        if mission < 0 or count == len(plans):
            break
        actions, options = path.actions[mission], path.options[mission]
        if actions[-1] < 0:
            fill_options(guide, mission, path.ages, options)
        if not next_actions(guide, actions):
            mission -= 1
            continue
        cost, promise = step(guide, mission, options, actions, path.spent[mission], ceiling)
        if promise == math.inf:
            continue
        if mission + 1 < len(path.spent):
            for member in range(len(actions)):
                path.ages[member] = options[member, actions[member]]["age"]
            mission += 1
            path.spent[mission], path.actions[mission, -1] = cost, -1
            continue
        for member in range(len(actions)):
            for stop in range(mission):
                plans[count, member, stop] = path.actions[stop + 1, member]
        count += 1
    return mission, count
