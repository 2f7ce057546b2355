"""A quick choice for a break: greedy steps to the target, then the best exchange until none helps."""

import math

from genetic import ROUNDING, TIE, TOLERANCE, Floats
from problems.kernels.compiling import helper, inlined
from problems.selective_break.choice import Desk, enough, fits, merit
from problems.selective_break.model import COST, DURATION, NONE, SURVIVAL, Rules, break_length
from problems.structures.gates import FIRST_COMPONENT
from problems.structures.structure import Wiring, module_reliability

_FLOOR = 1e-12
"""A dead module counts as this reliable, so that reviving it is a finite gain."""
_MOST_EXCHANGES = 30
_TIME_FIRST = 1e6
"""A weight on time so great that money only breaks ties."""


@inlined
def _module_with(wiring: Wiring, desk: Desk, component: int, action: int) -> float:
    node = FIRST_COMPONENT + component
    kept, desk.nodes[node, 0] = desk.nodes[node, 0], desk.options[component, action, SURVIVAL]
    value = module_reliability(wiring, wiring.module_of[component], desk.nodes, 0)
    desk.nodes[node, 0] = kept
    return max(value, _FLOOR)


@helper
def _assign(wiring: Wiring, desk: Desk, component: int, action: int) -> None:
    """Change the plan, and with it the factor that each further change would put on reliability."""
    module = wiring.module_of[component]
    desk.trial[component] = action
    desk.nodes[FIRST_COMPONENT + component, 0] = desk.options[component, action, SURVIVAL]
    desk.modules[module] = _module_with(wiring, desk, component, action)
    for place in range(wiring.first_member[module], wiring.first_member[module + 1]):
        for other in range(3):
            member = wiring.members[place]
            desk.factors[member, other] = (
                _module_with(wiring, desk, member, other) / desk.modules[module]
            )


@inlined
def _totals(rules: Rules, desk: Desk) -> tuple[float, float, float, int, float, float]:
    """Reliability, cost, durations and actions, and the two largest set-up costs."""
    reliability, cost, durations, actions, setup, second = 1.0, 0.0, 0.0, 0, 0.0, 0.0
    for module in range(len(desk.modules)):
        reliability *= desk.modules[module]
    for component in range(len(desk.trial)):
        action = desk.trial[component]
        if action != NONE:
            cost += desk.options[component, action, COST]
            durations += desk.options[component, action, DURATION]
            own, actions = rules.setup_cost[component], actions + 1
            setup, second = max(setup, own), max(second, min(setup, own))
    return reliability, cost, durations, actions, setup, second


@helper
def _best_change(
    rules: Rules, desk: Desk, before: float, target: float, time_weight: float, found: Floats
) -> int:
    """The best single change, as component * 3 + action, or -1 if none fits. Its merit is in `found`.

    With a `time_weight` of 0 or more, merit is the gain for the money and time that it uses.
    """
    reliability, cost, durations, actions, setup, second = _totals(rules, desk)
    options, chosen = desk.options, -1
    found[0], found[1] = 0.0, -math.inf
    for component in range(len(desk.trial)):
        old, own = desk.trial[component], rules.setup_cost[component]
        others = second if old != NONE and own == setup else setup
        for action in range(3):
            dearer = options[component, action, COST] - options[component, old, COST]
            longer = options[component, action, DURATION] - options[component, old, DURATION]
            total = cost + dearer + (others if action == NONE else max(others, own))
            length = break_length(
                rules, durations + longer, actions + (action != NONE) - (old != NONE)
            )
            if action == old or longer == math.inf or not fits(rules, total, length):
                continue
            factor = desk.factors[component, action]
            if time_weight < 0:
                reaches, value = merit(rules, reliability * factor, before, total, target)
            elif factor > 1 + ROUNDING:
                used = max(dearer + time_weight * longer, rules.least_cost)
                reaches, value = False, (factor - 1) / used
            else:
                continue
            if reaches > found[0] or (reaches == found[0] and value - TIE * abs(value) > found[1]):
                chosen, found[0], found[1] = 3 * component + action, reaches, value
    return chosen


@inlined
def _merit(rules: Rules, desk: Desk, before: float, target: float) -> tuple[bool, float]:
    reliability, cost, _, _, setup, _ = _totals(rules, desk)
    return merit(rules, reliability, before, cost + setup, target)


@inlined
def _exchange(rules: Rules, wiring: Wiring, desk: Desk, before: float, target: float) -> bool:
    """Make the best single change, or else the first change to an action plus one more that helps."""
    reached, value = _merit(rules, desk, before, target)
    found = desk.found
    for first in range(-1, 3 * len(desk.trial)):
        component, action = max(first, 0) // 3, first % 3
        old = desk.trial[component]
        if first >= 0:
            if old in (NONE, action) or desk.options[component, action, DURATION] == math.inf:
                continue
            _assign(wiring, desk, component, action)
        change = _best_change(rules, desk, before, target, -1.0, found)
        if found[0] > reached or (
            found[0] == reached and found[1] > value + TOLERANCE * abs(value)
        ):
            _assign(wiring, desk, change // 3, change % 3)
            return True
        if first >= 0:
            _assign(wiring, desk, component, old)
    return False


@helper
def choose_quickly(rules: Rules, wiring: Wiring, desk: Desk, before: float, target: float) -> None:
    """Be greedy for money, and if that misses the target, for time. `plan` starts as doing nothing."""
    count = len(desk.plan)
    reached, best = False, -math.inf
    for time_weight in (0.0, _TIME_FIRST * rules.time_price):
        for component in range(count):
            desk.nodes[FIRST_COMPONENT + component, 0] = desk.options[component, NONE, SURVIVAL]
            desk.trial[component] = NONE
        for module in range(len(desk.modules)):
            _assign(wiring, desk, wiring.members[wiring.first_member[module]], NONE)
        while _totals(rules, desk)[0] < enough(target):
            change = _best_change(rules, desk, before, target, time_weight, desk.found)
            if change < 0:
                break
            _assign(wiring, desk, change // 3, change % 3)
        for _ in range(_MOST_EXCHANGES if count <= 500 else 0):
            if not _exchange(rules, wiring, desk, before, target):
                break
        reaches, value = _merit(rules, desk, before, target)
        if reaches > reached or value - TIE * abs(value) > best:
            reached, best = reaches, value
            for component in range(count):
                desk.plan[component] = desk.trial[component]
        if reached:
            return
