"""The hooks into the annealing loop. Breaks, rules and changes are weighed first, as they are quick."""

import math
from typing import NamedTuple

from genetic import Floats, Ints
from problems.annealing.best_plan import BestPlan, keep_if_best, mark_changed
from problems.annealing.loop import Hooks, Slice, compile_loop
from problems.annealing.penalties import next_penalty
from problems.annealing.rules import RuleState, adapt_rule_penalties, recount, rule_totals
from problems.kernels.compiling import helper, inlined, kernel
from problems.kernels.randomness import Stream, uniform
from problems.selective_maintenance.model import Model
from problems.selective_maintenance.moves import random_move
from problems.selective_maintenance.objective import PenalisedObjective, adapt_penalties, assess
from problems.selective_maintenance.plant.breaks import (
    BreakState,
    correct_totals,
    opened,
    release_breaks,
    touch,
    try_breaks,
)
from problems.selective_maintenance.plant.moves import (
    move_a_stop,
    move_back,
    move_between_stops,
    move_to_mend,
)
from problems.selective_maintenance.state import (
    FAILURES,
    PlanState,
    keep_edits,
    try_edits,
    undo_edits,
)
from problems.structures.structure import Wiring

PENALTY, USUAL_PENALTY = range(2)
"""The places in `Changes.penalties`."""


class Changes(NamedTuple):
    """How the entries that differ from the `previous` plan count. That is empty if there is none."""

    previous: Ints
    weight: float
    most: float
    penalties: Floats


class Mix(NamedTuple):
    """A number from 0 to 1 picks the kind of move: the first of these that it lies below."""

    whole_stop: float
    between_stops: float
    back: float
    mending: float
    """The chance of a move that mends a rule instead, while any is missed."""


class Walk(NamedTuple):
    """All that the hooks work on."""

    model: Model
    wiring: Wiring
    state: PlanState
    goal: PenalisedObjective
    donors: Ints
    breaks: BreakState
    rules: RuleState
    changes: Changes
    mix: Mix


class Move(NamedTuple):
    """The move on trial, with so many `edits` and `touched` breaks, and what it adds."""

    edits: int
    touched: int
    size: float
    downtime: float
    cost: float
    """Without repairs."""
    changes: int


class Figures(NamedTuple):
    """The `penalty` includes that `on_rules`."""

    violation: float
    value: float
    penalty: float
    on_rules: float
    misses: int
    changes: int


@kernel
def set_up(walk: Walk, edits: int, best: BestPlan, now: Slice) -> None:
    """Work out a plan's figures, as one move from an empty state. Its rules are counted already."""
    move = _survey(walk, edits, False)
    try_edits(walk.model, walk.wiring, walk.state, edits)
    correct_totals(walk.breaks, walk.state, move.touched)
    _accept(walk, move, best)
    figures = _adapt(walk, Figures(math.inf, math.inf, 0.0, 0.0, 0, 0), now)
    keep_if_best(best, figures.violation, figures.value)


@inlined
def _figures(
    walk: Walk, totals: Floats, on_rules: float, misses: int, changes: int, now: Slice
) -> Figures:
    value, penalty, feasible = assess(walk.model, walk.goal, totals, now.penalties)
    surplus = max(0.0, changes - walk.changes.most)
    return Figures(
        0.0 if feasible and not (misses or surplus) else math.inf,
        value + walk.changes.weight * changes,
        penalty + on_rules + walk.changes.penalties[PENALTY] * surplus,
        on_rules,
        misses,
        changes,
    )


@helper
def _start(walk: Walk, now: Slice) -> Figures:
    previous, changes = walk.changes.previous, 0
    for component in range(len(previous)):
        for stop in range(previous.shape[1]):
            changes += previous[component, stop] != walk.state.plan[component, stop]
    on_rules, misses = rule_totals(walk.rules)
    return _figures(walk, walk.state.totals, on_rules, misses, changes, now)


@inlined
def _propose(
    walk: Walk, current: Figures, number: int, now: Slice, stream: Stream
) -> tuple[bool, Move]:
    model, state, kind = walk.model, walk.state, uniform(stream)
    if current.misses and uniform(stream) < walk.mix.mending:
        edits = move_to_mend(state, walk.rules, stream)
    elif kind < walk.mix.whole_stop:
        edits = move_a_stop(walk.wiring, state, walk.breaks.actions, stream)
    elif kind < walk.mix.between_stops:
        edits = move_between_stops(model, state, walk.breaks.actions, stream)
    elif kind < walk.mix.back:
        edits = move_back(model, walk.wiring, state, walk.changes.previous, stream)
    else:
        edits = random_move(model, walk.wiring, state, walk.donors, stream)
    move = _survey(walk, edits, len(walk.rules.table.allowed) > 0)
    return move.touched > 0, move


