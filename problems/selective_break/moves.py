"""The moves of the local search: another action for one component, or for two."""

import math
from typing import NamedTuple

from problems.kernels.compiling import inlined
from problems.kernels.randomness import Stream, below, uniform
from problems.selective_break.model import ACTIONS, DURATION, NONE, REPLACE, Model
from problems.selective_break.state import BreakState, set_action
from problems.structures.structure import Wiring

_ANY_PARTNER, _PARTNER_IN_MODULE = 0.5, 0.75
"""A number below these picks a second component, whose change may make up for the first one's."""
_TRIES_FOR_AN_ACTION = 4
"""Few components get an action, and only those have money or time to give up."""


class Move(NamedTuple):
    """Two components, which may be one and the same, and the actions that they had."""

    one: int
    other: int
    ones_action: int
    others_action: int


@inlined
def random_move(
    model: Model, wiring: Wiring, state: BreakState, from_an_action: bool, stream: Stream
) -> Move:
    """Make one random move, if so asked from a component that gets an action."""
    plan = state.plan
    one = below(len(plan), stream)
    for _ in range(_TRIES_FOR_AN_ACTION if from_an_action else 0):
        if plan[one] == NONE:
            one = below(len(plan), stream)
    other, partner = one, uniform(stream)
    if partner < _ANY_PARTNER:
        other = below(len(plan), stream)
    elif partner < _PARTNER_IN_MODULE:
        module = wiring.module_of[one]
        first, end = wiring.first_member[module], wiring.first_member[module + 1]
        other = wiring.members[first + below(end - first, stream)]
    move = Move(one, other, plan[one], plan[other])
    set_action(model, wiring, state, one, _other_action(state, one, stream))
    if other != one:
        set_action(model, wiring, state, other, _other_action(state, other, stream))
    return move


@inlined
def undo_move(model: Model, wiring: Wiring, state: BreakState, move: Move) -> None:
    """Give the components their old actions."""
    if move.other != move.one:
        set_action(model, wiring, state, move.other, move.others_action)
    set_action(model, wiring, state, move.one, move.ones_action)


@inlined
def _other_action(state: BreakState, component: int, stream: Stream) -> int:
    old = state.plan[component]
    action = (old + 1 + below(ACTIONS - 1, stream)) % ACTIONS
    if state.options[component, action, DURATION] == math.inf:  # It has no partial action.
        action = REPLACE if old == NONE else NONE
    return int(action)
