"""The random moves of the local search. Each edits one machine's schedule, or two.

A paired move has a second machine stand in for the first, so that demand stays met.
"""

from typing import NamedTuple

from genetic import Ints
from problems.fleet_renewal.model import IDLE, MAINTAIN, OPERATE, REPLACE
from problems.fleet_renewal.state import FleetState, add_edit
from problems.kernels.compiling import inlined
from problems.kernels.randomness import Stream, below, coin, uniform

# A number from 0 to 1 picks the move: the first of these that it lies below.
_REST_OTHERWISE = 0.1
_REST_OTHERWISE_TWICE = 0.2
_OPERATE = 0.4
_REST_ELSEWHEN = 0.8  # The rest change a stretch.
# Within those, the same number picks the variant.
_STOP_OPERATING = 0.3  # Above it, an unpaired move rests a machine rather than calling one up.
_PASS_ON_WORK = 0.32  # Below it, the relieved machine gets the work that the first one had.
_KEEP_WORK = 0.72  # Below it, the stand-in's own work only moves, and is not drawn anew.
_COPY, _BORROW = 0.88, 0.92  # Without donors and with them. Above, the stretch slides.

_IDLE_RESTS, _IDLE_OR_MAINTAINED = 0.4, 0.8
"""A resting machine is replaced half as often as it idles or is maintained, as that is dearer."""
_NEARBY, _FAR_OFF = 3, 0.3
"""A second period is mostly within so many of the first, and with this chance anywhere."""
_TRIES_FOR_A_MACHINE = 24
"""Enough to find one among the few that rest."""
_HEAD, _WHOLE, _TAIL = 0.25, 0.5, 0.75
"""A stretch is equally often a head, the whole schedule, a tail, or something between."""
_ANY_PERIOD = -1


class Move(NamedTuple):
    """The machines that a move edits, which may be one and the same, and its number of edits."""

    one: int
    other: int
    edits: int


@inlined
def random_move(state: FleetState, donors: Ints, paired: bool, stream: Stream) -> Move:
    """Make one random move."""
    plan = state.plan
    periods, move = plan.shape[1], uniform(stream)
    period = below(periods, stream)
    operating = not paired and _STOP_OPERATING < move < _OPERATE
    one = other = _find(plan, period, operating, _ANY_PERIOD, stream)
    action = plan[one, period]
    then = min(max(period + below(2 * _NEARBY + 1, stream) - _NEARBY, 0), periods - 1)
    if uniform(stream) < _FAR_OFF:
        then = below(periods, stream)

    if move < _REST_OTHERWISE_TWICE:  # Rest in another way, perhaps in a second place too.
        edits = add_edit(state, 0, one, period, _rest(stream))
        if move > _REST_OTHERWISE:
            other = _find(plan, then, False, _ANY_PERIOD, stream) if paired else one
            edits = add_edit(state, edits, other, then, _rest(stream))
    elif move < _OPERATE:  # Operate instead of resting, or the reverse.
        edits = add_edit(state, 0, one, period, _rest(stream) if action == OPERATE else OPERATE)
        if paired:
            other = _find(plan, period, True, _ANY_PERIOD, stream)
            rest = action if move < _PASS_ON_WORK else _rest(stream)
            edits = add_edit(state, edits, other, period, rest)
    elif move < _REST_ELSEWHEN:  # Rest at another time.
        edits = add_edit(state, 0, one, period, plan[one, then])
        edits = add_edit(state, edits, one, then, action)
        if plan[one, period] == OPERATE and paired:
            other = _find(plan, then, False, period, stream)
            rest = plan[other, then] if move < _KEEP_WORK else _rest(stream)
            edits = add_edit(state, edits, other, period, rest)
            edits = add_edit(state, edits, other, then, OPERATE)
    else:
        return _change_stretch(state, donors, one, period, then, move, paired, stream)
    return Move(one, other, edits)


@inlined
def _change_stretch(
    state: FleetState,
    donors: Ints,
    one: int,
    period: int,
    then: int,
    move: float,
    paired: bool,
    stream: Stream,
) -> Move:
    """Exchange a stretch with another machine, take it from that or from another plan, or slide it."""
    plan, final = state.plan, state.plan.shape[1] - 1
    other, part, donor = below(len(plan), stream), uniform(stream), below(len(donors), stream)
    first = 0 if part < _WHOLE else period if part < _TAIL else min(period, then)
    last = final if _HEAD < part < _TAIL else period if part < _WHOLE else max(period, then)
    later, edits = coin(stream), 0
    for step in range(last + 1 - first):
        each = last - step if later else first + step
        if paired:
            action = plan[one, each]
            edits = add_edit(state, edits, one, each, plan[other, each])
            edits = add_edit(state, edits, other, each, action)
        elif move < _BORROW and len(donors):
            edits = add_edit(state, edits, one, each, donors[donor, one, each])
        elif move < _COPY:
            edits = add_edit(state, edits, one, each, plan[other, each])
        else:
            beside = min(max(each - 1 if later else each + 1, 0), final)
            edits = add_edit(state, edits, one, each, plan[one, beside])
    return Move(one, other if paired else one, edits)


@inlined
def _find(plan: Ints, period: int, operating: bool, opposite_in: int, stream: Stream) -> int:
    """A machine that does or does not operate in one period, and does the opposite in another.

    If a few tries find none, any machine will do.
    """
    machine = 0
    for _ in range(_TRIES_FOR_A_MACHINE):
        machine = below(len(plan), stream)
        if (plan[machine, period] == OPERATE) == operating and (
            opposite_in == _ANY_PERIOD or (plan[machine, opposite_in] == OPERATE) != operating
        ):
            break
    return machine


@inlined
def _rest(stream: Stream) -> int:
    """Any action but operating."""
    choice = uniform(stream)
    return IDLE if choice < _IDLE_RESTS else MAINTAIN if choice < _IDLE_OR_MAINTAINED else REPLACE
