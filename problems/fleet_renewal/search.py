"""Compiled annealing, with a price on each period's demand, on the budget and on the floor."""

import math
from typing import NamedTuple

import numpy as np

from genetic import Floats, Ints, SearchTask
from problems.annealing.best_plan import Record, keep_if_best, new_record, touch
from problems.annealing.limits import ceilings_of, walk_limit
from problems.annealing.penalties import Climate, climate, repriced, softened
from problems.common.limits import smallest
from problems.fleet_renewal.model import MAINTAIN, OPERATE, Model, run_machine
from problems.fleet_renewal.moves import Board, edit, propose, take_back
from problems.fleet_renewal.replanning import Planner, new_planner, replan
from problems.kernels.compiling import inlined, kernel
from problems.kernels.randomness import Stream, allowance, below, new_stream, uniform

_HOTTEST, _COLDEST = 0.8, 0.03
"""Temperatures, as shares of the risk that one period's wear adds in one period."""
_MOVES_A_REPLANNING = 20
_DEMAND_PRICE = 8
BUDGET, FLOOR = -2, -1
"""Their places among the prices, after the periods'."""


class Walk(NamedTuple):
    """Where the walk stands."""

    figures: Floats
    """Each machine's spend, risk, and shortfall below the floor."""
    missing: Ints
    """How many more machines each period needs."""
    spend_weight: float
    risk_weight: float
    prices: Floats
    usual_prices: Floats
    planner: Planner
    money: float
    """The price of typical work."""
    budget: float
    among_ties: bool
    """Whether the limits and the ceilings are walls that the walk may not cross."""
    most_total: float
    most_risk: float


