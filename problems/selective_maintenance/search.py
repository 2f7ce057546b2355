"""Compiled annealing. Each limit has a price, which adapts so that the walk hugs the limits."""

import math
from typing import NamedTuple

import numpy as np

from genetic import Floats, Ints, SearchTask, target_slack
from problems.annealing.best_plan import Record, keep_if_best, new_record, touch
from problems.annealing.limits import ceilings_of, walk_limit
from problems.annealing.penalties import Climate, climate, repriced, softened
from problems.common.limits import smallest
from problems.kernels.compiling import inlined, kernel
from problems.kernels.randomness import Stream, allowance, new_stream
from problems.selective_maintenance.model import Model
from problems.selective_maintenance.moves import propose
from problems.selective_maintenance.state import (
    BREAK_LENGTH,
    LOG_RELIABILITY,
    SPENDING,
    Ledger,
    accept,
    added_downtime,
    edit_everything,
    new_ledger,
    reject,
    try_edits,
)
from problems.structures.structure import Structure, Wiring

_HOTTEST, _COLDEST = 0.2, 0.015
"""Temperatures, as shares of what a typical action adds to the objective."""


class Aim(NamedTuple):
    """What the walk minimises."""

    downtime: float
    cost: float
    worst_reliability: float
    limits: Floats
    """Laid out like the ledger's totals."""
    prices: Floats
    """What a unit of excess over each limit costs."""
    units: Floats
    """What a typical action does to each of the totals."""
    step: float
    """What it adds to the objective."""
    among_ties: bool
    """Whether the limits and the ceilings are walls that the walk may not cross."""
    most_downtime: float
    most_cost: float


