"""The model's hooks into the annealing loop."""

import math
from typing import NamedTuple

import numpy as np

from genetic import TIE, Ints, SearchTask
from problems.annealing.annealer import Annealer, Temperatures
from problems.annealing.best_plan import BestPlan, mark_changed, new_best_plan
from problems.annealing.loop import Hooks, Slice, compile_loop, temperature_for
from problems.annealing.penalties import next_penalty, softened
from problems.annealing.rules import RuleState, adapt_rule_penalties, new_rule_state, rule_totals
from problems.common.rules.table import RuleTable
from problems.fleet_renewal.gauge import FleetGauge
from problems.fleet_renewal.model import OPERATE, Model
from problems.fleet_renewal.moves import Move, random_move
from problems.fleet_renewal.objective import (
    BUDGET,
    FLOOR,
    PenalisedObjective,
    build_objective,
)
from problems.fleet_renewal.replanning import Planner, new_planner, replan
from problems.fleet_renewal.rules import count_rules, fill_charges, is_allowed
from problems.fleet_renewal.state import (
    FleetState,
    add_edit,
    count_demand,
    new_state,
    try_machine,
    undo_edits,
)
from problems.kernels.compiling import inlined
from problems.kernels.randomness import Stream, below, uniform

_TEMPERATURES = Temperatures(hottest=0.8, coldest=0.03)
"""At first, work drifts freely by a period or two. At the end, it hardly does."""
_PERIODS_A_SLICE = 1_500_000
"""Moves times periods, which is what a move's time grows with: a few hundredths of a second."""
_MOVES_A_REPLANNING = 20
"""Replanning a machine takes many times as long as a random move."""
_UNPAIRED_WHEN_COLD, _MORE_WHEN_HOT = 0.3, 0.6
"""The share of moves that no second machine makes up for. They pay while demand is still soft."""
_SHARERS_A_MACHINE = 4
"""A machine can give way by several moves, so it counts as this many `sharers` of a limit."""
_NUDGE = 0.01
"""The share of a job's price over which the slope of the budget's penalty is measured."""


class Walk(NamedTuple):
    """All that the hooks work on."""

    model: Model
    state: FleetState
    goal: PenalisedObjective
    planner: Planner
    donors: Ints
    rules: RuleState


class Figures(NamedTuple):
    """With the whole fleet's totals."""

    violation: float
    value: float
    spend: float
    risk: float
    shortfall: float
    unmet: int
    misses: int
    """Of the rules."""


