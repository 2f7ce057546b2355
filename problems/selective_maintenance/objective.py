"""What the anneal minimises: the weighted objectives, plus a penalty for each limit in each period."""

import math
from typing import NamedTuple

import numpy as np

from genetic import ROUNDING, Floats, SearchTask
from problems.annealing.limits import ceilings_of, walk_limit, walk_target
from problems.annealing.penalties import PenaltySchedule, next_penalty, softened
from problems.kernels.compiling import inlined
from problems.selective_maintenance.model import Model
from problems.selective_maintenance.state import BREAK_LENGTH, LOG_RELIABILITY, SPENDING, TOTALS

_SQUARINGS_WHEN_HOT, _SQUARINGS_WHEN_COLD = 2, 6
"""The missions' losses are combined in the 4-norm, in which all count, and at last in the 64-norm."""


class PenalisedObjective(NamedTuple):
    """The first three are the objectives' weights."""

    downtime: float
    cost: float
    worst_reliability: float
    by_logarithm: bool
    """Whether reliability is the only aim. Its logarithm then ranks plans in the same order, and tells
    them apart however near to 0 or 1 it is."""
    limits: Floats
    """Laid out like the state's `totals`."""
    penalties: Floats
    """What a unit of excess over each limit adds to the objective."""
    usual_penalties: Floats
    """Like `penalties`, they are 1 until the scale of the plan is known."""
    spans: Floats
    """What an excess is measured against, so that those of different limits add up to a violation."""
    gains: Floats
    """What a typical action does to the log reliability of each mission that has a target."""
    inverse_gains: Floats
    """They save a division for each mission of each move."""
    sizes: Floats
    """What each action of the table adds to the objective, or does to it through reliability."""
    among_ties: bool
    """Whether the limits and the ceilings are walls that the walk may not cross."""
    most_downtime: float
    most_cost: float


def build_objective(model: Model, modules: int, task: SearchTask) -> PenalisedObjective:
    """For a system of so many modules."""
    objectives = "downtime", "cost", "worst_reliability"
    downtime, cost, worst = (float(task.weights.get(name, 0)) for name in objectives)
    most_downtime, most_cost, least_reliable = ceilings_of(task, objectives)
    if task.ceilings:  # A total that should come back to 0 may not do so exactly.
        most_downtime = most_downtime or walk_limit(0, model.duration)[()]
        most_cost = most_cost or walk_limit(0, model.prices())[()]
    needed = walk_target(model.min_reliability)
    with np.errstate(divide="ignore"):
        targets = np.log(np.maximum(needed, -least_reliable))
    losses = np.where(np.isfinite(targets), np.maximum(-targets, ROUNDING), 1.0)
    money_limits = walk_limit(model.spending_limits(), model.prices())
    time_limits = walk_limit(np.append(model.break_limit, 0), model.duration)
    spans = np.array([losses, money_limits, time_limits])
    return PenalisedObjective(
        downtime=downtime,
        cost=cost,
        worst_reliability=worst,
        by_logarithm=not (downtime or cost or task.weights.get("changes")),
        limits=np.array([targets, money_limits, time_limits]),
        penalties=np.ones_like(spans),
        usual_penalties=np.ones_like(spans),
        spans=spans,
        gains=losses / modules,
        inverse_gains=modules / losses,
        sizes=np.zeros_like(model.cost),
        among_ties=bool(task.ceilings),
        most_downtime=most_downtime,
        most_cost=most_cost,
    )


@inlined
def _excess(
    model: Model, goal: PenalisedObjective, totals: Floats, limit: int, period: int, spent: float
) -> float:
    """By how much a limit is missed. It is negative while the limit holds."""
    adds_up = limit == SPENDING and (model.carry_over or period == model.paying)
    value = spent if adds_up else float(totals[limit, period])
    over: float = value - goal.limits[limit, period]
    return -over if limit == LOG_RELIABILITY else over


@inlined
def _nearly_worst(totals: Floats, worst: float, heat: float) -> float:
    """What the other missions add to the worst log reliability, in a norm that sharpens as it cools.

    By the worst alone, a move would gain nothing unless it helped all the missions that tie for it.
    """
    if worst == 0:
        return 0.0
    squarings = round(_SQUARINGS_WHEN_COLD - heat * (_SQUARINGS_WHEN_COLD - _SQUARINGS_WHEN_HOT))
    total, inverse = 0.0, 1 / worst
    for mission in range(totals.shape[1]):
        share = totals[LOG_RELIABILITY, mission] * inverse
        for _ in range(squarings):
            share *= share
        total += share
    for _ in range(squarings):
        total = math.sqrt(total)
    return worst * (total - 1)


@inlined
def assess(
    model: Model, goal: PenalisedObjective, totals: Floats, schedule: PenaltySchedule
) -> tuple[float, float, bool]:
    """The objective, the penalty, and whether every limit holds.

    Where the worst reliability is an aim, missions that are nearly the worst add to the penalty.
    """
    downtime = cost = penalty = worst = missed = 0.0
    for period in range(totals.shape[1]):
        downtime += totals[BREAK_LENGTH, period]
        cost += totals[SPENDING, period]
        worst = min(worst, totals[LOG_RELIABILITY, period])
        shortfall = _excess(model, goal, totals, LOG_RELIABILITY, period, cost)
        overspend = max(0.0, _excess(model, goal, totals, SPENDING, period, cost))
        overrun = max(0.0, _excess(model, goal, totals, BREAK_LENGTH, period, cost))
        soft = softened(shortfall * goal.inverse_gains[period], schedule.softness)
        penalty += (
            goal.penalties[LOG_RELIABILITY, period] * goal.gains[period] * soft
            + goal.penalties[SPENDING, period] * overspend
            + goal.penalties[BREAK_LENGTH, period] * overrun
        )
        missed = max(missed, max(shortfall, overspend + overrun))
    value = goal.downtime * downtime + goal.cost * cost
    nearly = 0.0
    if goal.worst_reliability:
        level = worst if goal.by_logarithm else math.exp(worst)
        value += goal.worst_reliability * level
        slope = 1.0 if goal.by_logarithm else level
        nearly = goal.worst_reliability * slope * _nearly_worst(totals, worst, schedule.heat)
    if not goal.among_ties:
        return value, penalty + nearly, missed == 0
    return value, nearly, missed == 0 and downtime <= goal.most_downtime and cost <= goal.most_cost


@inlined
def adapt_penalties(
    model: Model, goal: PenalisedObjective, totals: Floats, schedule: PenaltySchedule
) -> float:
    """Give each limit its next penalty. Gives the total violation."""
    spent = violation = 0.0
    for period in range(totals.shape[1]):
        spent += totals[SPENDING, period]
        for limit in range(TOTALS):
            excess = _excess(model, goal, totals, limit, period, spent)
            usual, penalty = goal.usual_penalties[limit, period], goal.penalties[limit, period]
            goal.penalties[limit, period] = next_penalty(penalty, excess > 0, usual, schedule)
            violation += max(0.0, excess) / goal.spans[limit, period]
    return violation
