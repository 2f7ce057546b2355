"""The model's hooks into the annealing loop. It keeps to the inspection limit, with no penalty."""

import math
from typing import NamedTuple

import numpy as np

from genetic import TIE, Floats, Ints, SearchTask
from problems.annealing.annealer import Annealer, Temperatures
from problems.annealing.best_plan import BestPlan, compare, mark_changed, new_best_plan
from problems.annealing.limits import ceilings_of
from problems.annealing.loop import Hooks, Slice, compile_loop
from problems.job_inspection.model import (
    FIGURES,
    OBJECTIVES,
    STOPS,
    TOTAL_COST,
    Model,
    figures_of,
    find_stops,
    new_workspace,
)
from problems.job_inspection.moves import ENDS_BLOCK, JOB, ROWS, random_move
from problems.kernels.compiling import inlined
from problems.kernels.randomness import Stream, uniform

_TEMPERATURES = Temperatures(hottest=0.05, coldest=1e-4)
"""Random moves are large beside the fine trades of jobs that decide the end, so it gets very cold."""
_SINGLE_MOVES = 0.75
"""The other trials make two moves at once, to mend one block's length with another's."""


class Walk(NamedTuple):
    """All that the hooks work on. A trial plan is evaluated in full."""

    model: Model
    plan: Ints
    trial_plan: Ints
    objectives: Floats
    """The plan's, which also break ties. They are infinite until it has been evaluated."""
    trial_figures: Floats
    workspace: Floats
    weights: Floats
    ceilings: Floats


class Figures(NamedTuple):
    """There is never a violation."""

    violation: float
    value: float


def anneal(
    model: Model, order: Ints, cuts: Ints, task: SearchTask, slice_moves: int
) -> tuple[Ints, Ints]:
    """The best plan met on a cooling walk."""
    plan = np.array([order, np.append(cuts, 1)], np.int64)
    walk = Walk(
        model=model,
        plan=plan,
        trial_plan=plan.copy(),
        objectives=np.full(len(OBJECTIVES), math.inf),
        trial_figures=np.empty(len(FIGURES)),
        workspace=new_workspace(model),
        weights=np.array([task.weights.get(name, 0) for name in OBJECTIVES], float),
        ceilings=ceilings_of(task, OBJECTIVES),
    )
    best = new_best_plan(plan, walk.objectives)
    annealer = Annealer(_loop, walk, best, task)
    if len(order) > 1 and task.weights:
        genes = {"order": plan[JOB], "cuts": plan[ENDS_BLOCK, :-1]}
        annealer.cool(annealer.probe(descending=True), _TEMPERATURES, slice_moves, lambda: genes)
    return best.plan[JOB], best.plan[ENDS_BLOCK, :-1]


@inlined
def _weighted(walk: Walk, objectives: Floats) -> float:
    value = 0.0
    for objective in range(len(walk.weights)):
        value += walk.weights[objective] * objectives[objective]
    return value


@inlined
def _copy(source: Ints, target: Ints) -> None:
    for row in range(ROWS):
        for place in range(source.shape[1]):
            target[row, place] = source[row, place]


@inlined
def _start(walk: Walk, now: Slice) -> Figures:
    evaluated = walk.objectives[TOTAL_COST] < math.inf
    return Figures(0.0, _weighted(walk, walk.objectives) if evaluated else math.inf)


@inlined
def _propose(
    walk: Walk, current: Figures, number: int, now: Slice, stream: Stream
) -> tuple[bool, float]:
    """Gives the trial plan's value. The very first trial is the starting plan itself."""
    model, trial, figures, stops = (
        walk.model,
        walk.trial_plan,
        walk.trial_figures,
        walk.workspace[STOPS],
    )
    started = current.value < math.inf
    _copy(walk.plan, trial)
    if started:
        for _ in range(1 if uniform(stream) < _SINGLE_MOVES else 2):
            random_move(trial, stream)
    count = find_stops(model, trial[JOB], trial[ENDS_BLOCK], stops)
    if count - 2 > model.max_inspections:  # The start and the end are stops too.
        return False, math.inf
    figures_of(model, stops, count, walk.workspace, figures)
    allowed = True
    for objective in range(len(walk.ceilings)):
        allowed &= figures[objective] <= walk.ceilings[objective]
    return allowed or not started, _weighted(walk, figures)


@inlined
def _judge(
    walk: Walk, current: Figures, value: float, most_uphill: float, now: Slice
) -> tuple[float, Figures]:
    """Whole plateaus tie, as when no job is late. On those, no other objective may get worse."""
    uphill = value - current.value
    if abs(uphill) <= TIE * abs(value):
        worse = compare(walk.trial_figures[: len(walk.objectives)], walk.objectives) > 0
        uphill = math.inf if worse else 0.0
    return uphill, Figures(0.0, value)


@inlined
def _accept(walk: Walk, value: float, best: BestPlan) -> None:
    _copy(walk.trial_plan, walk.plan)
    for objective in range(len(walk.objectives)):
        walk.objectives[objective] = walk.trial_figures[objective]
    for row in range(ROWS):
        mark_changed(best, row)


@inlined
def _reject(walk: Walk, value: float) -> None:
    """There is nothing to undo, since each trial starts from a copy."""


_loop = compile_loop(Hooks(_start, _propose, _judge, _accept, _reject))
