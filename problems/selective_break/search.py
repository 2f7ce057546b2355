"""Compiled annealing for one break. Each limit has a price, which adapts as the walk goes."""

import math
from collections.abc import Callable
from typing import NamedTuple

import numpy as np

from genetic import TOLERANCE, Floats, Ints, SearchTask, target_slack
from problems.annealing.best_plan import Record, keep_if_best, new_record, touch
from problems.annealing.limits import ceilings_of, walk_limit
from problems.annealing.penalties import Climate, climate, repriced
from problems.common.limits import smallest
from problems.kernels.compiling import inlined, kernel
from problems.kernels.randomness import Stream, allowance, below, new_stream, uniform
from problems.selective_break.model import (
    COST,
    DURATION,
    NONE,
    SURVIVAL,
    Rules,
    break_length,
    gain_per_cost,
)
from problems.structures.gates import FIRST_COMPONENT
from problems.structures.structure import Structure, Wiring, module_reliability

OBJECTIVES = ("gain_per_cost", "reliability", "cost", "downtime")
_HOTTEST, _COLDEST = 0.3, 0.003
"""Temperatures, as shares of what a random move typically changes."""
_PROBES = 30


class Walk(NamedTuple):
    """Where the walk stands."""

    options: Floats
    plan: Ints
    record: Record
    nodes: Floats
    modules: Floats
    """Each module's log reliability."""
    totals: Floats
    """Log reliability, cost, durations, actions and set-up cost."""
    weights: Floats
    prices: Floats
    """Of missing the log target, the budget and the break limit."""
    units: Floats
    """What one action typically does to each of those."""
    before: float
    log_target: float
    budget: float
    break_limit: float
    among_ties: bool
    """Whether the limits and the ceilings are walls that the walk may not cross."""
    least_gain: float


def anneal(
    rules: Rules,
    structure: Structure,
    options: Floats,
    before: float,
    target: float,
    plan: Ints,
    task: SearchTask,
    genes_of: Callable[[Ints], Ints],
) -> Ints:
    """The genes of the best plan met on a cooling walk."""
    modules = np.zeros(len(structure.wiring.first_gate) - 1)
    least_gain, least_reliable, most_cost, most_time = ceilings_of(task, OBJECTIVES) * [
        -1,
        -1,
        1,
        1,
    ]
    needed = max(target - float(target_slack(target)) / 2, least_reliable)
    log_target = math.log(needed) if needed > 0 else -math.inf
    costs, durations = np.append(options[..., COST], rules.setup_cost), options[..., DURATION]
    units = np.array(
        [
            min(-log_target, 1) / len(modules),
            options[:, -1, COST].mean() or smallest(costs),
            options[:, -1, DURATION].mean() or smallest(durations),
        ]
    )
    weights = np.array([task.weights.get(name, 0.0) for name in OBJECTIVES])
    nodes = structure.blank_nodes(1)
    walk = Walk(
        options,
        plan.copy(),
        new_record(plan[:, None]),
        nodes,
        modules,
        np.zeros(5),
        weights,
        np.zeros(3),
        units,
        before,
        log_target,
        float(walk_limit(min(rules.budget, most_cost), costs)),
        float(walk_limit(min(rules.break_limit, most_time), durations)),
        bool(task.ceilings),
        least_gain,
    )
    stream = new_stream(task.rng)
    step = (
        _walk(
            rules, structure.wiring, walk, stream, task.spend(_PROBES), climate(task, -1.0, 0), 0.0
        )
        or 1.0
    )
    walk.prices[:] = step / walk.units
    for moves in task.slices(200_000):
        now = climate(task, step * task.temperature(_HOTTEST, _COLDEST), parts=0)
        _walk(rules, structure.wiring, walk, stream, moves, now, step)
        task.show(genes_of(walk.plan))
        if not task.weights and walk.record.rank[0] == 0:
            break
    return genes_of(walk.record.plan[:, 0])


