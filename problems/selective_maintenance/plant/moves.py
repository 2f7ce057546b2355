"""Moves between stops, and of whole stops. Each changes `trial_plan`, and gives the number of its edits.

A stop costs the same with one action in it as with many, and a crew may have time to spare. So on the
way to a better plan, single changes often gain nothing until the last.
"""

from genetic import Ints
from problems.annealing.rules import RuleState, mending_change
from problems.kernels.compiling import helper, inlined
from problems.kernels.randomness import Stream, below, coin, uniform
from problems.selective_maintenance.model import Model
from problems.selective_maintenance.moves import busy_break, change, partner, slide
from problems.selective_maintenance.state import PlanState, add_edit
from problems.structures.structure import Wiring

# A number from 0 to 1 picks the move of a whole stop: the first of these that it lies below.
_SHIFT, _EMPTY, _OPEN = 0.45, 0.65, 0.8  # The rest slide all stops before or after it.
_FURTHEST_SHIFT = 4
"""A stop mostly shifts by one break, and by up to this many."""
_DROPPED = 0.2
"""The chance that an action is given up when its stop is emptied."""
_TRIES_FOR_A_CELL = 16
"""To find a component with an action in a given break, or one whose plan has changed."""


@inlined
def _next_stop(actions: Ints, stop: int, later: bool) -> int:
    """The nearest break with work on one side, or else on the other, or else this one."""
    for step in (1 if later else -1, -1 if later else 1):
        other = stop + step
        while 0 <= other < len(actions):
            if actions[other]:
                return other
            other += step
    return stop


@inlined
def _swap(state: PlanState, edits: int, component: int, one: int, other: int) -> int:
    plan = state.trial_plan
    if plan[component, one] == plan[component, other]:
        return edits
    plan[component, one], plan[component, other] = plan[component, other], plan[component, one]
    return add_edit(state, edits, component, min(one, other), max(one, other) + 1)


@inlined
def _working_in(plan: Ints, stop: int, stream: Stream) -> int:
    component = 0
    for _ in range(_TRIES_FOR_A_CELL):
        component = below(len(plan), stream)
        if plan[component, stop]:
            break
    return component


@helper
def move_between_stops(model: Model, state: PlanState, actions: Ints, stream: Stream) -> int:
    """An action joins the next stop, or changes there. One of that stop's may come the other way."""
    plan = state.trial_plan
    component, stop = below(len(plan), stream), below(len(actions), stream)
    if not actions[stop]:
        stop = _next_stop(actions, stop, coin(stream))
    if coin(stream):
        change(model, plan, component, stop, stream)
        edits, other = (
            add_edit(state, 0, component, stop, stop + 1),
            _working_in(plan, stop, stream),
        )
        if other == component or coin(stream):
            return edits
        change(model, plan, other, stop, stream)
        return add_edit(state, edits, other, stop, stop + 1)
    component, beside = _working_in(plan, stop, stream), _next_stop(actions, stop, coin(stream))
    edits, other = _swap(state, 0, component, stop, beside), _working_in(plan, beside, stream)
    return edits if other == component or coin(stream) else _swap(state, edits, other, stop, beside)


@helper
def move_a_stop(wiring: Wiring, state: PlanState, actions: Ints, stream: Stream) -> int:
    """Shift a stop, empty it into its neighbours, open one with some of its work, or slide many."""
    plan, breaks, move, later = state.trial_plan, len(actions), uniform(stream), coin(stream)
    stop = anywhere = below(breaks, stream)
    if not actions[stop]:
        stop = _next_stop(actions, stop, coin(stream))
    distance = 1 if coin(stream) else 1 + below(_FURTHEST_SHIFT, stream)
    shifted = min(max(stop + (distance if later else -distance), 0), breaks - 1)
    before, after = _next_stop(actions, stop, False), _next_stop(actions, stop, True)
    share, edits = uniform(stream), 0
    first, end = (0, min(stop + 2, breaks)) if coin(stream) else (max(stop - 1, 0), breaks)
    for component in wiring.members:
        if move < _SHIFT:
            edits = _swap(state, edits, component, stop, shifted)
        elif move >= _OPEN:
            slide(plan, component, first, end, later)
            edits = add_edit(state, edits, component, first, end)
        elif plan[component, stop] and move < _EMPTY:
            other = before if uniform(stream) < share else after
            if not plan[component, other] and uniform(stream) >= _DROPPED:
                plan[component, other] = plan[component, stop]
            plan[component, stop] = 0
            edits = add_edit(state, edits, component, min(stop, other), max(stop, other) + 1)
        elif plan[component, stop] and uniform(stream) < share:
            edits = _swap(state, edits, component, stop, shifted if anywhere == stop else anywhere)
    return edits


@helper
def move_to_mend(state: PlanState, rules: RuleState, stream: Stream) -> int:
    """Add an action that a rule lacks, or take one that is too many. It may come or go nearby."""
    plan = state.trial_plan
    component, stop, action = mending_change(rules, plan, stream)
    if component < 0:
        return 0
    other, step = stop, 1 if coin(stream) else -1
    if coin(stream):
        while 0 <= other + step < plan.shape[1] and (
            other == stop or plan[component, other] != action
        ):
            other += step
        plan[component, other] = plan[component, stop]
    plan[component, stop] = action
    return add_edit(state, 0, component, min(stop, other), max(stop, other) + 1)


@helper
def move_back(
    model: Model, wiring: Wiring, state: PlanState, previous: Ints, stream: Stream
) -> int:
    """Give up some of a component's changes, and perhaps spend one of them elsewhere."""
    plan, component, first, end = state.trial_plan, 0, 0, 0
    for _ in range(_TRIES_FOR_A_CELL):
        component, found = below(len(plan), stream), 0
        for stop in range(plan.shape[1]):
            if plan[component, stop] != previous[component, stop]:
                found += 1
                first, end = (stop, stop + 1) if below(found, stream) == 0 else (first, end)
        if found:
            break
    if coin(stream):
        first, end = 0, plan.shape[1]
    for stop in range(first, end):
        plan[component, stop] = previous[component, stop]
    edits = add_edit(state, 0, component, first, end)
    if coin(stream) or len(plan) < 2:
        return edits
    other = partner(wiring, component, 0.5, stream)
    stop = busy_break(plan, other, stream) if coin(stream) else below(plan.shape[1], stream)
    change(model, plan, other, stop, stream)
    return add_edit(state, edits, other, stop, stop + 1)
