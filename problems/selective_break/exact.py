"""The exact choice for a break: branch and bound over each module's combinations of actions."""

import math

from problems.kernels.compiling import inlined
from problems.selective_break.choice import Desk, enough, fits, merit, merit_tie
from problems.selective_break.model import (
    COST,
    DURATION,
    NONE,
    REPLACE,
    SURVIVAL,
    Rules,
    break_length,
    reliability_tie,
)
from problems.structures.gates import FIRST_COMPONENT
from problems.structures.structure import Wiring, module_reliability

RELIABILITY, PRICE, TIME, SETUP, ACTIONS, STRENGTH = range(6)
"""The columns of combinations and of partial plans. Strength is the plan as a number in base 3."""
FIRST, CURRENT = range(2)


@inlined
def _list_combinations(rules: Rules, wiring: Wiring, desk: Desk) -> None:
    """List those that might fit. `modules` gets the most that the later modules can give."""
    table, trial, options, row = desk.combinations, desk.trial, desk.options, 0
    for module in range(len(desk.modules)):
        members = wiring.members[wiring.first_member[module] : wiring.first_member[module + 1]]
        desk.cursors[module, FIRST], most, place = row, 0.0, 0
        for member in members:
            trial[member] = NONE
            desk.factors[member, 0] = 3 ** (len(trial) - 1 - member)
        while place < len(members):
            price = time = setup = actions = strength = 0.0
            for member in members:
                action = trial[member]
                desk.nodes[FIRST_COMPONENT + member, 0] = options[member, action, SURVIVAL]
                price += options[member, action, COST]
                time += options[member, action, DURATION]
                setup = max(setup, rules.setup_cost[member] * (action != NONE))
                actions += action != NONE
                strength += action * desk.factors[member, 0]
            if time < math.inf and fits(rules, price + setup, time * rules.time_share):
                reliability = module_reliability(wiring, module, desk.nodes, 0)
                for column, value in enumerate(
                    (reliability, price, time, setup, actions, strength)
                ):
                    table[row, column] = value
                most, row = max(most, reliability), row + 1
            place = 0
            while place < len(members) and trial[members[place]] == REPLACE:
                trial[members[place]] = NONE
                place += 1
            if place < len(members):
                trial[members[place]] += 1
        for earlier in range(module):
            desk.modules[earlier] *= most
        desk.modules[module] = 1.0
    desk.cursors[len(desk.modules), FIRST] = row


@inlined
def choose_exactly(rules: Rules, wiring: Wiring, desk: Desk, before: float, target: float) -> None:
    """Ties favour stronger actions on earlier components.

    Undecided modules count as free and at their best, which bounds both kinds of merit.
    """
    _list_combinations(rules, wiring, desk)
    table, levels, cursors = desk.combinations, desk.levels, desk.cursors
    reached, best, strongest = False, before, 0.0
    floor = before - reliability_tie(before)  # No less reliable plan is of interest.
    module, row, levels[0, RELIABILITY] = 0, 0, 1.0
    while module >= 0:
        if row == cursors[module + 1, FIRST]:
            module -= 1
            row = cursors[module, CURRENT]
            continue
        this, row = row, row + 1
        reliability = levels[module, RELIABILITY] * table[this, RELIABILITY]
        if reliability * desk.modules[module] < floor:
            continue
        price, time = (
            levels[module, PRICE] + table[this, PRICE],
            levels[module, TIME] + table[this, TIME],
        )
        setup = max(levels[module, SETUP], table[this, SETUP])
        actions = levels[module, ACTIONS] + table[this, ACTIONS]
        last = module == len(desk.modules) - 1
        if not fits(rules, price + setup, break_length(rules, time, int(actions) if last else 2)):
            continue
        at_best = reliability * desk.modules[module]
        reaches, value = merit(rules, at_best, before, price + setup, target)
        tie = merit_tie(rules, at_best, price + setup, reaches)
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
            floor = enough(target) if reached else min(best - tie, enough(target))
    digits = int(strongest)
    for component in range(len(desk.plan) - 1, -1, -1):
        digits, desk.plan[component] = digits // 3, digits % 3
