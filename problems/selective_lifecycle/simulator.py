"""Histories of breaks and missions under one policy."""

import math
from typing import Any, NamedTuple

import numpy as np

from genetic import Floats, Ints
from problems.kernels.compiling import helper, inlined, kernel
from problems.kernels.randomness import Stream, scramble, uniform
from problems.lifetimes.hazards import growth
from problems.selective_break.choice import Workspace, enough
from problems.selective_break.decision import decide
from problems.selective_break.model import (
    AGE,
    AGE_AFTER,
    IMPERFECT_COUNT,
    REAL_AGE,
    REPAIR,
    SURVIVAL,
    WORKING,
    Model,
    carry_out,
    list_options,
)
from problems.structures.gates import FIRST_COMPONENT
from problems.structures.structure import Wiring, system_reliability

TOTALS = 3
MAINTENANCE_COST, FAILED, SHORTFALL = range(TOTALS)
"""The columns of the totals."""
_OUTCOME = np.dtype([("reliability", np.float64), ("cost", np.float64)])
_ACTION = np.dtype([("action", np.int64), ("age", np.float64), ("survival", np.float64)])
_MEMORY_CELLS = 2**21
"""Slots times components, which keeps a memory to about 50 MB at most."""
_HALVINGS = 24
"""They place a failure to within a ten-millionth of the mission."""


class Memory(NamedTuple):
    """Decisions already made. In a small system the same states come up again and again."""

    keys: Stream
    """A 64-bit hash of all that a decision depends on."""
    outcomes: Any
    """The plan's `reliability` and `cost`."""
    actions: Any
    """For each component, its `action`, and its `age` and `survival` after that."""


def new_memory(components: int) -> Memory:
    """An empty memory."""
    slots = 2 ** int(math.log2(_MEMORY_CELLS / (components + 1)))
    return Memory(
        np.zeros(slots, np.uint64),
        np.zeros(slots, _OUTCOME),
        np.zeros((slots, components), _ACTION),
    )


@inlined
def _mix(key: Any, value: float) -> Any:
    return scramble(key + np.float64(value).view(np.uint64) + np.uint64(1))


@inlined
def _recall_or_decide(
    model: Model,
    wiring: Wiring,
    workspace: Workspace,
    memory: Memory,
    states: Floats,
    limits: Ints,
    threshold: float,
    exactly: bool,
) -> int:
    """The slot of the memory that holds this break's plan, which is decided now if it is not there.

    A component's real age and count matter only while it may still have an imperfect action.
    """
    key = _mix(np.uint64(0), threshold)
    for component in range(len(states)):
        state = states[component]
        own = _mix(np.uint64(state[WORKING]), state[AGE])
        if state[IMPERFECT_COUNT] < limits[component]:
            own = _mix(_mix(own, state[REAL_AGE]), state[IMPERFECT_COUNT])
        key = scramble(key + own)
    slot = np.int64(key >> np.uint64(1)) & (len(memory.keys) - 1)
    if memory.keys[slot] != key:
        list_options(model, states, limits, workspace.options)
        outcome = memory.outcomes[slot]
        outcome["reliability"], outcome["cost"] = decide(
            model, wiring, workspace, threshold, exactly
        )
        for component in range(len(states)):
            action = workspace.plan[component]
            chosen = memory.actions[slot, component]
            chosen["action"] = action
            chosen["age"] = workspace.options[component, action, AGE_AFTER]
            chosen["survival"] = workspace.options[component, action, SURVIVAL]
        memory.keys[slot] = key
    return int(slot)


@helper
def _time_of_failure(lifetime: Floats, age: float, mission: float, hazard: float) -> float:
    """The time into the mission at which the cumulative hazard has grown by `hazard`."""
    early, late = 0.0, mission
    for _ in range(_HALVINGS):
        middle = (early + late) / 2
        early, late = (middle, late) if growth(lifetime, age, middle) < hazard else (early, middle)
    return late


@kernel
def run_histories(
    model: Model,
    wiring: Wiring,
    workspace: Workspace,
    memory: Memory,
    present: Floats,
    states: Floats,
    limits: Ints,
    threshold: float,
    exactly: bool,
    failures: bool,
    stream: Stream,
    missions: int,
    totals: Floats,
    by_mission: Floats,
) -> None:
    """Add each history's cost, failed missions and shortfalls to `totals` and to `by_mission`.

    Every component draws one number a mission, needed or not, so all policies meet the same luck.
    """
    for history in range(len(totals)):
        for component in range(len(states)):
            for column in range(states.shape[1]):
                states[component, column] = present[component, column]
        for mission in range(missions):
            slot = _recall_or_decide(
                model, wiring, workspace, memory, states, limits, threshold, exactly
            )
            for component in range(len(states)):
                state, chosen = states[component], memory.actions[slot, component]
                carry_out(state, chosen["action"], chosen["age"])
                ran, luck = model.mission * state[WORKING], uniform(stream)
                if ran and failures and luck >= chosen["survival"]:
                    state[WORKING] = 0.0
                    if model.durations[component, REPAIR] < math.inf:
                        ran = _time_of_failure(
                            model.lifetimes[component], state[AGE], ran, -math.log(luck)
                        )
                    else:  # Only replacement can follow, so its past no longer matters.
                        state[AGE] = state[REAL_AGE] = state[IMPERFECT_COUNT] = ran = 0.0
                state[AGE] += ran
                state[REAL_AGE] += ran
                workspace.nodes[FIRST_COMPONENT + component, 0] = state[WORKING]
            reliability, cost = memory.outcomes[slot]["reliability"], memory.outcomes[slot]["cost"]
            failed = 1 - system_reliability(wiring, workspace.nodes, 0)
            short = 1.0 if reliability < enough(threshold) else 0.0
            for column, value in enumerate((cost, failed, short)):
                totals[history, column] += value
                by_mission[mission, column] += value
