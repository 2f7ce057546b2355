"""The moves of the local search. Each edits the trial plan, and counts the components touched."""

from genetic import Ints
from problems.kernels.compiling import inlined
from problems.kernels.randomness import Stream, below, uniform
from problems.selective_maintenance.model import Model
from problems.selective_maintenance.state import Ledger
from problems.structures.structure import Wiring


@inlined
def _mark(ledger: Ledger, edit: int, component: int, first: int, end: int) -> int:
    ledger.edited[edit, 0], ledger.edited[edit, 1], ledger.edited[edit, 2] = component, first, end
    return edit + 1


@inlined
def _busy_break(plan: Ints, component: int, stream: Stream) -> int:
    """A break in which the component gets an action, if a few tries find one."""
    stop = 0
    for _ in range(8):
        stop = below(plan.shape[1], stream)
        if plan[component, stop]:
            break
    return stop


@inlined
def _partner(wiring: Wiring, component: int, near: float, stream: Stream) -> int:
    """Another component: with the chance `near`, one of the same module."""
    module = wiring.module_of[component]
    first, end = wiring.first_member[module], wiring.first_member[module + 1]
    if end - first < 2 or uniform(stream) >= near:
        first, end = 0, len(wiring.members)
    other: int = wiring.members[first + below(end - first - 1, stream)]
    return wiring.members[end - 1] if other == component else other


@inlined
def _change(model: Model, plan: Ints, component: int, stop: int, stream: Stream) -> None:
    """Give a component another action in one break."""
    if model.choices[component] > 1:
        action = below(model.choices[component] - 1, stream)
        plan[component, stop] = action + (action >= plan[component, stop])


@inlined
def _slide(plan: Ints, component: int, first: int, end: int, later: bool) -> None:
    """Rotate a stretch of a schedule by one break."""
    for step in range(end - first - 1):
        stop = end - 2 - step if later else first + step
        one, other = plan[component, stop], plan[component, stop + 1]
        plan[component, stop], plan[component, stop + 1] = other, one


@inlined
def propose(model: Model, wiring: Wiring, ledger: Ledger, donors: Ints, stream: Stream) -> int:
    """Make one random move."""
    plan = ledger.trial_plan
    components, breaks = plan.shape
    component, move = below(components, stream), uniform(stream)
    stop = below(breaks, stream) if move < 0.08 else _busy_break(plan, component, stream)
    near = min(max(stop + below(5, stream) - 2, 0), breaks - 1)

    if move < 0.18 or breaks < 2:  # Change one action.
        _change(model, plan, component, stop, stream)
        if move < 0.5 or components < 2:
            return _mark(ledger, 0, component, stop, stop + 1)
        other = _partner(wiring, component, 0.5, stream)
        _change(model, plan, other, stop, stream)
        return _mark(ledger, _mark(ledger, 0, component, stop, stop + 1), other, stop, stop + 1)

    if move < 0.48:  # Shift it to the next break, alone or while another component's shifts too.
        first = min(max(stop - below(2, stream), 0), breaks - 2)
        _slide(plan, component, first, first + 2, True)
        edits = _mark(ledger, 0, component, first, first + 2)
        if move < 0.38 or components < 2:
            return edits
        other = _partner(wiring, component, 0.6, stream)
        first = min(max(_busy_break(plan, other, stream) - below(2, stream), 0), breaks - 2)
        _slide(plan, other, first, first + 2, True)
        return _mark(ledger, edits, other, first, first + 2)

    if move < 0.58 or components < 2:  # Change two nearby actions of one component.
        _change(model, plan, component, stop, stream)
        _change(model, plan, component, near, stream)
        return _mark(ledger, 0, component, min(stop, near), max(stop, near) + 1)

    if move < 0.78:  # Trade an action for one on another component.
        other = _partner(wiring, component, 0.5, stream)
        _change(model, plan, component, stop, stream)
        _change(model, plan, other, near, stream)
        return _mark(ledger, _mark(ledger, 0, component, stop, stop + 1), other, near, near + 1)

    first, end = (0, near + 1) if uniform(stream) < 0.5 else (near, breaks)
    if move < 0.84:  # Exchange the heads or tails of two schedules.
        other = _partner(wiring, component, 0.8, stream)
        for stop in range(first, end):
            one, two = plan[component, stop], plan[other, stop]
            plan[component, stop] = min(two, model.choices[component] - 1)
            plan[other, stop] = min(one, model.choices[other] - 1)
        return _mark(ledger, _mark(ledger, 0, component, first, end), other, first, end)

    later = uniform(stream) < 0.5
    module = wiring.module_of[component]
    members = wiring.members[wiring.first_member[module] : wiring.first_member[module + 1]]
    if move < 0.92 or len(members) > 16:  # Slide the head or tail of a schedule.
        _slide(plan, component, first, end, later)
        return _mark(ledger, 0, component, first, end)

    donor = below(len(donors), stream)
    if uniform(stream) < 0.5:
        first, end = 0, breaks
    for edit in range(len(members)):
        if move < 0.95 or not len(donors):  # Slide a whole module's schedules.
            _slide(plan, members[edit], first, end, later)
        else:  # Take a module's schedules from another plan of the population.
            for stop in range(first, end):
                plan[members[edit], stop] = donors[donor, members[edit], stop]
        _mark(ledger, edit, members[edit], first, end)
    return len(members)
