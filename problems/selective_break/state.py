"""One plan's totals, kept up to date move by move."""

import math
from typing import Any, NamedTuple

import numpy as np

from genetic import Floats, Ints
from problems.kernels.compiling import inlined, kernel
from problems.selective_break.model import COST, DURATION, NONE, SURVIVAL, Model
from problems.structures.gates import FIRST_COMPONENT
from problems.structures.structure import Structure, Wiring, module_reliability

_TOTALS = np.dtype(
    [(name, np.float64) for name in ("log_reliability", "cost", "durations", "actions", "setup")]
)
_LEAST_RELIABILITY = 1e-30
"""A dead module counts as this reliable, so that its logarithm can be taken away again."""


class BreakState(NamedTuple):
    """A move changes it in place, and is undone by setting the old actions again."""

    options: Floats
    plan: Ints
    nodes: Floats
    modules: Floats
    """Each module's log reliability."""
    totals: Any
    """The system's `log_reliability`; the `cost`, `durations` and number of `actions`; and the
    largest `setup` cost among them."""


def new_state(model: Model, structure: Structure, options: Floats, plan: Ints) -> BreakState:
    """The state of a plan."""
    modules, totals = np.zeros(len(structure.wiring.first_gate) - 1), np.zeros(1, _TOTALS)[0]
    state = BreakState(options, plan.copy(), structure.blank_nodes(1), modules, totals)
    _add_up(model, structure.wiring, state)
    return state


def set_plan(model: Model, wiring: Wiring, state: BreakState, plan: Ints) -> None:
    """Put the state on another plan, and add up its totals afresh."""
    state.plan[:], state.modules[:] = plan, 0.0
    for name in _TOTALS.names or ():
        state.totals[name] = 0.0
    _add_up(model, wiring, state)


@kernel
def _add_up(model: Model, wiring: Wiring, state: BreakState) -> None:
    for component in range(len(state.plan)):
        action, state.plan[component] = state.plan[component], NONE
        set_action(model, wiring, state, component, action)


@inlined
def set_action(
    model: Model, wiring: Wiring, state: BreakState, component: int, action: int
) -> None:
    """Change one action, and the totals with it."""
    options, totals, old = state.options, state.totals, state.plan[component]
    module = wiring.module_of[component]
    state.plan[component] = action
    state.nodes[FIRST_COMPONENT + component, 0] = options[component, action, SURVIVAL]
    value = math.log(max(module_reliability(wiring, module, state.nodes, 0), _LEAST_RELIABILITY))
    totals["log_reliability"] += value - state.modules[module]
    state.modules[module] = value
    totals["cost"] += options[component, action, COST] - options[component, old, COST]
    totals["durations"] += options[component, action, DURATION] - options[component, old, DURATION]
    totals["actions"] += (action != NONE) - (old != NONE)
    if action != NONE:
        totals["setup"] = max(totals["setup"], model.setup_cost[component])
    elif old != NONE and model.setup_cost[component] == totals["setup"] > 0:
        totals["setup"] = _largest_setup(model, state.plan, totals["setup"])


@inlined
def _largest_setup(model: Model, plan: Ints, at_most: float) -> float:
    largest = 0.0
    for component in range(len(plan)):
        if plan[component] != NONE:
            largest = max(largest, model.setup_cost[component])
            if largest == at_most:
                break
    return largest
