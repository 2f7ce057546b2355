"""The least that a part can cost after each mission, for every combination of its grid's ages.

It is a dynamic programme from the last mission back. Ages are rounded down, and no age has fewer
failures than the grid gives for a lower one, so the table never overestimates.
"""

import math
from collections.abc import Callable

import numpy as np

from genetic import ROUNDING, Floats, Ints
from problems.kernels.compiling import helper, kernel
from problems.selective_maintenance.bound.grid import Grid
from problems.selective_maintenance.bound.part import Part, Prices, reliability_of
from problems.selective_maintenance.model import Model
from problems.structures.gates import FIRST_COMPONENT
from problems.structures.structure import Wiring

_CELLS_BETWEEN_LOOKS = 2_000_000
"""A few hundredths of a second, after which the clock is looked at."""


def fill_table(
    model: Model,
    wiring: Wiring,
    part: Part,
    grid: Grid,
    prices: Prices,
    nodes: Floats,
    stopped: Callable[[], bool],
) -> tuple[Floats, Ints] | None:
    """The missions' tables end to end, and where each starts. None if it was stopped."""
    starts = np.append(0, grid.counts.prod(axis=0).cumsum())
    table, largest = np.zeros(starts[-1]), grid.counts.max(axis=1).prod()
    spare = np.empty((4, largest))
    stride = max(1, _CELLS_BETWEEN_LOOKS // largest)
    for last in range(len(model.wear) - 1, 0, -stride):
        if stopped():
            return None
        first = max(0, last - stride)
        _fill(model, wiring, part, grid, prices, nodes, table, starts, spare, first, last)
    return table, starts


@kernel
def _fill(
    model: Model,
    wiring: Wiring,
    part: Part,
    grid: Grid,
    prices: Prices,
    nodes: Floats,
    table: Floats,
    starts: Ints,
    spare: Floats,
    first: int,
    last: int,
) -> None:
    for mission in range(last, first, -1):
        ahead, stop = table[starts[mission] : starts[mission + 1]], mission - 1
        _add_mission(model, wiring, part, grid, prices, nodes, mission, ahead, spare[0])
        target = table[starts[stop] : starts[mission]]
        _choose(grid, prices, stop, prices.charges.shape[2], spare, target)
        if prices.stop[stop]:
            idle = spare[3, : len(target)]
            _choose(grid, prices, stop, 1, spare, idle)
            for cell in range(len(target)):
                target[cell] = min(target[cell] + prices.stop[stop], idle[cell])


@helper
def _add_mission(
    model: Model,
    wiring: Wiring,
    part: Part,
    grid: Grid,
    prices: Prices,
    nodes: Floats,
    mission: int,
    ahead: Floats,
    total: Floats,
) -> None:
    """Reliability is linear in the last member's chance, so the gates run only twice for each row."""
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
