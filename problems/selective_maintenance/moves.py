"""The moves of the local search. Each changes `trial_plan`, and gives the number of its edits.

Good plans sit against their limits, where nearly every single change is for the worse. So most
moves take something away and add something else.
"""

from genetic import Ints
from problems.kernels.compiling import inlined
from problems.kernels.randomness import Stream, below, coin, uniform
from problems.selective_maintenance.model import Model
from problems.selective_maintenance.state import PlanState, add_edit
from problems.structures.structure import Wiring

# A number from 0 to 1 picks the move: the first of these that it lies below.
_CHANGE_ANYWHERE = 0.08
_CHANGE = 0.18
_SHIFT = 0.38
_SHIFT_TWO = 0.48
_CHANGE_TWO = 0.58
_TRADE = 0.78
_EXCHANGE = 0.84
_SLIDE = 0.92
_SLIDE_MODULE = 0.95  # The rest borrow a module from another plan.

_PAIRED_IN_ONE_BREAK = 0.5
"""With a single break nothing can shift, so numbers above this change two components at once."""
_SAME_MODULE_TO_TRADE, _SAME_MODULE_TO_SHIFT, _SAME_MODULE_TO_EXCHANGE = 0.5, 0.6, 0.8
"""The chance that a second component is of the first one's module, and so can make up for it."""
_NEARBY = 2
"""Breaks either way. An action further off does little for the same missions."""
_TRIES_FOR_AN_ACTION = 8
"""Most cells of a good plan are empty, and moving an empty one achieves nothing."""
_LARGEST_MODULE = 16
"""A larger one is not moved whole, since that would take long and hardly ever be accepted."""


@inlined
def random_move(
    model: Model, wiring: Wiring, state: PlanState, donors: Ints, stream: Stream
) -> int:
    """Make one random move."""
    plan = state.trial_plan
    components, breaks = plan.shape
    component, move = below(components, stream), uniform(stream)
    stop = below(breaks, stream) if move < _CHANGE_ANYWHERE else busy_break(plan, component, stream)
    near = min(max(stop + below(2 * _NEARBY + 1, stream) - _NEARBY, 0), breaks - 1)

    if move < _CHANGE or breaks < 2:  # Change one action.
        change(model, plan, component, stop, stream)
        edits = add_edit(state, 0, component, stop, stop + 1)
        if move < _PAIRED_IN_ONE_BREAK or components < 2:
            return edits
        other = partner(wiring, component, _SAME_MODULE_TO_TRADE, stream)
        change(model, plan, other, stop, stream)
        return add_edit(state, edits, other, stop, stop + 1)

    if move < _SHIFT_TWO:  # Shift it by one break, alone or while another component's shifts too.
        edits = _shift(state, 0, component, stop, stream)
        if move < _SHIFT or components < 2:
            return edits
        other = partner(wiring, component, _SAME_MODULE_TO_SHIFT, stream)
        return _shift(state, edits, other, busy_break(plan, other, stream), stream)

    if move < _CHANGE_TWO or components < 2:  # Change two nearby actions of one component.
        change(model, plan, component, stop, stream)
        change(model, plan, component, near, stream)
        return add_edit(state, 0, component, min(stop, near), max(stop, near) + 1)

    if move < _TRADE:  # Trade an action for a nearby one on another component.
        other = partner(wiring, component, _SAME_MODULE_TO_TRADE, stream)
        change(model, plan, component, stop, stream)
        change(model, plan, other, near, stream)
        return add_edit(state, add_edit(state, 0, component, stop, stop + 1), other, near, near + 1)

    first, end = (0, near + 1) if coin(stream) else (near, breaks)
    if move < _EXCHANGE:  # Exchange the heads or tails of two schedules.
        other = partner(wiring, component, _SAME_MODULE_TO_EXCHANGE, stream)
        for stop in range(first, end):
            one, two = plan[component, stop], plan[other, stop]
            plan[component, stop] = min(two, model.choices[component] - 1)
            plan[other, stop] = min(one, model.choices[other] - 1)
        return add_edit(state, add_edit(state, 0, component, first, end), other, first, end)

    later = coin(stream)
    module = wiring.module_of[component]
    members = wiring.members[wiring.first_member[module] : wiring.first_member[module + 1]]
    if move < _SLIDE or len(members) > _LARGEST_MODULE:  # Slide the head or tail of a schedule.
        slide(plan, component, first, end, later)
        return add_edit(state, 0, component, first, end)

    donor = below(len(donors), stream)
    if coin(stream):
        first, end = 0, breaks
    for edits in range(len(members)):
        member = members[edits]
        if move < _SLIDE_MODULE or not len(donors):  # Slide a whole module's schedules.
            slide(plan, member, first, end, later)
        else:  # Take a module's schedules from another plan of the population.
            for stop in range(first, end):
                plan[member, stop] = donors[donor, member, stop]
        add_edit(state, edits, member, first, end)
    return len(members)


@inlined
def busy_break(plan: Ints, component: int, stream: Stream) -> int:
    """A break in which the component gets an action, if a few tries find one."""
    stop = 0
    for _ in range(_TRIES_FOR_AN_ACTION):
        stop = below(plan.shape[1], stream)
        if plan[component, stop]:
            break
    return stop


@inlined
def partner(wiring: Wiring, component: int, same_module: float, stream: Stream) -> int:
    """Another component, which is of the same module with the given chance."""
    module = wiring.module_of[component]
    first, end = wiring.first_member[module], wiring.first_member[module + 1]
    if end - first < 2 or uniform(stream) >= same_module:
        first, end = 0, len(wiring.members)
    other: int = wiring.members[first + below(end - first - 1, stream)]
    return wiring.members[end - 1] if other == component else other


@inlined
def change(model: Model, plan: Ints, component: int, stop: int, stream: Stream) -> None:
    """Give a component another action in one break."""
    if model.choices[component] > 1:
        action = below(model.choices[component] - 1, stream)
        plan[component, stop] = action + (action >= plan[component, stop])


@inlined
def _shift(state: PlanState, edits: int, component: int, stop: int, stream: Stream) -> int:
    """Swap an action with the one before it or after it."""
    first = min(max(stop - below(2, stream), 0), state.plan.shape[1] - 2)
    slide(state.trial_plan, component, first, first + 2, True)
    return add_edit(state, edits, component, first, first + 2)


@inlined
def slide(plan: Ints, component: int, first: int, end: int, later: bool) -> None:
    """Rotate a stretch of a schedule by one break."""
    for step in range(end - first - 1):
        stop = end - 2 - step if later else first + step
        one, other = plan[component, stop], plan[component, stop + 1]
        plan[component, stop], plan[component, stop + 1] = other, one
