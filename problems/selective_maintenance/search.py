"""The model's hooks into the annealing loop."""

import math
from typing import NamedTuple

import numpy as np

from genetic import Ints, SearchTask
from problems.annealing.annealer import Annealer, Temperatures
from problems.annealing.best_plan import BestPlan, keep_if_best, mark_changed, new_best_plan
from problems.annealing.loop import Hooks, Slice, compile_loop
from problems.kernels.compiling import inlined, kernel
from problems.kernels.randomness import Stream
from problems.selective_maintenance.gauge import PlanGauge
from problems.selective_maintenance.margins import Margins, present_plan
from problems.selective_maintenance.model import Model
from problems.selective_maintenance.moves import random_move
from problems.selective_maintenance.objective import (
    PenalisedObjective,
    adapt_penalties,
    assess,
    build_objective,
)
from problems.selective_maintenance.state import (
    PlanState,
    edit_everything,
    keep_edits,
    new_state,
    sum_up_edits,
    try_edits,
    undo_edits,
)
from problems.structures.structure import Structure, Wiring

_TEMPERATURES = Temperatures(hottest=0.2, coldest=0.015)
"""At first an idle action is added now and then. At the end, only small exchanges still go uphill."""
_LARGE_FROM, _COOLER_BY_POWER, _COOLEST = 2500, 0.3, 0.45
"""With more cells than the first figure, both temperatures fall by this power of the size, to this share
at the least. A small plan meets its best state by chance while still warm, unlike a large one."""
_MISSIONS_A_SLICE = 600_000
"""Moves times missions, which is what a move's time grows with: a few hundredths of a second."""
_MOVES_A_LOOK = 200
"""A search for any feasible plan looks this often whether it has one."""


class Walk(NamedTuple):
    """All that the hooks work on."""

    model: Model
    wiring: Wiring
    state: PlanState
    goal: PenalisedObjective
    donors: Ints


class Move(NamedTuple):
    """The move on trial, which the state holds as so many `edits`."""

    edits: int
    added_downtime: float
    size: float


class Figures(NamedTuple):
    """The size of a violation is worked out only when the penalties are adapted."""

    violation: float
    value: float
    penalty: float


def anneal(
    model: Model, structure: Structure, plan: Ints, task: SearchTask, margins: Margins | None = None
) -> Ints:
    """The best plan met on a cooling walk from `plan`."""
    if not plan.size:
        return plan
    state = new_state(structure, plan)
    goal = build_objective(model, len(state.modules), task)
    donors = np.empty((0, *plan.shape), np.int64) if task.donors is None else task.donors
    walk, best = Walk(model, structure.wiring, state, goal, donors), new_best_plan(state.plan)
    annealer = Annealer(_loop, walk, best, task, sharers=len(state.modules))

    def go_to(plan: Ints) -> None:
        state.trial_plan[:] = plan
        _set_up(walk, edit_everything(structure.wiring, state), best, annealer.slice(0, 0))

    gauge = PlanGauge(model, structure.wiring, state, goal, go_to)
    gauge.restart(plan)
    present = present_plan(gauge, best, margins)
    annealer.cool_in_passes(gauge, temperatures_for(plan), longest_slice(model, task), present)
    return best.plan


def temperatures_for(plan: Ints) -> Temperatures:
    """They go by its size."""
    share = min(1.0, max(_COOLEST, (_LARGE_FROM / plan.size) ** _COOLER_BY_POWER))
    return Temperatures(share * _TEMPERATURES.hottest, share * _TEMPERATURES.coldest)


def longest_slice(model: Model, task: SearchTask) -> int:
    """In moves."""
    return _MISSIONS_A_SLICE // len(model.wear) if task.weights else _MOVES_A_LOOK


@kernel
def _set_up(walk: Walk, edits: int, best: BestPlan, now: Slice) -> None:
    """Work out the first plan's figures, as one move from an empty state."""
    try_edits(walk.model, walk.wiring, walk.state, edits)
    keep_edits(walk.wiring, walk.state, edits)
    figures = _adapt(walk, Figures(math.inf, math.inf, 0.0), now)
    keep_if_best(best, figures.violation, figures.value)


@inlined
def _start(walk: Walk, now: Slice) -> Figures:
    value, penalty, _ = assess(walk.model, walk.goal, walk.state.totals, now.penalties)
    return Figures(math.inf, value, penalty)


@inlined
def _propose(
    walk: Walk, current: Figures, number: int, now: Slice, stream: Stream
) -> tuple[bool, Move]:
    edits = random_move(walk.model, walk.wiring, walk.state, walk.donors, stream)
    added, size = sum_up_edits(walk.model, walk.state, edits, walk.goal.sizes)
    return size >= 0, Move(edits, added, size)


@inlined
def _size_of(walk: Walk, move: Move) -> float:
    return move.size


@inlined
def _judge(
    walk: Walk, current: Figures, move: Move, most_uphill: float, now: Slice
) -> tuple[float, Figures]:
    model, state, goal = walk.model, walk.state, walk.goal
    # Downtime is cheap to know. Most moves add more of it than shedding every penalty could pay for.
    only_downtime = goal.cost == 0 and goal.worst_reliability == 0
    if only_downtime and goal.downtime * move.added_downtime > current.penalty + most_uphill:
        return math.inf, current
    try_edits(model, walk.wiring, state, move.edits)
    value, penalty, feasible = assess(model, goal, state.trial_totals, now.penalties)
    if goal.among_ties and not feasible:
        return math.inf, current
    uphill = value + penalty - current.value - current.penalty
    return uphill, Figures(0.0 if feasible else math.inf, value, penalty)


@inlined
def _accept(walk: Walk, move: Move, best: BestPlan) -> None:
    keep_edits(walk.wiring, walk.state, move.edits)
    for number in range(move.edits):
        mark_changed(best, walk.state.edits[number]["component"])


@inlined
def _reject(walk: Walk, move: Move) -> None:
    undo_edits(walk.state, move.edits)


@inlined
def _adapt(walk: Walk, current: Figures, now: Slice) -> Figures:
    violation = adapt_penalties(walk.model, walk.goal, walk.state.totals, now.penalties)
    adapted = _start(walk, now)
    return Figures(violation, adapted.value, adapted.penalty)


_loop = compile_loop(
    Hooks(_start, _propose, _judge, _accept, _reject, _adapt, _size_of, adapts_at_once=False)
)
