"""Compiled annealing. Every move keeps demand met; the budget and the floor have adaptive prices."""

import math
from typing import NamedTuple

import numpy as np

from genetic import SearchTask
from genetic.goals import TOLERANCE, Floats, Ints
from problems.compiled import Stream, allowance, below, inlined, kernel, new_stream, uniform
from problems.fleet_renewal.model import IDLE, MAINTAIN, OPERATE, REPLACE, Model, run_machine

_HOTTEST, _COLDEST = 1.0, 0.02
"""Temperatures, as shares of the risk that one period's wear adds in one period."""
_MARGIN = TOLERANCE / 2


class Walk(NamedTuple):
    """Where the walk stands."""

    plan: Ints
    figures: Floats
    """Each machine's spend, risk, and shortfall below the floor."""
    best: Ints
    record: Floats
    """The best plan's violation and value."""
    edits: Ints
    """Rows of (machine, period, earlier action) for the move on trial."""
    spend_weight: float
    risk_weight: float
    prices: Floats
    """Of overspending, and of shortfall."""
    first_prices: Floats


def anneal(model: Model, plan: Ints, spend: float, risk: float, task: SearchTask) -> Ints:
    """The best plan met on a cooling walk from one that meets demand."""
    wear, price = (
        -model.change[..., OPERATE].mean() or 0.01,
        model.price[..., MAINTAIN:].mean() or 1.0,
    )
    step = risk * wear * model.breakdown_cost.mean() + spend * price / 20 or 1.0
    prices = np.array([5 * step / price, 10 * step / wear])
    edits, figures = np.zeros((2 * plan.shape[1] + 4, 3), np.int64), np.zeros((len(plan), 3))
    walk = Walk(
        plan.copy(),
        figures,
        plan.copy(),
        np.full(2, math.inf),
        edits,
        spend,
        risk,
        prices,
        prices.copy(),
    )
    stream, period = new_stream(task.rng), max(20, task.evaluations // 2000)
    for moves in task.slices(200_000):
        _walk(model, walk, stream, moves, step * task.temperature(_HOTTEST, _COLDEST), period)
        if not task.weights and walk.record[0] == 0:
            break
    return walk.best


@inlined
def _edit(walk: Walk, count: int, machine: int, period: int, action: int) -> int:
    walk.edits[count, 0], walk.edits[count, 1] = machine, period
    walk.edits[count, 2], walk.plan[machine, period] = walk.plan[machine, period], action
    return count + 1


@inlined
def _find(plan: Ints, period: int, operating: bool, elsewhen: int, stream: Stream) -> int:
    """A machine that does or does not operate in a period, and the opposite `elsewhen`, or -1."""
    for _ in range(24):
        machine = below(len(plan), stream)
        if (plan[machine, period] == OPERATE) == operating and (
            elsewhen < 0 or (plan[machine, elsewhen] == OPERATE) != operating
        ):
            return machine
    return -1


@inlined
def _rest(stream: Stream) -> int:
    choice = uniform(stream)
    return IDLE if choice < 0.4 else MAINTAIN if choice < 0.8 else REPLACE


@inlined
def _propose(walk: Walk, stream: Stream) -> tuple[int, int, int]:
    """Edit one machine or two. Gives them, and the number of edits."""
    plan = walk.plan
    periods, move = plan.shape[1], uniform(stream)
    period = below(periods, stream)
    one = _find(plan, period, False, -1, stream)
    if one < 0:
        return 0, 0, 0
    action = plan[one, period]
    then = (
        below(periods, stream)
        if uniform(stream) < 0.4
        else min(max(period + below(7, stream) - 3, 0), periods - 1)
    )
    if move < 0.1:  # Rest in another way.
        return one, one, _edit(walk, 0, one, period, _rest(stream))
    if move < 0.2:  # Rest in another way, while another machine does too.
        other = _find(plan, then, False, -1, stream)
        if other < 0:
            return 0, 0, 0
        return (
            one,
            other,
            _edit(walk, _edit(walk, 0, one, period, _rest(stream)), other, then, _rest(stream)),
        )
    if move < 0.4:  # Another machine rests instead.
        other = _find(plan, period, True, -1, stream)
        if other < 0:
            return 0, 0, 0
        rest = action if move < 0.32 else _rest(stream)
        return one, other, _edit(walk, _edit(walk, 0, one, period, OPERATE), other, period, rest)
    if move < 0.85:  # Rest at another time, in exchange with another machine if need be.
        count = _edit(walk, _edit(walk, 0, one, period, plan[one, then]), one, then, action)
        if plan[one, period] != OPERATE:
            return one, one, count
        other = _find(plan, then, False, period, stream)
        if other < 0 or other == one:
            return one, one, -count
        rest = plan[other, then] if move < 0.75 else _rest(stream)
        return (
            one,
            other,
            _edit(walk, _edit(walk, count, other, period, rest), other, then, OPERATE),
        )
    other, count = below(len(plan), stream), 0  # Exchange a stretch of two schedules.
    first, last = (
        (0, period)
        if move < 0.89
        else (period, periods - 1)
        if move < 0.93
        else (min(period, then), max(period, then))
    )
    for each in range(first, last + 1):
        action = plan[one, each]
        count = _edit(walk, _edit(walk, count, one, each, plan[other, each]), other, each, action)
    return one, other, count


@inlined
def _figures(model: Model, walk: Walk, machine: int) -> tuple[float, float, float]:
    spend, risk, lowest = run_machine(model, machine, walk.plan[machine])
    return spend, risk, max(0.0, model.floor - _MARGIN - lowest)


@kernel
def _walk(
    model: Model, walk: Walk, stream: Stream, moves: int, temperature: float, period: int
) -> None:
    figures, prices = walk.figures, walk.prices
    spend = risk = shortfall = 0.0
    for machine in range(len(figures)):
        figures[machine, 0], figures[machine, 1], figures[machine, 2] = _figures(
            model, walk, machine
        )
        spend, risk, shortfall = (
            spend + figures[machine, 0],
            risk + figures[machine, 1],
            shortfall + figures[machine, 2],
        )
    limit = model.budget + _MARGIN
    for move in range(moves):
        one, other, edits = _propose(walk, stream)
        if edits > 0:
            first = _figures(model, walk, one)
            second = first if other == one else _figures(model, walk, other)
            both = other != one
            dearer = first[0] - figures[one, 0] + both * (second[0] - figures[other, 0])
            riskier = first[1] - figures[one, 1] + both * (second[1] - figures[other, 1])
            lower = first[2] - figures[one, 2] + both * (second[2] - figures[other, 2])
            uphill = walk.spend_weight * dearer + walk.risk_weight * riskier + prices[1] * lower
            uphill += prices[0] * (max(0.0, spend + dearer - limit) - max(0.0, spend - limit))
            if uphill <= 0 or uphill <= allowance(temperature, stream):
                figures[one, 0], figures[one, 1], figures[one, 2] = first
                figures[other, 0], figures[other, 1], figures[other, 2] = second
                spend, risk, shortfall, edits = spend + dearer, risk + riskier, shortfall + lower, 0
        for edit in range(abs(edits) - 1, -1, -1):
            walk.plan[walk.edits[edit, 0], walk.edits[edit, 1]] = walk.edits[edit, 2]

        over, under = max(0.0, spend - limit), shortfall if shortfall > 1e-12 else 0.0
        if move % period == 0:
            for index, missed in enumerate((over, under)):
                price = prices[index] * (1.05 if missed else 0.97)
                prices[index] = min(
                    max(price, walk.first_prices[index] / 100), walk.first_prices[index] * 1e4
                )
        violation = over * walk.first_prices[0] + under * walk.first_prices[1]
        value = walk.spend_weight * spend + walk.risk_weight * risk
        if violation < walk.record[0] or (
            violation == walk.record[0] and value < walk.record[1] - 1e-9
        ):
            walk.record[0], walk.record[1] = violation, value
            for machine in range(len(figures)):
                for each in range(walk.plan.shape[1]):
                    walk.best[machine, each] = walk.plan[machine, each]
