"""The model's hooks into the annealing loop."""

import math
from collections.abc import Callable
from typing import NamedTuple

from genetic import Floats, Ints, SearchTask
from problems.annealing.annealer import Annealer, Temperatures
from problems.annealing.best_plan import BestPlan, mark_changed, new_best_plan
from problems.annealing.loop import Hooks, Slice, compile_loop
from problems.annealing.penalties import next_penalty
from problems.kernels.compiling import inlined
from problems.kernels.randomness import Stream
from problems.selective_break.gauge import BreakGauge
from problems.selective_break.model import Model, break_length, gain_per_cost
from problems.selective_break.moves import Move, random_move, undo_move
from problems.selective_break.objective import LIMITS, PenalisedObjective, build_objective
from problems.selective_break.state import BreakState, new_state
from problems.structures.structure import Structure, Wiring

_TEMPERATURES = Temperatures(hottest=0.3, coldest=0.003)
"""At first many random moves are taken. At the end, only exchanges of nearly equal actions."""
_MOVES_A_SLICE = 200_000
"""A few hundredths of a second."""


class Walk(NamedTuple):
    """All that the hooks work on."""

    model: Model
    wiring: Wiring
    state: BreakState
    goal: PenalisedObjective
    before: float
    """The system's reliability with no action."""


class Figures(NamedTuple):
    """With the amount by which each limit is missed."""

    violation: float
    value: float
    misses: tuple[float, float, float]


def anneal(
    model: Model,
    structure: Structure,
    options: Floats,
    before: float,
    target: float,
    plan: Ints,
    task: SearchTask,
    genes_of: Callable[[Ints], Ints],
) -> Ints:
    """The genes of the best plan met on a cooling walk."""
    state = new_state(model, structure, options, plan)
    goal = build_objective(model, state, target, task)
    best = new_best_plan(state.plan.reshape(-1, 1))
    annealer = Annealer(_loop, Walk(model, structure.wiring, state, goal, before), best, task)
    additive = (goal.cost or goal.downtime) and not (goal.reliability or goal.gain_per_cost)
    effect = 0.0 if additive else annealer.probe(descending=False) or 1.0
    gauge = BreakGauge(model, structure.wiring, state, goal, effect)
    annealer.cool_in_passes(gauge, _TEMPERATURES, _MOVES_A_SLICE, lambda: genes_of(state.plan))
    return genes_of(best.plan.ravel())


@inlined
def _figures(walk: Walk, now: Slice) -> Figures:
    """Those of the state as it stands."""
    model, goal, totals = walk.model, walk.goal, walk.state.totals
    reliability, cost = math.exp(totals["log_reliability"]), totals["cost"] + totals["setup"]
    length = break_length(model, totals["durations"], int(totals["actions"]))
    gain = gain_per_cost(model, reliability, walk.before, cost) if totals["actions"] else 0.0
    value = goal.reliability * reliability + goal.cost * cost + goal.downtime * length
    value += goal.gain_per_cost * gain
    shortfall = max(0.0, goal.log_target - totals["log_reliability"])
    if not gain >= goal.least_gain:  # Only among ties, where any miss is a wall.
        shortfall = 1.0
    misses = shortfall, max(0.0, cost - goal.budget), max(0.0, length - goal.break_limit)
    violation = 0.0
    for limit in range(LIMITS):
        violation += misses[limit] / goal.spans[limit]
    return Figures(violation, value, misses)


@inlined
def _penalty(goal: PenalisedObjective, figures: Figures) -> float:
    penalty = 0.0
    for limit in range(LIMITS):
        penalty += goal.penalties[limit] * figures.misses[limit]
    return penalty


@inlined
def _propose(
    walk: Walk, current: Figures, number: int, now: Slice, stream: Stream
) -> tuple[bool, Move]:
    return True, random_move(walk.model, walk.wiring, walk.state, number % 2 == 1, stream)


@inlined
def _size_of(walk: Walk, move: Move) -> float:
    sizes, plan = walk.goal.sizes, walk.state.plan
    one = max(sizes[move.one, move.ones_action], sizes[move.one, plan[move.one]])
    other = max(sizes[move.other, move.others_action], sizes[move.other, plan[move.other]])
    return float(max(one, other))


@inlined
def _judge(
    walk: Walk, current: Figures, move: Move, most_uphill: float, now: Slice
) -> tuple[float, Figures]:
    goal, trial = walk.goal, _figures(walk, now)
    if goal.among_ties and max(trial.misses) > 0:
        return math.inf, trial
    return trial.value - current.value + _penalty(goal, trial) - _penalty(goal, current), trial


@inlined
def _accept(walk: Walk, move: Move, best: BestPlan) -> None:
    mark_changed(best, move.one)
    mark_changed(best, move.other)


@inlined
def _reject(walk: Walk, move: Move) -> None:
    undo_move(walk.model, walk.wiring, walk.state, move)


@inlined
def _adapt(walk: Walk, current: Figures, now: Slice) -> Figures:
    penalties, usual = walk.goal.penalties, walk.goal.usual_penalties
    for limit in range(LIMITS):
        violated = current.misses[limit] > 0
        penalties[limit] = next_penalty(penalties[limit], violated, usual[limit], now.penalties)
    return current


_loop = compile_loop(Hooks(_figures, _propose, _judge, _accept, _reject, _adapt, _size_of))
