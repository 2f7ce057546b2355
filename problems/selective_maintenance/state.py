"""One plan's figures, kept up to date move by move.

A move re-evaluates only the components that it edits, from the first edit until their ages rejoin
the old ones, and only their modules. So its cost does not depend on the size of the system.
"""

import math
from typing import Any, NamedTuple

import numpy as np

from genetic import Floats, Ints
from problems.kernels.compiling import inlined
from problems.kernels.randomness import GOLDEN_GAMMA
from problems.selective_maintenance.model import Model, age_after, mission_figures
from problems.structures.gates import FIRST_COMPONENT
from problems.structures.structure import Structure, Wiring, module_reliability

TOTALS = 3
LOG_RELIABILITY, SPENDING, BREAK_LENGTH = range(TOTALS)
"""The rows of `totals`."""
_FIGURES = 3
AGE, FAILURES, SURVIVAL = range(_FIGURES)
"""A component's figures in a mission: the age at its start, expected failures, and survival."""
_EDIT = np.dtype(
    [
        ("component", np.int64),
        ("first_break", np.int64),  # The breaks whose actions the move may have changed.
        ("end_break", np.int64),
        ("first_mission", np.int64),  # The missions in which the component's figures then differ.
        ("end_mission", np.int64),
        ("module_first", np.int64),  # The same for its module, in the module's last edit.
        ("module_end", np.int64),
    ]
)
_MEMO_CELLS, _MEMO_BITS = 2**18, 6
"""A component comes back to few ages, so up to 64 are remembered a mission, in 6 MB in all."""
_MOST_FAILURES = 1e12
"""Adding and taking away the cost of more would leave rounding errors in the totals."""
LEAST_RELIABILITY = 1e-300
"""A dead module counts as this reliable, so that its logarithm can be taken away again."""


class PlanState(NamedTuple):
    """The accepted plan's figures, and beside them those of the move on trial."""

    plan: Ints
    trial_plan: Ints
    components: Floats
    """By component, mission and figure."""
    trial_components: Floats
    modules: Floats
    """The log of each module's reliability in each mission."""
    trial_modules: Floats
    totals: Floats
    """The system's log reliability, spending and break length, in each period."""
    trial_totals: Floats
    nodes: Floats
    memo: Floats
    """Figures met before, by component, mission and a hash of the age."""
    edits: Any
    """The move on trial: an `_EDIT` for each component that it touches, module by module."""


def new_state(structure: Structure, plan: Ints) -> PlanState:
    """A state whose figures are still to be worked out, through `edit_everything`."""
    count, missions = len(plan), plan.shape[1] + 1
    slots = 2 ** int(np.clip(np.log2(_MEMO_CELLS / (count * missions)), 0, _MEMO_BITS))
    components = np.zeros((count, missions, _FIGURES))
    modules = np.zeros((len(structure.wiring.first_gate) - 1, missions))
    return PlanState(
        plan=plan.copy(),
        trial_plan=plan.copy(),
        components=components,
        trial_components=components.copy(),
        modules=modules,
        trial_modules=modules.copy(),
        totals=np.zeros((TOTALS, missions)),
        trial_totals=np.zeros((TOTALS, missions)),
        nodes=structure.blank_nodes(missions),
        memo=np.full((count, missions, slots, _FIGURES), -1.0),
        edits=np.zeros(count + 2, _EDIT),
    )


def edit_everything(wiring: Wiring, state: PlanState) -> int:
    """Empty the state, and put the whole plan on trial as one move. Gives the number of edits."""
    for figures in (state.plan, state.components, state.modules, state.totals):
        figures.fill(0)
    edits = state.edits[: len(wiring.members)]
    edits["component"] = wiring.members
    edits["first_break"], edits["end_break"] = -1, state.plan.shape[1]
    return len(edits)


@inlined
def add_edit(state: PlanState, edits: int, component: int, first: int, end: int) -> int:
    """Note which of a component's breaks a move has changed in `trial_plan`. Gives the new count."""
    edit = state.edits[edits]
    edit["component"], edit["first_break"], edit["end_break"] = component, first, end
    edit["end_mission"] = 0  # Until it is tried, there are no figures to undo.
    return edits + 1


@inlined
def sum_up_edits(model: Model, state: PlanState, edits: int, sizes: Floats) -> tuple[float, float]:
    """What the edits add to the downtime, and the size of the largest action that comes or goes.

    The size is below 0 if they change nothing.
    """
    added, largest = 0.0, -1.0
    for number in range(edits):
        edit = state.edits[number]
        component = edit["component"]
        for stop in range(edit["first_break"], edit["end_break"]):
            new, old = state.trial_plan[component, stop], state.plan[component, stop]
            if new != old:
                added += model.duration[component, new] - model.duration[component, old]
                largest = max(largest, sizes[component, new], sizes[component, old])
    return added, largest


