"""The rules in the fleet's local search: in its moves, and in the replanning of a machine."""

import math

from genetic import Floats
from problems.annealing.rules import RuleState, recount
from problems.fleet_renewal.state import FleetState, action_after
from problems.kernels.compiling import helper


@helper
def is_allowed(rules: RuleState, state: FleetState, edits: int) -> bool:
    """Whether no rule forbids what the edits give a cell."""
    for number in range(edits):
        machine, period = state.edits[number]["machine"], state.edits[number]["period"]
        if not rules.table.allowed[machine, period, state.plan[machine, period]]:
            return False
    return True


@helper
def count_rules(
    rules: RuleState, state: FleetState, edits: int, undoing: bool
) -> tuple[float, int]:
    """Apply the edits to the counts, or take them back. Gives the change in penalty and in misses."""
    penalty, misses = 0.0, 0
    for number in range(edits):
        edit = state.edits[number]
        old, new = edit["earlier"], action_after(state, number, edits)
        old, new = (new, old) if undoing else (old, new)
        more_penalty, more_misses = recount(rules, edit["machine"], edit["period"], old, new)
        penalty, misses = penalty + more_penalty, misses + more_misses
    return penalty, misses


@helper
def fill_charges(rules: RuleState, state: FleetState, machine: int, charges: Floats) -> None:
    """The penalty that each action would add in each period, if the rest of the plan stayed."""
    for period in range(len(charges)):
        present = state.plan[machine, period]
        for action in range(charges.shape[1]):
            charges[period, action] = math.inf
            if rules.table.allowed[machine, period, action]:
                charges[period, action], _ = recount(rules, machine, period, present, action)
                recount(rules, machine, period, action, present)
