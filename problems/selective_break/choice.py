"""What the two ways of choosing a break's plan share: their workspace, and what makes a plan good."""

from typing import NamedTuple

import numpy as np

from genetic import ROUNDING, TOLERANCE, Floats, Ints
from problems.kernels.compiling import inlined
from problems.selective_break.model import ACTIONS, AGE_AFTER, Model, gain_per_cost, reliability_tie
from problems.structures.structure import Structure

RELIABILITY, PRICE, TIME, SETUP, COUNT, STRENGTH = range(6)
"""The columns of a combination of actions. Its strength is the plan as a number in base 3, with a
digit for each component's action. That both records the plan and breaks ties."""


class Workspace(NamedTuple):
    """The arrays in which a break is decided. The answer is left in `plan`."""

    options: Floats
    plan: Ints
    trial: Ints
    nodes: Floats
    modules: Floats
    """Each module's reliability. For the exact choice, the most that the later modules can give."""
    factors: Floats
    """For the heuristic: the factor on reliability of giving a component each action."""
    combinations: Floats
    """For the exact choice: every module's combinations of actions."""
    levels: Floats
    """For the exact choice: the totals of the modules before each one, laid out like a combination."""
    cursors: Ints
    """Each module's first combination, and the next one to try."""


def new_workspace(structure: Structure, exactly: bool = False) -> Workspace:
    """A workspace for one system. An exact choice needs more."""
    count = len(structure.wiring.members)
    sizes = np.diff(structure.wiring.first_member)
    plan, trial = np.zeros((2, count), np.int64)
    return Workspace(
        options=np.zeros((count, ACTIONS, AGE_AFTER + 1)),
        plan=plan,
        trial=trial,
        nodes=structure.blank_nodes(1),
        factors=np.zeros((count, ACTIONS)),
        modules=np.zeros(len(sizes)),
        combinations=np.zeros(((ACTIONS**sizes).sum() if exactly else 0, STRENGTH + 1)),
        levels=np.zeros((len(sizes) + 1, STRENGTH + 1)),
        cursors=np.zeros((len(sizes) + 1, 2), np.int64),
    )


@inlined
def fits(model: Model, cost: float, length: float) -> bool:
    """Whether a plan keeps to the budget and the break limit."""
    return cost <= model.budget * (1 + TOLERANCE) and length <= model.break_limit * (1 + TOLERANCE)


@inlined
def enough(target: float) -> float:
    """The least reliability that counts as reaching a target."""
    return target - max(TOLERANCE * min(target, 1 - target), ROUNDING * target)


@inlined
def merit(
    model: Model, reliability: float, before: float, cost: float, target: float
) -> tuple[bool, float]:
    """Whether a plan reaches the target, and how good it is among those that do or do not.

    Those that do are ranked by gain per cost, and the others by reliability.
    """
    reaches = reliability >= enough(target)
    return reaches, gain_per_cost(model, reliability, before, cost) if reaches else reliability


@inlined
def merit_tie(model: Model, reliability: float, cost: float, reaches: bool) -> float:
    """How far another plan's merit may be from this one's, and still equal it."""
    return reliability_tie(reliability) / (max(cost, model.least_cost) if reaches else 1.0)
