"""The exact choice for a break: branch and bound over each module's combinations of actions."""

import math

from problems.kernels.compiling import inlined
from problems.selective_break.choice import (
    COUNT,
    PRICE,
    RELIABILITY,
    SETUP,
    STRENGTH,
    TIME,
    Workspace,
    enough,
    fits,
    merit,
    merit_tie,
)
from problems.selective_break.model import (
    ACTIONS,
    COST,
    DURATION,
    NONE,
    REPLACE,
    SURVIVAL,
    Model,
    break_length,
    reliability_tie,
)
from problems.structures.gates import FIRST_COMPONENT
from problems.structures.structure import Wiring, module_reliability

FIRST, CURRENT = range(2)
"""The columns of the cursors."""


@inlined
def _list_combinations(model: Model, wiring: Wiring, workspace: Workspace) -> None:
    """List each module's combinations of actions that might fit the limits.

    `workspace.modules` gets, for each module, the highest reliability of all later ones together.
    """
    table, trial, options, row = workspace.combinations, workspace.trial, workspace.options, 0
    digit_worth = workspace.factors[:, NONE]  # Only the heuristic has another use for these.
    for module in range(len(workspace.modules)):
        members = wiring.members[wiring.first_member[module] : wiring.first_member[module + 1]]
        workspace.cursors[module, FIRST], most, place = row, 0.0, 0
        for member in members:
            trial[member] = NONE
            digit_worth[member] = ACTIONS ** (len(trial) - 1 - member)
        while place < len(members):
            price = time = setup = actions = strength = 0.0
            for member in members:
                action = trial[member]
                workspace.nodes[FIRST_COMPONENT + member, 0] = options[member, action, SURVIVAL]
                price += options[member, action, COST]
                time += options[member, action, DURATION]
                setup = max(setup, model.setup_cost[member] * (action != NONE))
                actions += action != NONE
                strength += action * digit_worth[member]
            if time < math.inf and fits(model, price + setup, time * model.time_share):
                reliability = module_reliability(wiring, module, workspace.nodes, 0)
                for column, value in enumerate(
                    (reliability, price, time, setup, actions, strength)
                ):
                    table[row, column] = value
                most, row = max(most, reliability), row + 1
            place = 0  # Count on to the next combination, as an odometer does.
            while place < len(members) and trial[members[place]] == REPLACE:
                trial[members[place]] = NONE
                place += 1
            if place < len(members):
                trial[members[place]] += 1
        for earlier in range(module):
            workspace.modules[earlier] *= most
        workspace.modules[module] = 1.0
    workspace.cursors[len(workspace.modules), FIRST] = row


@inlined
def choose_exactly(
    model: Model, wiring: Wiring, workspace: Workspace, before: float, target: float
) -> None:
    """Leave the plan with the best `merit` in the workspace.

    It goes depth first, and picks a combination for one module after another. A partial plan is
    dropped if it could not win even with all later modules at their most reliable, at no cost.
    Ties favour stronger actions on earlier components.
    """
    _list_combinations(model, wiring, workspace)
    table, levels, cursors = workspace.combinations, workspace.levels, workspace.cursors
    reached, best, strongest = False, before, 0.0
    least = before - reliability_tie(before)  # No less reliable plan is of interest.
    module, row, levels[0, RELIABILITY] = 0, 0, 1.0
    while module >= 0:
        if row == cursors[module + 1, FIRST]:
            module -= 1
            row = cursors[module, CURRENT]
            continue
        this, row = row, row + 1
        reliability = levels[module, RELIABILITY] * table[this, RELIABILITY]
        if reliability * workspace.modules[module] < least:
            continue
        price, time = (
            levels[module, PRICE] + table[this, PRICE],
            levels[module, TIME] + table[this, TIME],
        )
        setup = max(levels[module, SETUP], table[this, SETUP])
        actions = levels[module, COUNT] + table[this, COUNT]
        last = module == len(workspace.modules) - 1
        # More actions may follow, so a partial plan gets the time that a group saves.
        if not fits(model, price + setup, break_length(model, time, int(actions) if last else 2)):
            continue
        at_best = reliability * workspace.modules[module]
        reaches, value = merit(model, at_best, before, price + setup, target)
        tie = merit_tie(model, at_best, price + setup, reaches)
        if reaches == reached and value < best - tie:
            continue
        strength = levels[module, STRENGTH] + table[this, STRENGTH]
        if not last:
            cursors[module, CURRENT] = row
            module += 1
            row = cursors[module, FIRST]
            for column, figure in enumerate((reliability, price, time, setup, actions, strength)):
                levels[module, column] = figure
        elif reaches > reached or value > best + tie or strength > strongest:
            reached, best, strongest = reaches, value, strength
            least = enough(target) if reached else min(best - tie, enough(target))
    digits = int(strongest)
    for component in range(len(workspace.plan) - 1, -1, -1):
        digits, workspace.plan[component] = divmod(digits, ACTIONS)
