"""One plan's figures, kept up to date move by move.

A move re-evaluates only the components that it edits, from the first edit until their ages rejoin
the old ones, and only their modules. So its cost does not depend on the size of the system.
"""

import math
from typing import NamedTuple

import numpy as np

from genetic import Floats, Ints
from problems.kernels.compiling import inlined
from problems.lifetimes.hazards import OLDEST, growth
from problems.selective_maintenance.model import Model
from problems.structures.gates import FIRST_COMPONENT
from problems.structures.structure import Structure, Wiring, module_reliability

LOG_RELIABILITY, SPENDING, BREAK_LENGTH = range(3)
AGE, FAILURES, SURVIVAL = range(3)
_MEMO_CELLS = 2**18
_MOST_REPAIR_COST = 1e12
"""In units of one repair. Adding and taking away more would leave rounding errors in the totals."""


class Ledger(NamedTuple):
    """The accepted plan's figures, and beside them those of the move on trial."""

    plan: Ints
    trial_plan: Ints
    states: Floats
    """By component and mission: the age at its start, expected failures, and survival."""
    trial_states: Floats
    modules: Floats
    """The log of each module's reliability in each mission."""
    trial_modules: Floats
    totals: Floats
    """The system's log reliability, spending and break length, in each period."""
    trial_totals: Floats
    nodes: Floats
    memo: Floats
    """States met before, by component, mission and a hash of the age."""
    edited: Ints
    """Rows of (component, first break, end), one for each edited component, module by module."""
    spans: Ints
    """For each row of `edited`, the missions that changed: in the component, and in its module."""


def new_ledger(structure: Structure, plan: Ints) -> Ledger:
    """Room for one plan's figures. `recount` fills it in."""
    components, missions = len(plan), plan.shape[1] + 1
    slots = 2 ** int(np.clip(np.log2(_MEMO_CELLS / (components * missions)), 0, 6))
    states = np.zeros((components, missions, 3))
    modules = np.zeros((len(structure.wiring.first_gate) - 1, missions))
    return Ledger(
        plan=plan.copy(),
        trial_plan=plan.copy(),
        states=states,
        trial_states=states.copy(),
        modules=modules,
        trial_modules=modules.copy(),
        totals=np.zeros((3, missions)),
        trial_totals=np.zeros((3, missions)),
        nodes=structure.blank_nodes(missions),
        memo=np.full((components, missions, slots, 3), -1.0),
        edited=np.zeros((components + 2, 3), dtype=np.int64),
        spans=np.zeros((components + 2, 4), dtype=np.int64),
    )


@inlined
def _run_mission(model: Model, ledger: Ledger, component: int, mission: int, age: float) -> None:
    """Put a component's figures for one mission on trial."""
    memo, states = ledger.memo, ledger.trial_states
    bits = np.float64(age).view(np.uint64) * np.uint64(0x9E3779B97F4A7C15)
    slot = int(np.int64(bits >> np.uint64(58))) & (memo.shape[2] - 1)
    if memo[component, mission, slot, AGE] != age:
        failures = growth(model.lifetimes[component], age, model.wear[mission])
        memo[component, mission, slot, AGE] = age
        memo[component, mission, slot, FAILURES] = min(failures, _MOST_REPAIR_COST)
        memo[component, mission, slot, SURVIVAL] = math.exp(-failures)
    for figure in range(3):
        states[component, mission, figure] = memo[component, mission, slot, figure]
    ledger.nodes[FIRST_COMPONENT + component, mission] = states[component, mission, SURVIVAL]
    more = states[component, mission, FAILURES] - ledger.states[component, mission, FAILURES]
    ledger.trial_totals[SPENDING, mission] += model.repair_cost[component] * more


@inlined
def _run_module(wiring: Wiring, ledger: Ledger, module: int, start: int, end: int) -> None:
    """Put a module's reliability in some missions on trial."""
    for mission in range(start, end):
        value = math.log(max(module_reliability(wiring, module, ledger.nodes, mission), 1e-300))
        ledger.trial_modules[module, mission] = value
        ledger.trial_totals[LOG_RELIABILITY, mission] += value - ledger.modules[module, mission]


