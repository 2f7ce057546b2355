"""One plan, with the move on trial, and what each machine and period adds up to."""

from typing import Any, NamedTuple

import numpy as np

from genetic import Floats, Ints
from problems.annealing.penalties import softened
from problems.fleet_renewal.model import OPERATE, Model, run_machine
from problems.kernels.compiling import inlined

_EDIT = np.dtype([("machine", np.int64), ("period", np.int64), ("earlier", np.int64)])
_MACHINE = np.dtype([("spend", np.float64), ("risk", np.float64), ("shortfall", np.float64)])
_LONGEST_PAIRED_MOVE = 4
"""Edits. Only moves as short as this may edit one cell twice."""


class FleetState(NamedTuple):
    """A move changes `plan` itself, and is undone from its `edits`."""

    plan: Ints
    edits: Any
    """Each changed cell's `machine` and `period`, and its `earlier` action."""
    machines: Any
    """Each machine's `spend` and `risk`, and its `shortfall` below the floor."""
    trial_machines: Any
    """The same, for the machines that the move edits."""
    missing: Ints
    """How many more machines each period needs."""


def new_state(model: Model, plan: Ints) -> FleetState:
    """A state whose `machines` are still to be worked out."""
    return FleetState(
        plan=plan.copy(),
        edits=np.zeros(2 * plan.shape[1] + _LONGEST_PAIRED_MOVE, _EDIT),
        machines=np.zeros(len(plan), _MACHINE),
        trial_machines=np.zeros(len(plan), _MACHINE),
        missing=model.demand - (plan == OPERATE).sum(axis=0),
    )


def set_plan(model: Model, state: FleetState, plan: Ints) -> None:
    """Put the state on another plan, whose `machines` are still to be worked out."""
    state.plan[:], state.missing[:] = plan, model.demand - (plan == OPERATE).sum(axis=0)


@inlined
def add_edit(state: FleetState, edits: int, machine: int, period: int, action: int) -> int:
    """Change one cell, as part of a move with so many `edits` already. Gives the new count."""
    if state.plan[machine, period] == action:
        return edits
    edit = state.edits[edits]
    edit["machine"], edit["period"], edit["earlier"] = machine, period, state.plan[machine, period]
    state.plan[machine, period] = action
    return edits + 1


@inlined
def undo_edits(state: FleetState, edits: int) -> None:
    """Put the plan back as it was."""
    for number in range(edits - 1, -1, -1):
        edit = state.edits[number]
        state.plan[edit["machine"], edit["period"]] = edit["earlier"]


@inlined
def try_machine(model: Model, state: FleetState, machine: int) -> tuple[float, float, float]:
    """Put a machine's figures on trial. Gives the change in its spend, risk and shortfall."""
    spend, risk, lowest = run_machine(model, machine, state.plan[machine])
    shortfall = max(0.0, model.floor - model.floor_slack - lowest)
    trial, old = state.trial_machines[machine], state.machines[machine]
    trial["spend"], trial["risk"], trial["shortfall"] = spend, risk, shortfall
    return spend - old["spend"], risk - old["risk"], shortfall - old["shortfall"]


@inlined
def action_after(state: FleetState, number: int, edits: int) -> int:
    """What one of a move's edits put in its cell, which a later one may have changed again."""
    machine, period = state.edits[number]["machine"], state.edits[number]["period"]
    for later in range(number + 1, min(edits, number + _LONGEST_PAIRED_MOVE)):
        again = state.edits[later]
        if again["machine"] == machine and again["period"] == period:
            return int(again["earlier"])
    return int(state.plan[machine, period])


@inlined
def count_demand(
    state: FleetState, edits: int, sign: int, penalties: Floats, softness: float
) -> tuple[float, int]:
    """Apply the edits to `missing`, or with a sign of -1 take them back.

    Gives the change in the periods' penalties, and in the number of machines that they lack.
    """
    added_penalty, added_unmet = 0.0, 0
    for number in range(edits):
        edit = state.edits[number]
        period, action = edit["period"], action_after(state, number, edits)
        change = sign * ((edit["earlier"] == OPERATE) - (action == OPERATE))
        if change:
            old = state.missing[period]
            new = state.missing[period] = old + change
            added_penalty += penalties[period] * (softened(new, softness) - softened(old, softness))
            added_unmet += max(0, new) - max(0, old)
    return added_penalty, added_unmet