@inlined
def _survey(walk: Walk, edits: int, obeying: bool) -> Move:
    """If `obeying`, any cell that the edits give a forbidden action is first put back."""
    model, state, goal, breaks = walk.model, walk.state, walk.goal, walk.breaks
    previous, touched, changes, size, cost = walk.changes.previous, 0, 0, 0.0, 0.0
    for number in range(edits):
        edit = state.edits[number]
        component = edit["component"]
        for stop in range(max(0, edit["first_break"]), edit["end_break"]):
            new, old = state.trial_plan[component, stop], state.plan[component, stop]
            if new == old:
                continue
            if obeying and not walk.rules.table.allowed[component, stop, new]:
                state.trial_plan[component, stop] = old
                continue
            touched = touch(model, breaks, touched, component, stop, old, new)
            cost += model.cost[component, new] - model.cost[component, old]
            size = max(size, goal.sizes[component, new], goal.sizes[component, old])
            if len(previous):
                planned = previous[component, stop]
                changes += (old == planned) - (new == planned)
    for number in range(touched):
        stop, stops = breaks.touched[number], breaks.stops
        more = opened(breaks, stop)
        if more:
            cost += more * stops.cost[stop]
            size = max(size, goal.downtime * stops.duration[stop] + goal.cost * stops.cost[stop])
    return Move(edits, touched, size, try_breaks(breaks, state, touched), cost, changes)


@inlined
def _size_of(walk: Walk, move: Move) -> float:
    return move.size


@inlined
def _count_rules(walk: Walk, edits: int, undoing: bool) -> tuple[float, int]:
    state, rules, penalty, misses = walk.state, walk.rules, 0.0, 0
    for number in range(edits):
        edit = state.edits[number]
        component = edit["component"]
        if rules.table.first_link[component] == rules.table.first_link[component + 1]:
            continue
        for stop in range(edit["first_break"], edit["end_break"]):
            new, old = state.trial_plan[component, stop], state.plan[component, stop]
            if new != old:
                old, new = (new, old) if undoing else (old, new)
                more_penalty, more_misses = recount(rules, component, stop, old, new)
                penalty, misses = penalty + more_penalty, misses + more_misses
    return penalty, misses


@inlined
def _repairs_at_stake(walk: Walk, edits: int) -> float:
    """The most that the edits can save on repairs: all that follow them."""
    total, figures = 0.0, walk.state.components
    for number in range(edits):
        edit = walk.state.edits[number]
        price = walk.model.repair_cost[edit["component"]]
        if price:
            for mission in range(edit["first_break"] + 1, figures.shape[1]):
                total += price * figures[edit["component"], mission, FAILURES]
    return total


@inlined
def _judge(
    walk: Walk, current: Figures, move: Move, most_uphill: float, now: Slice
) -> tuple[float, Figures]:
    state, goal, changes = walk.state, walk.goal, current.changes + move.changes
    more_penalty, more_misses = _count_rules(walk, move.edits, False)
    misses, surplus = current.misses + more_misses, max(0.0, changes - walk.changes.most)
    on_rules = current.on_rules + more_penalty if misses else 0.0
    if goal.among_ties and (misses or surplus):
        return math.inf, current
    if not goal.worst_reliability:  # Most moves add more than shedding every penalty could pay for.
        least = goal.downtime * move.downtime + walk.changes.weight * move.changes
        if goal.cost:
            least += goal.cost * (move.cost - _repairs_at_stake(walk, move.edits))
        least += on_rules + walk.changes.penalties[PENALTY] * surplus
        if least > current.penalty + most_uphill:
            return math.inf, current
    try_edits(walk.model, walk.wiring, state, move.edits)
    correct_totals(walk.breaks, state, move.touched)
    trial = _figures(walk, state.trial_totals, on_rules, misses, changes, now)
    if goal.among_ties and trial.violation:
        return math.inf, current
    return trial.value + trial.penalty - current.value - current.penalty, trial


@inlined
def _accept(walk: Walk, move: Move, best: BestPlan) -> None:
    keep_edits(walk.wiring, walk.state, move.edits)
    release_breaks(walk.breaks, move.touched, True)
    for number in range(move.edits):
        mark_changed(best, walk.state.edits[number]["component"])


@inlined
def _reject(walk: Walk, move: Move) -> None:
    _count_rules(walk, move.edits, True)
    release_breaks(walk.breaks, move.touched, False)
    undo_edits(walk.state, move.edits)


@helper
def _adapt(walk: Walk, current: Figures, now: Slice) -> Figures:
    violation = adapt_penalties(walk.model, walk.goal, walk.state.totals, now.penalties)
    adapt_rule_penalties(walk.rules, now.penalties)
    penalties, too_many = walk.changes.penalties, current.changes > walk.changes.most
    usual = penalties[USUAL_PENALTY]
    penalties[PENALTY] = next_penalty(penalties[PENALTY], too_many, usual, now.penalties)
    new = _start(walk, now)
    violation += new.misses + max(0.0, new.changes - walk.changes.most)
    return Figures(violation, new.value, new.penalty, new.on_rules, new.misses, new.changes)


loop = compile_loop(
    Hooks(_start, _propose, _judge, _accept, _reject, _adapt, _size_of, adapts_at_once=False)
)
