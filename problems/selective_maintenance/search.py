"""Compiled annealing. Each limit has a price, which adapts so that the walk hugs the limits."""

import math
from typing import NamedTuple

import numpy as np

from genetic import SearchTask
from genetic.goals import TOLERANCE, Floats, Ints
from problems.compiled import Stream, allowance, inlined, kernel, new_stream
from problems.selective_maintenance.ledger import (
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
from problems.selective_maintenance.model import Model
from problems.selective_maintenance.moves import propose
from problems.structures.structure import Structure, Wiring

_HOTTEST, _COLDEST = 0.15, 0.015
"""Temperatures, as shares of what a typical action adds to the objective."""
_REPRICINGS = 1000
_RISING = 1.05
_MARGIN = TOLERANCE / 2


class Aim(NamedTuple):
    """What the walk minimises."""

    downtime: float
    cost: float
    worst_reliability: float
    limits: Floats
    """Laid out like the ledger's totals."""
    prices: Floats
    """What a unit of excess over each limit costs."""
    first_prices: Floats


def anneal(model: Model, structure: Structure, plan: Ints, task: SearchTask) -> Ints:
    """The best plan met on a cooling walk from `plan`."""
    if not plan.size:
        return plan
    wiring, ledger = structure.wiring, new_ledger(structure, plan)
    aim, step = _aim(model, structure, task)
    donors = np.empty((0, *plan.shape), np.int64) if task.donors is None else task.donors
    best, record, stream = plan.copy(), np.full(2, math.inf), new_stream(task.rng)
    period = max(20, task.evaluations // _REPRICINGS)

    def walk(edits: int, moves: int) -> None:
        temperature = step * task.temperature(_HOTTEST, _COLDEST)
        left = 1 - task.used / max(1, task.evaluations)
        easing = _RISING ** -(0.05 + 0.5 * left)  # Towards the end, limits must hold more often.
        _walk(
            model,
            wiring,
            ledger,
            aim,
            donors,
            stream,
            best,
            record,
            edits,
            moves,
            period,
            temperature,
            easing,
        )

    walk(edit_everything(wiring, ledger), 0)
    for moves in task.slices(50_000 if task.weights else 200):
        walk(0, moves)
        if not task.weights and record[0] == 0:
            break
    return best


def _aim(model: Model, structure: Structure, task: SearchTask) -> tuple[Aim, float]:
    """The aim with its first prices, and what a typical action adds to the objective."""
    downtime, cost, worst = (
        task.weights.get(k, 0.0) for k in ("downtime", "cost", "worst_reliability")
    )
    actions = max(1, (model.choices - 1).sum())
    duration, money = model.duration.sum() / actions or 1.0, model.cost.sum() / actions or 1.0
    with np.errstate(divide="ignore"):
        targets = np.log(np.maximum(model.min_reliability - _MARGIN, 0))
    allowed = -targets[np.isfinite(targets)].mean() if np.isfinite(targets).any() else 0.1
    gain = allowed / len(
        structure.wiring.first_gate
    )  # About what one action adds to a log reliability.
    step = downtime * duration + cost * money - worst * gain / 10 or 1.0
    money_limits = np.cumsum(model.instalments) if model.carry_over else model.instalments
    limits = np.array([targets, money_limits + _MARGIN, np.append(model.break_limit, 0) + _MARGIN])
    prices = np.outer(step / np.array([2 * gain, 4 * money, 2 * duration]), np.ones(len(targets)))
    return Aim(downtime, cost, worst, limits, prices, prices.copy()), step


@inlined
def _judge(model: Model, aim: Aim, totals: Floats) -> tuple[float, float]:
    """The objective, and the price of all the limits missed."""
    downtime = cost = penalty = 0.0
    worst = 0.0
    for period in range(totals.shape[1]):
        downtime += totals[BREAK_LENGTH, period]
        cost += totals[SPENDING, period]
        worst = min(worst, totals[LOG_RELIABILITY, period])
        for limit in range(3):
            penalty += aim.prices[limit, period] * _excess(model, aim, totals, limit, period, cost)
    objective = aim.downtime * downtime + aim.cost * cost
    if aim.worst_reliability:
        objective += aim.worst_reliability * math.exp(worst)
    return objective, penalty


@inlined
def _excess(model: Model, aim: Aim, totals: Floats, limit: int, period: int, spent: float) -> float:
    value = spent if limit == SPENDING and model.carry_over else float(totals[limit, period])
    over: float = value - aim.limits[limit, period]
    return max(0.0, -over if limit == LOG_RELIABILITY else over)


@inlined
def _reprice(model: Model, aim: Aim, totals: Floats, easing: float) -> float:
    """Raise the prices of the limits missed and ease the others. Gives the miss at first prices."""
    spent = violation = 0.0
    for period in range(totals.shape[1]):
        spent += totals[SPENDING, period]
        for limit in range(3):
            excess, first = (
                _excess(model, aim, totals, limit, period, spent),
                aim.first_prices[limit, period],
            )
            price = aim.prices[limit, period] * (_RISING if excess else easing)
            aim.prices[limit, period] = min(max(price, first / 20), first * 1e4)
            violation += first * excess
    return violation


@kernel
def _walk(
    model: Model,
    wiring: Wiring,
    ledger: Ledger,
    aim: Aim,
    donors: Ints,
    stream: Stream,
    best: Ints,
    record: Floats,
    edits: int,
    moves: int,
    period: int,
    temperature: float,
    easing: float,
) -> None:
    """Apply pending `edits`, then try `moves`. `record` is the violation and value of `best`."""
    objective, penalty = _judge(model, aim, ledger.totals)
    only_downtime = aim.cost == 0 and aim.worst_reliability == 0
    for move in range(-1 if edits else 0, moves):
        uphill = math.inf
        if move >= 0:
            edits, uphill = (
                propose(model, wiring, ledger, donors, stream),
                allowance(temperature, stream),
            )
            if (
                only_downtime
                and aim.downtime * added_downtime(model, ledger, edits) > penalty + uphill
            ):
                reject(ledger, edits, False)
                edits = 0
        violation = math.inf
        if edits:
            try_edits(model, wiring, ledger, edits)
            new_objective, new_penalty = _judge(model, aim, ledger.trial_totals)
            if new_objective + new_penalty - objective - penalty <= uphill:
                accept(wiring, ledger, edits)
                objective, penalty = new_objective, new_penalty
                violation = math.inf if penalty else 0.0
            else:
                reject(ledger, edits, True)
        if (move + 1) % period == 0:
            violation = _reprice(model, aim, ledger.totals, easing)
            objective, penalty = _judge(model, aim, ledger.totals)
        if violation < record[0] or (violation == record[0] and objective < record[1] - 1e-12):
            record[0], record[1] = violation, objective
            for component in range(best.shape[0]):
                for stop in range(best.shape[1]):
                    best[component, stop] = ledger.plan[component, stop]