@inlined
def try_edits(model: Model, wiring: Wiring, state: PlanState, edits: int) -> None:
    """Work out the figures of `trial_plan`."""
    missions = len(model.wear)
    for total in range(TOTALS):
        for mission in range(missions):
            state.trial_totals[total, mission] = state.totals[total, mission]
    first, end = missions, 0
    for number in range(edits):
        edit = state.edits[number]
        _try_component(model, state, edit)
        first, end = min(first, edit["first_mission"]), max(end, edit["end_mission"])
        module = wiring.module_of[edit["component"]]
        edit["module_first"] = edit["module_end"] = 0
        if number + 1 == edits or wiring.module_of[state.edits[number + 1]["component"]] != module:
            _try_module(wiring, state, module, first, end)
            edit["module_first"], edit["module_end"] = first, end
            first, end = missions, 0


@inlined
def _try_component(model: Model, state: PlanState, edit: Any) -> None:
    """Follow its age until that rejoins the old one. From break -1, the first mission counts too."""
    component, first, totals = edit["component"], edit["first_break"], state.trial_totals
    mission, age = first + 1, state.components[component, max(first, 0), AGE]
    while mission < len(model.wear):
        if mission == 0:
            age = model.first_age[component]
        else:
            stop = mission - 1
            new, old = state.trial_plan[component, stop], state.plan[component, stop]
            longer = model.duration[component, new] - model.duration[component, old]
            totals[SPENDING, stop] += model.cost[component, new] - model.cost[component, old]
            totals[BREAK_LENGTH, stop] += longer
            age = age_after(model, component, age, stop, new)
            past_the_edit = first >= 0 and mission >= edit["end_break"]
            if past_the_edit and age == state.components[component, mission, AGE]:
                break
        _try_mission(model, state, component, mission, age)
        mission += 1
    edit["first_mission"], edit["end_mission"] = first + 1, mission


@inlined
def _try_mission(model: Model, state: PlanState, component: int, mission: int, age: float) -> None:
    memo, trial = state.memo, state.trial_components
    hashed = np.float64(age).view(np.uint64) * GOLDEN_GAMMA  # Its top bits are the best mixed.
    slot = int(np.int64(hashed >> np.uint64(64 - _MEMO_BITS))) & (memo.shape[2] - 1)
    if memo[component, mission, slot, AGE] != age:
        failures, survival = mission_figures(model, component, age, mission)
        memo[component, mission, slot, AGE] = age
        memo[component, mission, slot, FAILURES] = min(failures, _MOST_FAILURES)
        memo[component, mission, slot, SURVIVAL] = survival
    for figure in range(_FIGURES):
        trial[component, mission, figure] = memo[component, mission, slot, figure]
    state.nodes[FIRST_COMPONENT + component, mission] = trial[component, mission, SURVIVAL]
    more = trial[component, mission, FAILURES] - state.components[component, mission, FAILURES]
    state.trial_totals[SPENDING, mission] += model.repair_cost[component] * more


@inlined
def _try_module(wiring: Wiring, state: PlanState, module: int, first: int, end: int) -> None:
    for mission in range(first, end):
        reliability = module_reliability(wiring, module, state.nodes, mission)
        value = math.log(max(reliability, LEAST_RELIABILITY))
        state.trial_modules[module, mission] = value
        state.trial_totals[LOG_RELIABILITY, mission] += value - state.modules[module, mission]


@inlined
def keep_edits(wiring: Wiring, state: PlanState, edits: int) -> None:
    """Make the tried edits part of the plan."""
    for total in range(TOTALS):
        for mission in range(state.totals.shape[1]):
            state.totals[total, mission] = state.trial_totals[total, mission]
    for number in range(edits):
        edit = state.edits[number]
        component = edit["component"]
        for stop in range(max(0, edit["first_break"]), edit["end_break"]):
            state.plan[component, stop] = state.trial_plan[component, stop]
        for mission in range(edit["first_mission"], edit["end_mission"]):
            for figure in range(_FIGURES):
                value = state.trial_components[component, mission, figure]
                state.components[component, mission, figure] = value
        module = wiring.module_of[component]
        for mission in range(edit["module_first"], edit["module_end"]):
            state.modules[module, mission] = state.trial_modules[module, mission]


@inlined
def undo_edits(state: PlanState, edits: int) -> None:
    """Take the edits back, tried or not."""
    for number in range(edits):
        edit = state.edits[number]
        component = edit["component"]
        for stop in range(edit["first_break"], edit["end_break"]):
            state.trial_plan[component, stop] = state.plan[component, stop]
        for mission in range(edit["first_mission"], edit["end_mission"]):
            survival = state.components[component, mission, SURVIVAL]
            state.nodes[FIRST_COMPONENT + component, mission] = survival