@inlined
def _set(rules: Rules, wiring: Wiring, walk: Walk, component: int, action: int) -> None:
    options, totals, old = walk.options, walk.totals, walk.plan[component]
    module = wiring.module_of[component]
    walk.plan[component] = action
    walk.nodes[FIRST_COMPONENT + component, 0] = options[component, action, SURVIVAL]
    value = math.log(max(module_reliability(wiring, module, walk.nodes, 0), 1e-30))
    totals[0] += value - walk.modules[module]
    walk.modules[module] = value
    totals[1] += options[component, action, COST] - options[component, old, COST]
    totals[2] += options[component, action, DURATION] - options[component, old, DURATION]
    totals[3] += (action != NONE) - (old != NONE)
    if action != NONE:
        totals[4] = max(totals[4], rules.setup_cost[component])
    elif old != NONE and rules.setup_cost[component] == totals[4] > 0:
        largest, totals[4] = totals[4], 0.0
        for other in range(len(walk.plan)):
            if walk.plan[other] != NONE:
                totals[4] = max(totals[4], rules.setup_cost[other])
                if totals[4] == largest:
                    break


@inlined
def _judge(rules: Rules, walk: Walk) -> tuple[float, tuple[float, float, float]]:
    """The objective, and by how much each limit is missed."""
    totals, weights = walk.totals, walk.weights
    reliability, cost = math.exp(totals[0]), totals[1] + totals[4]
    length = break_length(rules, totals[2], int(totals[3]))
    value = weights[1] * reliability + weights[2] * cost + weights[3] * length
    gain = gain_per_cost(rules, reliability, walk.before, cost) if totals[3] else 0.0
    value += weights[0] * gain
    short = max(0.0, walk.log_target - totals[0]) if gain >= walk.least_gain else 1.0
    dear = max(0.0, cost - walk.budget)
    return value, (short, dear, max(0.0, length - walk.break_limit))


@inlined
def _priced(prices: Floats, misses: tuple[float, float, float]) -> float:
    return float(prices[0] * misses[0] + prices[1] * misses[1] + prices[2] * misses[2])


@inlined
def _other_action(walk: Walk, component: int, stream: Stream) -> int:
    action = (walk.plan[component] + 1 + below(2, stream)) % 3
    if walk.options[component, action, DURATION] == math.inf:
        action = 2 - walk.plan[component]
    return int(action)


@kernel
def _walk(
    rules: Rules,
    wiring: Wiring,
    walk: Walk,
    stream: Stream,
    moves: int,
    now: Climate,
    step: float,
) -> float:
    """Below a temperature of 0, only set up and probe. Gives the moves' typical effect."""
    plan, count, temperature = walk.plan, len(walk.plan), now.temperature
    if temperature < 0:
        for component in range(count):
            action, plan[component] = plan[component], NONE
            _set(rules, wiring, walk, component, action)
    value, misses = _judge(rules, walk)
    log_changes, changes = 0.0, 0
    for move in range(moves):
        one = other = below(count, stream)
        for _ in range(4 if move % 2 else 0):  # Often start from a component that gets an action.
            if plan[one] == NONE:
                one = other = below(count, stream)
        kind = uniform(stream)
        if kind < 0.5:
            other = below(count, stream)
        elif kind < 0.75:
            first, end = (
                wiring.first_member[wiring.module_of[one]],
                wiring.first_member[wiring.module_of[one] + 1],
            )
            other = wiring.members[first + below(end - first, stream)]
        old, other_old = plan[one], plan[other]
        _set(rules, wiring, walk, one, _other_action(walk, one, stream))
        if other != one:
            _set(rules, wiring, walk, other, _other_action(walk, other, stream))
        new_value, new_misses = _judge(rules, walk)
        uphill = new_value - value + _priced(walk.prices, new_misses) - _priced(walk.prices, misses)
        if walk.among_ties and max(new_misses) > 0:
            uphill = math.inf
        if temperature < 0 and abs(new_value - value) > TOLERANCE * abs(value):
            log_changes, changes = log_changes + math.log(abs(new_value - value)), changes + 1
        if temperature >= 0 and uphill <= allowance(temperature, stream):
            value, misses = new_value, new_misses
            touch(walk.record, one)
            touch(walk.record, other)
        else:
            if other != one:
                _set(rules, wiring, walk, other, other_old)
            _set(rules, wiring, walk, one, old)
        violation = (
            misses[0] / walk.units[0] + misses[1] / walk.units[1] + misses[2] / walk.units[2]
        )
        keep_if_best(walk.record, plan[:, None], violation, value)
        if move % now.period == 0 and temperature >= 0:
            for limit in range(3):
                walk.prices[limit] = repriced(
                    walk.prices[limit], misses[limit] > 0, step / walk.units[limit], now
                )
    return math.exp(log_changes / changes) if changes else 0.0
