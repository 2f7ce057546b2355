"""A quick choice for a break: greedy steps to the target, then the best exchange until none helps."""

import math
from typing import NamedTuple

from genetic import ROUNDING, TIE, TOLERANCE
from problems.kernels.compiling import helper, inlined
from problems.selective_break.choice import Workspace, enough, fits, merit
from problems.selective_break.model import (
    ACTIONS,
    COST,
    DURATION,
    NONE,
    SURVIVAL,
    Model,
    break_length,
)
from problems.structures.gates import FIRST_COMPONENT
from problems.structures.structure import Wiring, module_reliability

_LEAST_RELIABILITY = 1e-12
"""A dead module counts as this reliable, so that reviving it is a finite gain."""
_MOST_EXCHANGES = 30
"""This only bounds the time that a break can take."""
_MOST_COMPONENTS_TO_EXCHANGE = 500
"""An exchange looks at pairs of components, which takes too long for more."""
_TIME_FIRST = 1e6
"""A weight on time so great that money only breaks ties."""
_BY_MERIT = -1.0
"""In place of a weight on time: judge a change by the whole plan's merit."""


class _Totals(NamedTuple):
    reliability: float
    cost: float
    durations: float
    actions: int
    setup: float
    second_setup: float
    """The next largest, which is paid if the component with the largest is left alone."""


class _Change(NamedTuple):
    component: int
    """-1 if no change fits."""
    action: int
    reaches: bool
    merit: float


@inlined
def _module_with(wiring: Wiring, workspace: Workspace, component: int, action: int) -> float:
    """The reliability that a component's module would have, if it got this action."""
    node = FIRST_COMPONENT + component
    kept, workspace.nodes[node, 0] = (
        workspace.nodes[node, 0],
        workspace.options[component, action, SURVIVAL],
    )
    value = module_reliability(wiring, wiring.module_of[component], workspace.nodes, 0)
    workspace.nodes[node, 0] = kept
    return max(value, _LEAST_RELIABILITY)


@helper
def _assign(wiring: Wiring, workspace: Workspace, component: int, action: int) -> None:
    """Change the plan, and with it the factor that each further change would put on reliability."""
    module = wiring.module_of[component]
    workspace.trial[component] = action
    workspace.nodes[FIRST_COMPONENT + component, 0] = workspace.options[component, action, SURVIVAL]
    workspace.modules[module] = _module_with(wiring, workspace, component, action)
    for place in range(wiring.first_member[module], wiring.first_member[module + 1]):
        for other in range(ACTIONS):
            member = wiring.members[place]
            workspace.factors[member, other] = (
                _module_with(wiring, workspace, member, other) / workspace.modules[module]
            )


@inlined
def _totals(model: Model, workspace: Workspace) -> _Totals:
    reliability, cost, durations, actions, setup, second = 1.0, 0.0, 0.0, 0, 0.0, 0.0
    for module in range(len(workspace.modules)):
        reliability *= workspace.modules[module]
    for component in range(len(workspace.trial)):
        action = workspace.trial[component]
        if action != NONE:
            cost += workspace.options[component, action, COST]
            durations += workspace.options[component, action, DURATION]
            own, actions = model.setup_cost[component], actions + 1
            setup, second = max(setup, own), max(second, min(setup, own))
    return _Totals(reliability, cost, durations, actions, setup, second)


@helper
def _best_change(
    model: Model, workspace: Workspace, before: float, target: float, time_weight: float
) -> _Change:
    """The best single change that fits.

    Unless it is `_BY_MERIT`, that is the one with most gain for the money and time that it uses.
    """
    reliability, cost, durations, actions, setup, second = _totals(model, workspace)
    options, best = workspace.options, _Change(-1, NONE, False, -math.inf)
    for component in range(len(workspace.trial)):
        old, own = workspace.trial[component], model.setup_cost[component]
        others = second if old != NONE and own == setup else setup
        for action in range(ACTIONS):
            dearer = options[component, action, COST] - options[component, old, COST]
            longer = options[component, action, DURATION] - options[component, old, DURATION]
            total = cost + dearer + (others if action == NONE else max(others, own))
            count = actions + (action != NONE) - (old != NONE)
            length = break_length(model, durations + longer, count)
            if action == old or longer == math.inf or not fits(model, total, length):
                continue
            factor = workspace.factors[component, action]
            if time_weight == _BY_MERIT:
                reaches, value = merit(model, reliability * factor, before, total, target)
            elif factor > 1 + ROUNDING:
                used = max(dearer + time_weight * longer, model.least_cost)
                reaches, value = False, (factor - 1) / used
            else:
                continue
            higher = value - TIE * abs(value) > best.merit
            if reaches > best.reaches or (reaches == best.reaches and higher):
                best = _Change(component, action, reaches, value)
    return best


@inlined
def _merit(model: Model, workspace: Workspace, before: float, target: float) -> tuple[bool, float]:
    totals = _totals(model, workspace)
    return merit(model, totals.reliability, before, totals.cost + totals.setup, target)


@inlined
def _exchange(
    model: Model, wiring: Wiring, workspace: Workspace, before: float, target: float
) -> bool:
    """Make the best single change if that helps, or else the first pair of changes that does.

    A pair first gives some component another action than it has, or takes its action away.
    """
    reached, value = _merit(model, workspace, before, target)
    for first in range(-1, ACTIONS * len(workspace.trial)):  # -1 stands for no first change.
        component, action = divmod(max(first, 0), ACTIONS)
        old = workspace.trial[component]
        if first >= 0:
            if old in (NONE, action) or workspace.options[component, action, DURATION] == math.inf:
                continue
            _assign(wiring, workspace, component, action)
        change = _best_change(model, workspace, before, target, _BY_MERIT)
        higher = change.merit > value + TOLERANCE * abs(value)
        if change.reaches > reached or (change.reaches == reached and higher):
            _assign(wiring, workspace, change.component, change.action)
            return True
        if first >= 0:
            _assign(wiring, workspace, component, old)
    return False


@helper
def choose_quickly(
    model: Model, wiring: Wiring, workspace: Workspace, before: float, target: float
) -> None:
    """Add the actions that gain most for their cost, then improve the plan by exchanges.

    If that misses the target, start again with those that gain most for their time. The workspace's
    `plan` starts as doing nothing, and ends as the better of the two.
    """
    count = len(workspace.plan)
    reached, best = False, -math.inf
    for time_weight in (0.0, _TIME_FIRST * model.time_price):
        for component in range(count):
            workspace.nodes[FIRST_COMPONENT + component, 0] = workspace.options[
                component, NONE, SURVIVAL
            ]
            workspace.trial[component] = NONE
        for module in range(len(workspace.modules)):
            _assign(wiring, workspace, wiring.members[wiring.first_member[module]], NONE)
        while _totals(model, workspace).reliability < enough(target):
            change = _best_change(model, workspace, before, target, time_weight)
            if change.component < 0:
                break
            _assign(wiring, workspace, change.component, change.action)
        for _ in range(_MOST_EXCHANGES if count <= _MOST_COMPONENTS_TO_EXCHANGE else 0):
            if not _exchange(model, wiring, workspace, before, target):
                break
        reaches, value = _merit(model, workspace, before, target)
        if reaches > reached or value - TIE * abs(value) > best:
            reached, best = reaches, value
            for component in range(count):
                workspace.plan[component] = workspace.trial[component]
        if reached:
            return
