"""The least that a part can cost after each mission, for every combination of its grid's ages.

It is a dynamic programme from the last mission back. Ages are rounded down, and no age has fewer
failures than the grid gives for a lower one, so the table never overestimates.
"""

import math
from collections.abc import Callable

import numpy as np

from genetic import ROUNDING, Floats
from problems.kernels.compiling import helper, kernel
from problems.selective_maintenance.bound.grid import Grid
from problems.selective_maintenance.bound.part import Prices, reliability_of
from problems.selective_maintenance.bound.steps import Guide
from problems.structures.gates import FIRST_COMPONENT

_CELLS_BETWEEN_LOOKS = 2_000_000
"""A few hundredths of a second, after which the clock is looked at."""


def fill_table(guide: Guide, stopped: Callable[[], bool]) -> bool:
    """The table must start at 0. Says whether there was time."""
    largest = guide.grid.counts.max(axis=1).prod()
    spare, stride = np.empty((4, largest)), max(1, _CELLS_BETWEEN_LOOKS // largest)
    for last in range(len(guide.model.wear) - 1, 0, -stride):
        if stopped():
            return False
        _fill(guide, spare, max(0, last - stride), last)
    return True


@kernel
def _fill(guide: Guide, spare: Floats, first: int, last: int) -> None:
    grid, prices, table, starts = guide.grid, guide.prices, guide.table, guide.starts
    for mission in range(last, first, -1):
        _add_mission(guide, mission, table[starts[mission] : starts[mission + 1]], spare[0])
        stop, actions = mission - 1, prices.charges.shape[2]
        target = table[starts[stop] : starts[mission]]
        _choose(grid, prices, stop, actions, spare, target)
        if prices.stop[stop]:
            idle = spare[3, : len(target)]
            _choose(grid, prices, stop, min(1, actions), spare, idle)
            for cell in range(len(target)):
                target[cell] = min(target[cell] + prices.stop[stop], idle[cell])


@helper
def _add_mission(guide: Guide, mission: int, ahead: Floats, total: Floats) -> None:
    """Reliability is linear in the last member's chance, so the gates run only twice for each row."""
    model, wiring, part, grid, prices, nodes, _, _ = guide
    last = len(part.members) - 1
    count, own = grid.counts[last, mission], part.members[last]
    failures, survival = grid.failures[last, mission], grid.survival[last, mission]
    rate, price = prices.money[mission] * model.repair_cost[own], prices.reliability[mission]
    needed = part.needed[mission]
    for row in range(len(ahead) // count):
        rest, repairs = row, 0.0
        for member in range(last - 1, -1, -1):
            rest, place = divmod(rest, grid.counts[member, mission])
            component = part.members[member]
            nodes[FIRST_COMPONENT + component, 0] = grid.survival[member, mission, place]
            repairs += model.repair_cost[component] * grid.failures[member, mission, place]
        nodes[FIRST_COMPONENT + own, 0] = 0.0
        without = reliability_of(wiring, part, nodes)
        nodes[FIRST_COMPONENT + own, 0] = 1.0
        slope = reliability_of(wiring, part, nodes) - without
        without += ROUNDING * len(part.members)
        repairs *= prices.money[mission]
        source, target = ahead[row * count :], total[row * count :]
        for place in range(count):
            reliability = without + slope * survival[place]
            # The first terms of a series for minus the logarithm. They fall short of it, and are quick.
            y = max(0.0, 1 - reliability) / (1 + reliability)
            hazard = 2 * y * (1 + y * y * (1 / 3 + y * y * (1 / 5)))
            cost = source[place] + repairs + rate * failures[place] + price * hazard
            target[place] = cost if reliability >= needed else math.inf


@helper
def _choose(
    grid: Grid, prices: Prices, stop: int, actions: int, spare: Floats, result: Floats
) -> None:
    """The best of the first `actions`, for one member at a time. The input is the first spare row."""
    members, source, outer = len(grid.counts), spare[0], 1
    for member in range(members):
        inner = 1
        for later in range(member + 1, members):
            inner *= grid.counts[later, stop + 1]
        target = result if member == members - 1 else spare[1 + member % 2]
        before, after = grid.counts[member, stop], grid.counts[member, stop + 1]
        following, charges = grid.following[member, stop], prices.charges[member, stop]
        for block in range(outer):
            for place in range(before):
                start = (block * before + place) * inner
                if inner == 1:
                    least = math.inf
                    for action in range(actions):
                        cost = source[block * after + following[place, action]] + charges[action]
                        least = min(least, cost)
                    target[start] = least
                    continue
                line = target[start : start + inner]
                for action in range(actions):
                    other = source[(block * after + following[place, action]) * inner :]
                    charge = charges[action]
                    if not action:
                        for cell in range(inner):
                            line[cell] = other[cell] + charge
                    elif charge < math.inf:
                        for cell in range(inner):
                            line[cell] = min(line[cell], other[cell] + charge)
        source, outer = target, outer * before
