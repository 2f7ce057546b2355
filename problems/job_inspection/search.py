"""Compiled annealing over orders and inspections. It never exceeds the inspection limit."""

import math

import numpy as np

from genetic import TIE, Floats, Ints, SearchTask
from problems.annealing.limits import ceilings_of
from problems.job_inspection.model import (
    FIGURES,
    OBJECTIVES,
    Model,
    figures_of,
    find_stops,
    new_room,
)
from problems.kernels.compiling import helper, inlined, kernel
from problems.kernels.randomness import Stream, allowance, below, new_stream, uniform

_HOTTEST, _COLDEST = 0.05, 1e-4
"""Temperatures, as shares of what a random move typically changes."""
_PROBES = 30


def anneal(
    model: Model, order: Ints, cuts: Ints, task: SearchTask, slice_moves: int
) -> tuple[Ints, Ints]:
    """The best plan met on a cooling walk."""
    plans = np.tile([order, np.append(cuts, 1)], (3, 1, 1))  # Current, on trial, and best.
    weights = np.array([task.weights.get(name, 0.0) for name in OBJECTIVES])
    ceilings = ceilings_of(task, OBJECTIVES)
    room, figures, stream = new_room(model), np.empty(len(FIGURES)), new_stream(task.rng)
    values = np.full((3, 1 + len(OBJECTIVES)), math.inf)

    def walk(moves: int, temperature: float) -> float:
        return _walk(
            model, plans, weights, ceilings, values, room, figures, stream, moves, temperature
        )

    if len(order) > 1 and task.weights and (probes := task.spend(_PROBES)):
        step = walk(probes, 0.0)
        for moves in task.slices(slice_moves):
            walk(moves, step * task.temperature(_HOTTEST, _COLDEST))
            task.show({"order": plans[0, 0], "cuts": plans[0, 1, :-1]})
    return plans[2, 0], plans[2, 1, :-1]


@helper
def _reverse(plan: Ints, start: int, end: int, rows: int) -> None:
    for row in range(rows):
        for step in range((end - start) // 2):
            one, other = start + step, end - 1 - step
            plan[row, one], plan[row, other] = plan[row, other], plan[row, one]


@helper
def _rotate(plan: Ints, start: int, middle: int, end: int, rows: int) -> None:
    """Exchange two neighbouring stretches: the jobs alone (1 row) or with their inspections (2)."""
    _reverse(plan, start, middle, rows)
    _reverse(plan, middle, end, rows)
    _reverse(plan, start, end, rows)


@helper
def _block_end(plan: Ints, place: int) -> int:
    while not plan[1, place]:
        place += 1
    return place + 1


@helper
def _move(plan: Ints, stream: Stream) -> None:
    """Row 0 holds the jobs, and row 1 whether each ends a block. The last always does."""
    jobs = plan.shape[1]
    one, other = below(jobs, stream), below(jobs - 1, stream)
    first, last = (one, other + 1) if other >= one else (other, one)
    move = uniform(stream)
    if move < 0.4:  # Swap two jobs.
        plan[0, first], plan[0, last] = plan[0, last], plan[0, first]
    elif move < 0.7:  # Move a job to another block, leaving the other blocks as they are.
        if one == first:
            if first > 0:
                plan[1, first - 1] |= plan[1, first]
            _rotate(plan, first, first + 1, last + 1, 2)
            plan[1, last], plan[1, last - 1] = plan[1, last - 1], 0
        else:
            plan[1, last - 1] |= plan[1, last]
            plan[1, last] = 0
            _rotate(plan, first, last, last + 1, 2)
    elif move < 0.78:  # Add or drop an inspection.
        plan[1, other] ^= 1
    elif move < 0.88:  # Move an inspection by one job, or anywhere.
        near = min(other + 1, jobs - 2) if move < 0.85 else min(one, jobs - 2)
        plan[1, other], plan[1, near] = plan[1, near], plan[1, other]
    else:  # Move a block, with its inspection, past others.
        start = 0 if first == 0 else _block_end(plan, first - 1)
        end = _block_end(plan, last)
        if start < end:
            middle = _block_end(plan, start)
            if one != first:
                middle = end - 1
                while middle > start and not plan[1, middle - 1]:
                    middle -= 1
            _rotate(plan, start, middle, end, 2)


@inlined
def _copy(source: Ints, target: Ints) -> None:
    for row in range(2):
        for place in range(source.shape[1]):
            target[row, place] = source[row, place]


@inlined
def _compare(values: Floats, other: int) -> int:
    """The first place where the trial's values differ from another plan's, or else -1."""
    for place in range(values.shape[1]):
        if abs(values[1, place] - values[other, place]) > TIE * abs(values[1, place]):
            return place
    return -1


@inlined
def _adopt(plans: Ints, values: Floats, target: int) -> None:
    _copy(plans[1], plans[target])
    for place in range(values.shape[1]):
        values[target, place] = values[1, place]


@kernel
def _walk(
    model: Model,
    plans: Ints,
    weights: Floats,
    ceilings: Floats,
    values: Floats,
    room: Floats,
    figures: Floats,
    stream: Stream,
    moves: int,
    temperature: float,
) -> float:
    """Gives the moves' typical effect.

    Each plan has a row of `values`: what is minimised, and then the objectives, which break ties.
    """
    current, trial = plans[0], plans[1]
    log_changes, changes = 0.0, 0
    for _ in range(moves):
        _copy(current, trial)
        if values[0, 0] < math.inf:
            for _ in range(1 if uniform(stream) < 0.75 else 2):
                _move(trial, stream)
        count = find_stops(model, trial[0], trial[1], room[5])
        if count - 2 > model.max_inspections:
            continue
        figures_of(model, room[5], count, room, figures)
        value, allowed = 0.0, True
        for objective in range(len(weights)):
            value += weights[objective] * figures[objective]
            values[1, 1 + objective] = figures[objective]
            allowed &= figures[objective] <= ceilings[objective]
        if not allowed and values[0, 0] < math.inf:
            continue
        values[1, 0], change = value, value - values[0, 0]
        if temperature == 0 and 1e-9 * abs(value) < abs(change) < math.inf:
            log_changes, changes = log_changes + math.log(abs(change)), changes + 1
        uphill, place = allowance(temperature, stream), _compare(values, 0)
        if place < 0 or values[1, place] - values[0, place] <= (uphill if place == 0 else 0.0):
            _adopt(plans, values, 0)
            place = _compare(values, 2)
            if place >= 0 and values[1, place] < values[2, place]:
                _adopt(plans, values, 2)
    return math.exp(log_changes / changes) if changes else 0.0