def anneal(model: Model, table: RuleTable, plan: Ints, task: SearchTask) -> Ints:
    """The best plan met on a cooling walk from `plan`."""
    state, goal, periods = new_state(model, plan), build_objective(model, task), plan.shape[1]
    donors = np.empty((0, *plan.shape), np.int64) if task.donors is None else task.donors
    rules, best = new_rule_state(table, plan), new_best_plan(state.plan)
    walk = Walk(model, state, goal, new_planner(periods), donors, rules)
    annealer = Annealer(_loop, walk, best, task, sharers=_SHARERS_A_MACHINE * len(plan))
    gauge = FleetGauge(model, state, goal, rules)
    annealer.cool_in_passes(gauge, _TEMPERATURES, _PERIODS_A_SLICE // periods, lambda: state.plan)
    return best.plan


@inlined
def _figures(
    goal: PenalisedObjective, spend: float, risk: float, shortfall: float, unmet: int, misses: int
) -> Figures:
    overspend = max(0.0, spend - goal.budget)
    under = shortfall if shortfall > TIE else 0.0  # Less is the running total's rounding.
    violation = unmet * goal.per_machine_lacking + overspend * goal.per_overspend + under
    value = goal.spend_weight * spend + goal.risk_weight * risk
    return Figures(violation + misses, value, spend, risk, shortfall, unmet, misses)


@inlined
def _start(walk: Walk, now: Slice) -> Figures:
    """The totals are added up afresh, so that their rounding does not pile up."""
    state = walk.state
    spend = risk = shortfall = 0.0
    for machine in range(len(state.plan)):
        try_machine(walk.model, state, machine)
        own = state.machines[machine] = state.trial_machines[machine]
        spend += own["spend"]
        risk += own["risk"]
        shortfall += own["shortfall"]
    unmet = 0
    for missing in state.missing:
        unmet += max(0, missing)
    return _figures(walk.goal, spend, risk, shortfall, unmet, rule_totals(walk.rules)[1])


@inlined
def _propose(
    walk: Walk, current: Figures, number: int, now: Slice, stream: Stream
) -> tuple[bool, Move]:
    if number % _MOVES_A_REPLANNING == 0:
        move = _replan_one(walk, current.spend - walk.goal.budget, now, stream)
    else:
        paired = uniform(stream) >= _UNPAIRED_WHEN_COLD + _MORE_WHEN_HOT * now.left
        move = random_move(walk.state, walk.donors, paired, stream)
    if _has_rules(walk) and not is_allowed(walk.rules, walk.state, move.edits):
        undo_edits(walk.state, move.edits)
        return False, move
    return move.edits > 0, move


@inlined
def _has_rules(walk: Walk) -> bool:
    return len(walk.rules.misses) > 0


@inlined
def _replan_one(walk: Walk, overspend: float, now: Slice, stream: Stream) -> Move:
    """The move to one machine's best schedule, given the others' and the present penalties.

    The rewards and the weight on money get some noise, or a machine would always get the same
    schedule.
    """
    state, goal, planner, softness = walk.state, walk.goal, walk.planner, now.penalties.softness
    machine, edits = below(len(state.plan), stream), 0
    temperature = temperature_for(goal.sizes[machine], now)
    for period in range(len(state.missing)):
        without = state.missing[period] + (state.plan[machine, period] == OPERATE)
        relief = softened(without, softness) - softened(without - 1, softness)
        noise = temperature * (uniform(stream) - 0.5)
        planner.rewards[period] = goal.penalties[period] * relief + noise
    near = overspend + goal.job_price[0] * (2 * uniform(stream) - 1)
    nudge, width = _NUDGE * goal.job_price[0], softness * goal.job_price[0]
    slope = (softened(near + nudge, width) - softened(near, width)) / nudge
    money_weight = goal.spend_weight + goal.penalties[BUDGET] * slope
    if _has_rules(walk):
        fill_charges(walk.rules, state, machine, planner.charges)
    if replan(walk.model, planner, machine, money_weight, goal.risk_weight):
        for period in range(len(state.missing)):
            edits = add_edit(state, edits, machine, period, planner.actions[period])
    return Move(machine, machine, edits)


@inlined
def _size_of(walk: Walk, move: Move) -> float:
    return float(max(walk.goal.sizes[move.one], walk.goal.sizes[move.other]))


@inlined
def _judge(
    walk: Walk, current: Figures, move: Move, most_uphill: float, now: Slice
) -> tuple[float, Figures]:
    state, goal, softness = walk.state, walk.goal, now.penalties.softness
    dearer, riskier, lower = try_machine(walk.model, state, move.one)
    if move.other != move.one:
        also_dearer, also_riskier, also_lower = try_machine(walk.model, state, move.other)
        dearer, riskier, lower = dearer + also_dearer, riskier + also_riskier, lower + also_lower
    on_demand, unmet = count_demand(state, move.edits, 1, goal.penalties, softness)
    spend, risk = current.spend + dearer, current.risk + riskier
    on_rules, misses = 0.0, 0
    if _has_rules(walk):
        on_rules, misses = count_rules(walk.rules, state, move.edits, False)
    shortfall = current.shortfall + lower
    trial = _figures(goal, spend, risk, shortfall, current.unmet + unmet, current.misses + misses)
    change = goal.spend_weight * dearer + goal.risk_weight * riskier
    if goal.among_ties:
        too_dear = spend > goal.budget or risk > goal.most_risk or spend + risk > goal.most_total
        return math.inf if unmet > 0 or misses > 0 or lower > 0 or too_dear else change, trial
    width = softness * goal.job_price[0]
    over = softened(spend - goal.budget, width) - softened(current.spend - goal.budget, width)
    on_limits = goal.penalties[FLOOR] * lower + goal.penalties[BUDGET] * over
    return on_demand + change + on_limits + on_rules, trial


@inlined
def _accept(walk: Walk, move: Move, best: BestPlan) -> None:
    for machine in (move.one, move.other):
        walk.state.machines[machine] = walk.state.trial_machines[machine]
        mark_changed(best, machine)


@inlined
def _reject(walk: Walk, move: Move) -> None:
    count_demand(walk.state, move.edits, -1, walk.goal.penalties, 0.0)
    if _has_rules(walk):
        count_rules(walk.rules, walk.state, move.edits, True)
    undo_edits(walk.state, move.edits)


@inlined
def _adapt(walk: Walk, current: Figures, now: Slice) -> Figures:
    penalties, usual, missing = walk.goal.penalties, walk.goal.usual_penalties, walk.state.missing
    for period in range(len(missing)):
        violated = missing[period] > 0
        penalties[period] = next_penalty(penalties[period], violated, usual[period], now.penalties)
    overspent, too_low = current.spend > walk.goal.budget, current.shortfall > TIE
    penalties[BUDGET] = next_penalty(penalties[BUDGET], overspent, usual[BUDGET], now.penalties)
    penalties[FLOOR] = next_penalty(penalties[FLOOR], too_low, usual[FLOOR], now.penalties)
    adapt_rule_penalties(walk.rules, now.penalties)
    return current


_loop = compile_loop(Hooks(_start, _propose, _judge, _accept, _reject, _adapt, _size_of))