def anneal(model: Model, structure: Structure, plan: Ints, task: SearchTask) -> Ints:
    """The best plan met on a cooling walk from `plan`."""
    if not plan.size:
        return plan
    wiring, ledger, aim = (
        structure.wiring,
        new_ledger(structure, plan),
        _aim(model, structure, task),
    )
    donors = np.empty((0, *plan.shape), np.int64) if task.donors is None else task.donors
    record, stream = new_record(plan), new_stream(task.rng)

    def walk(edits: int, moves: int) -> None:
        temperature = aim.step * task.temperature(_HOTTEST, _COLDEST)
        now = climate(task, temperature, parts=len(wiring.first_gate) - 1)
        _walk(model, wiring, ledger, aim, donors, stream, record, edits, moves, now)

    walk(edit_everything(wiring, ledger), 0)
    for moves in task.slices(600_000 // len(model.wear) if task.weights else 200):
        walk(0, moves)
        task.show(ledger.plan)
        if not task.weights and record.rank[0] == 0:
            break
    return record.plan


def _aim(model: Model, structure: Structure, task: SearchTask) -> Aim:
    objectives = "downtime", "cost", "worst_reliability"
    downtime, cost, worst = (task.weights.get(name, 0.0) for name in objectives)
    most_downtime, most_cost, least_reliable = ceilings_of(task, objectives)
    if task.ceilings:  # A total that should come back to 0 may not do so exactly.
        most_downtime = most_downtime or walk_limit(0, model.duration)[()]
        most_cost = most_cost or walk_limit(0, model.prices())[()]
    actions = max(1, (model.choices - 1).sum())
    duration = model.duration.sum() / actions or smallest(model.break_limit)
    money = model.cost.sum() / actions or smallest(model.repair_cost)
    needed = model.min_reliability - target_slack(model.min_reliability) / 2
    with np.errstate(divide="ignore"):
        targets = np.log(np.maximum(needed, -least_reliable))
    allowed = -targets[np.isfinite(targets)].mean() if np.isfinite(targets).any() else 0.1
    gain = allowed / len(structure.wiring.first_gate)
    step = downtime * duration + cost * money - worst * gain / 10 or 1.0
    money_limits = walk_limit(model.spending_limits(), model.prices())
    time_limits = walk_limit(np.append(model.break_limit, 0), model.duration)
    limits = np.array([targets, money_limits, time_limits])
    units = np.array([gain, 2 * money, duration])
    prices = np.outer(step / units / 2, np.ones(len(targets)))
    return Aim(
        downtime,
        cost,
        worst,
        limits,
        prices,
        units,
        step,
        bool(task.ceilings),
        most_downtime,
        most_cost,
    )


@inlined
def _excess(model: Model, aim: Aim, totals: Floats, limit: int, period: int, spent: float) -> float:
    """By how much a limit is missed. It is negative while there is room."""
    value = spent if limit == SPENDING and model.carry_over else float(totals[limit, period])
    over: float = value - aim.limits[limit, period]
    return -over if limit == LOG_RELIABILITY else over


@inlined
def _judge(model: Model, aim: Aim, totals: Floats, softness: float) -> tuple[float, float, bool]:
    """The objective, the price of the limits, and whether all of them hold."""
    downtime = cost = penalty = worst = missed = 0.0
    width = softness * aim.units[LOG_RELIABILITY]
    for period in range(totals.shape[1]):
        downtime += totals[BREAK_LENGTH, period]
        cost += totals[SPENDING, period]
        worst = min(worst, totals[LOG_RELIABILITY, period])
        short = _excess(model, aim, totals, LOG_RELIABILITY, period, cost)
        dear = max(0.0, _excess(model, aim, totals, SPENDING, period, cost))
        long = max(0.0, _excess(model, aim, totals, BREAK_LENGTH, period, cost))
        penalty += (
            aim.prices[LOG_RELIABILITY, period] * softened(short, width)
            + aim.prices[SPENDING, period] * dear
            + aim.prices[BREAK_LENGTH, period] * long
        )
        missed = max(missed, max(short, dear + long))
    objective = aim.downtime * downtime + aim.cost * cost
    if aim.worst_reliability:
        objective += aim.worst_reliability * math.exp(worst)
    if not aim.among_ties:
        return objective, penalty, missed == 0
    return objective, 0.0, missed == 0 and downtime <= aim.most_downtime and cost <= aim.most_cost


@inlined
def _reprice(model: Model, aim: Aim, totals: Floats, now: Climate) -> float:
    """Raise the prices of the limits missed, and ease the others. Gives the total miss."""
    spent = violation = 0.0
    for period in range(totals.shape[1]):
        spent += totals[SPENDING, period]
        for limit in range(3):
            excess, usual = (
                _excess(model, aim, totals, limit, period, spent),
                aim.step / aim.units[limit],
            )
            aim.prices[limit, period] = repriced(aim.prices[limit, period], excess > 0, usual, now)
            violation += usual * max(0.0, excess)
    return violation


@kernel
def _walk(
    model: Model,
    wiring: Wiring,
    ledger: Ledger,
    aim: Aim,
    donors: Ints,
    stream: Stream,
    record: Record,
    edits: int,
    moves: int,
    now: Climate,
) -> None:
    """Apply any pending `edits`, then try `moves`."""
    objective, penalty, _ = _judge(model, aim, ledger.totals, now.softness)
    only_downtime = aim.cost == 0 and aim.worst_reliability == 0
    for move in range(-1 if edits else 0, moves):
        uphill = violation = math.inf
        if move >= 0:
            edits = propose(model, wiring, ledger, donors, stream)
            uphill = allowance(now.temperature, stream)
            added = added_downtime(model, ledger, edits)
            if math.isnan(added) or (only_downtime and aim.downtime * added > penalty + uphill):
                reject(ledger, edits, False)
                edits = 0
        if edits:
            try_edits(model, wiring, ledger, edits)
            new_objective, new_penalty, feasible = _judge(
                model, aim, ledger.trial_totals, now.softness
            )
            allowed = feasible or move < 0 or not aim.among_ties
            if allowed and new_objective + new_penalty - objective - penalty <= uphill:
                accept(wiring, ledger, edits)
                for edit in range(edits):
                    touch(record, ledger.edited[edit, 0])
                objective, penalty = new_objective, new_penalty
                violation = 0.0 if feasible else math.inf
            else:
                reject(ledger, edits, True)
        if (move + 1) % now.period == 0:
            violation = _reprice(model, aim, ledger.totals, now)
            objective, penalty, _ = _judge(model, aim, ledger.totals, now.softness)
        keep_if_best(record, ledger.plan, violation, objective)