@inlined
def added_downtime(model: Model, ledger: Ledger, edits: int) -> float:
    """What the edits add to the downtime, which is cheap to know. NaN if they change nothing."""
    added, changes = 0.0, 0
    for edit in range(edits):
        component = ledger.edited[edit, 0]
        for stop in range(ledger.edited[edit, 1], ledger.edited[edit, 2]):
            new, old = ledger.trial_plan[component, stop], ledger.plan[component, stop]
            added += model.duration[component, new] - model.duration[component, old]
            changes += new != old
    return added if changes else math.nan


@inlined
def try_edits(model: Model, wiring: Wiring, ledger: Ledger, edits: int) -> None:
    """Work out the figures of `trial_plan`. An edit from -1 on includes the first mission."""
    totals, missions = ledger.trial_totals, len(model.wear)
    for figure in range(3):
        for mission in range(missions):
            totals[figure, mission] = ledger.totals[figure, mission]
    start, end = missions, 0
    for edit in range(edits):
        component, first, last = (
            ledger.edited[edit, 0],
            ledger.edited[edit, 1],
            ledger.edited[edit, 2],
        )
        mission, age = first + 1, ledger.states[component, max(first, 0), AGE]
        while mission < missions:
            if mission == 0:
                age = model.age[component]
            else:
                stop = mission - 1
                new, old = ledger.trial_plan[component, stop], ledger.plan[component, stop]
                totals[SPENDING, stop] += model.cost[component, new] - model.cost[component, old]
                longer = model.duration[component, new] - model.duration[component, old]
                totals[BREAK_LENGTH, stop] += longer
                age = min(age + model.wear[stop], OLDEST) * model.age_factor[component, new]
                if first >= 0 and mission >= last and age == ledger.states[component, mission, AGE]:
                    break
            _run_mission(model, ledger, component, mission, age)
            mission += 1
        start, end = min(start, first + 1), max(end, mission)
        spans, module = ledger.spans, wiring.module_of[component]
        spans[edit, 0], spans[edit, 1], spans[edit, 2], spans[edit, 3] = first + 1, mission, 0, 0
        if edit + 1 == edits or wiring.module_of[ledger.edited[edit + 1, 0]] != module:
            _run_module(wiring, ledger, module, start, end)
            spans[edit, 2], spans[edit, 3] = start, end
            start, end = missions, 0


@inlined
def accept(wiring: Wiring, ledger: Ledger, edits: int) -> None:
    """Make the tried edits part of the plan."""
    for figure in range(3):
        for mission in range(ledger.totals.shape[1]):
            ledger.totals[figure, mission] = ledger.trial_totals[figure, mission]
    for edit in range(edits):
        component = ledger.edited[edit, 0]
        for stop in range(max(0, ledger.edited[edit, 1]), ledger.edited[edit, 2]):
            ledger.plan[component, stop] = ledger.trial_plan[component, stop]
        for mission in range(ledger.spans[edit, 0], ledger.spans[edit, 1]):
            for figure in range(3):
                value = ledger.trial_states[component, mission, figure]
                ledger.states[component, mission, figure] = value
        module = wiring.module_of[component]
        for mission in range(ledger.spans[edit, 2], ledger.spans[edit, 3]):
            ledger.modules[module, mission] = ledger.trial_modules[module, mission]


@inlined
def reject(ledger: Ledger, edits: int, tried: bool) -> None:
    """Take the edits back."""
    for edit in range(edits):
        component = ledger.edited[edit, 0]
        for stop in range(ledger.edited[edit, 1], ledger.edited[edit, 2]):
            ledger.trial_plan[component, stop] = ledger.plan[component, stop]
        if tried:
            for mission in range(ledger.spans[edit, 0], ledger.spans[edit, 1]):
                survival = ledger.states[component, mission, SURVIVAL]
                ledger.nodes[FIRST_COMPONENT + component, mission] = survival


def edit_everything(wiring: Wiring, ledger: Ledger) -> int:
    """Empty the ledger, and put the whole plan on trial as one move. Gives the number of edits."""
    for figures in (ledger.plan, ledger.states, ledger.modules, ledger.totals):
        figures.fill(0)
    edits = len(wiring.members)
    ledger.edited[:edits, 0] = wiring.members
    ledger.edited[:edits, 1:] = -1, ledger.plan.shape[1]
    return edits
