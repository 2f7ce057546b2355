"""What the two ways of choosing a break's plan share: their room, and what makes a plan good."""

from typing import NamedTuple

import numpy as np

from genetic import ROUNDING, TOLERANCE, Floats, Ints
from problems.kernels.compiling import inlined
from problems.selective_break.model import Rules, gain_per_cost, reliability_tie
from problems.structures.structure import Structure


class Desk(NamedTuple):
    """Room to choose in. The answer is left in `plan`."""

    options: Floats
    plan: Ints
    trial: Ints
    nodes: Floats
    found: Floats
    factors: Floats
    modules: Floats
    combinations: Floats
    levels: Floats
    cursors: Ints


def new_desk(structure: Structure, exactly: bool = False) -> Desk:
    """Room for one system. An exact choice needs more."""
    count = len(structure.wiring.members)
    sizes = np.diff(structure.wiring.first_member)
    plan, trial = np.zeros((2, count), np.int64)
    return Desk(
        options=np.zeros((count, 3, 4)),
        plan=plan,
        trial=trial,
        nodes=structure.blank_nodes(1),
        found=np.zeros(2),
        factors=np.zeros((count, 3)),
        modules=np.zeros(len(sizes)),
        combinations=np.zeros(((3**sizes).sum() if exactly else 0, 6)),
        levels=np.zeros((len(sizes) + 1, 6)),
        cursors=np.zeros((len(sizes) + 1, 2), np.int64),
    )


@inlined
def fits(rules: Rules, cost: float, length: float) -> bool:
    """Whether a plan keeps to the budget and the break limit."""
    return cost <= rules.budget * (1 + TOLERANCE) and length <= rules.break_limit * (1 + TOLERANCE)


@inlined
def enough(target: float) -> float:
    """The least reliability that counts as reaching a target."""
    return target - max(TOLERANCE * min(target, 1 - target), ROUNDING * target)


@inlined
def merit(
    rules: Rules, reliability: float, before: float, cost: float, target: float
) -> tuple[bool, float]:
    """Whether a plan reaches the target, and how good it is among those that do or do not."""
    reaches = reliability >= enough(target)
    return reaches, gain_per_cost(rules, reliability, before, cost) if reaches else reliability


@inlined
def merit_tie(rules: Rules, reliability: float, cost: float, reaches: bool) -> float:
    """How far another plan's merit may be from this one's, and still equal it."""
    return reliability_tie(reliability) / (max(cost, rules.least_cost) if reaches else 1.0)