def anneal(model: Model, plan: Ints, spend: float, risk: float, task: SearchTask) -> Ints:
    """The best plan met on a cooling walk. `spend` and `risk` weigh the objective's parts."""
    wear = -model.change[..., OPERATE].mean() or 0.01
    price = model.price[..., MAINTAIN:].mean() or smallest(model.breakdown_cost)
    step = risk * wear * model.breakdown_cost.mean() + spend * price / 20 or price
    prices = step * np.array([*[_DEMAND_PRICE] * plan.shape[1], 5 / price, 10 / wear])
    board = Board(plan.copy(), np.zeros((2 * plan.shape[1] + 4, 3), np.int64))
    missing = model.demand - (plan == OPERATE).sum(axis=0)
    ceilings = ceilings_of(task, ("total_cost", "spend", "risk"))
    most_total, most_spend, most_risk = np.where(ceilings, ceilings, walk_limit(0, model.price))
    walk = Walk(
        np.zeros((len(plan), 3)),
        missing,
        spend,
        risk,
        prices,
        prices.copy(),
        new_planner(plan.shape[1]),
        price,
        min(float(walk_limit(model.budget, model.price)), most_spend),
        bool(task.ceilings),
        most_total,
        most_risk,
    )
    donors = np.empty((0, *plan.shape), np.int64) if task.donors is None else task.donors
    record, stream = new_record(plan), new_stream(task.rng)
    for moves in task.slices(1_500_000 // plan.shape[1]):
        now = climate(task, step * task.temperature(_HOTTEST, _COLDEST), parts=4 * len(plan))
        _walk(model, board, walk, donors, record, stream, moves, now, 0.3 + 0.6 * task.left)
        task.show(board.plan)
        if not task.weights and record.rank[0] == 0:
            break
    return record.plan


@inlined
def _figures(model: Model, board: Board, machine: int) -> tuple[float, float, float]:
    spend, risk, lowest = run_machine(model, machine, board.plan[machine])
    return spend, risk, max(0.0, model.floor - model.floor_slack - lowest)


@inlined
def _count_demand(
    board: Board, walk: Walk, edits: int, sign: int, softness: float
) -> tuple[float, int]:
    """Apply or undo the edits' effect on demand. Gives the change in its price, and in its shortfall."""
    dearer, shorter = 0.0, 0
    for row in range(edits):
        machine, period, earlier = board.edits[row, 0], board.edits[row, 1], board.edits[row, 2]
        action = board.plan[machine, period]
        for later in range(row + 1, min(edits, row + 4)):  # A cell may be edited twice.
            if board.edits[later, 0] == machine and board.edits[later, 1] == period:
                action = board.edits[later, 2]
                break
        change = sign * ((earlier == OPERATE) - (action == OPERATE))
        if change:
            old = walk.missing[period]
            walk.missing[period] = old + change
            dearer += walk.prices[period] * (
                softened(old + change, softness) - softened(old, softness)
            )
            shorter += max(0, old + change) - max(0, old)
    return dearer, shorter


@inlined
def _replan_one(
    model: Model, board: Board, walk: Walk, over: float, now: Climate, stream: Stream
) -> tuple[int, int, int]:
    """The move to one machine's best schedule, given the others' and the present prices."""
    machine, planner, count = below(len(board.plan), stream), walk.planner, 0
    for period in range(len(walk.missing)):
        without = walk.missing[period] + (board.plan[machine, period] == OPERATE)
        relief = softened(without, now.softness) - softened(without - 1, now.softness)
        noise = now.temperature * (uniform(stream) - 0.5)
        planner.rewards[period] = walk.prices[period] * relief + noise
    # The price of money is the slope of the budget's, taken somewhere near the present spend.
    near, nudge = over + walk.money * (2 * uniform(stream) - 1), 0.01 * walk.money
    width = now.softness * walk.money
    slope = (softened(near + nudge, width) - softened(near, width)) / nudge
    money_weight = walk.spend_weight + walk.prices[BUDGET] * slope
    if replan(model, planner, machine, money_weight, walk.risk_weight):
        for period in range(len(walk.missing)):
            count = edit(board, count, machine, period, planner.actions[period])
    return machine, machine, count


@inlined
def _is_too_dear(walk: Walk, spend: float, risk: float) -> bool:
    return spend > walk.budget or risk > walk.most_risk or spend + risk > walk.most_total


@kernel
def _walk(
    model: Model,
    board: Board,
    walk: Walk,
    donors: Ints,
    record: Record,
    stream: Stream,
    moves: int,
    now: Climate,
    alone: float,
) -> None:
    """`alone` is the share of moves in which no second machine makes up the demand."""
    figures, prices, usual = walk.figures, walk.prices, walk.usual_prices
    spend = risk = shortfall = 0.0
    for machine in range(len(figures)):
        own = _figures(model, board, machine)
        figures[machine, 0], figures[machine, 1], figures[machine, 2] = own
        spend, risk, shortfall = spend + own[0], risk + own[1], shortfall + own[2]
    unmet, limit = 0, walk.budget
    width = now.softness * walk.money
    for missing in walk.missing:
        unmet += max(0, missing)
    for move in range(moves):
        if move % _MOVES_A_REPLANNING == 0:
            one, other, edits = _replan_one(model, board, walk, spend - limit, now, stream)
        else:
            one, other, edits = propose(board, donors, uniform(stream) < alone, stream)
        if edits:
            both = other != one
            first = _figures(model, board, one)
            second = _figures(model, board, other) if both else first
            dearer = first[0] - figures[one, 0] + both * (second[0] - figures[other, 0])
            riskier = first[1] - figures[one, 1] + both * (second[1] - figures[other, 1])
            lower = first[2] - figures[one, 2] + both * (second[2] - figures[other, 2])
            uphill, shorter = _count_demand(board, walk, edits, 1, now.softness)
            overspent = softened(spend + dearer - limit, width) - softened(spend - limit, width)
            uphill += walk.spend_weight * dearer + walk.risk_weight * riskier
            uphill += prices[FLOOR] * lower + prices[BUDGET] * overspent
            if walk.among_ties:
                missed = (
                    shorter > 0 or lower > 0 or _is_too_dear(walk, spend + dearer, risk + riskier)
                )
                change = walk.spend_weight * dearer + walk.risk_weight * riskier
                uphill = math.inf if missed else change
            if uphill <= allowance(now.temperature, stream):
                touch(record, one)
                touch(record, other)
                figures[one, 0], figures[one, 1], figures[one, 2] = first
                figures[other, 0], figures[other, 1], figures[other, 2] = second
                spend, risk = spend + dearer, risk + riskier
                shortfall, unmet = shortfall + lower, unmet + shorter
            else:
                _count_demand(board, walk, edits, -1, now.softness)
                take_back(board, edits)

        over, under = max(0.0, spend - limit), shortfall if shortfall > 1e-12 else 0.0
        if move % now.period == 0:
            for period in range(len(walk.missing)):
                prices[period] = repriced(
                    prices[period], walk.missing[period] > 0, usual[period], now
                )
            prices[BUDGET] = repriced(prices[BUDGET], over > 0, usual[BUDGET], now)
            prices[FLOOR] = repriced(prices[FLOOR], under > 0, usual[FLOOR], now)
        violation = unmet * usual[0] + over * usual[BUDGET] + under * usual[FLOOR]
        keep_if_best(
            record, board.plan, violation, walk.spend_weight * spend + walk.risk_weight * risk
        )
