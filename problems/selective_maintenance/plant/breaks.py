"""Each break's length, kept up to date move by move. Only the crews that a move touches deal anew."""

from typing import NamedTuple

import numpy as np

from genetic import Floats, Ints
from problems.kernels.compiling import inlined
from problems.selective_maintenance.model import Model
from problems.selective_maintenance.state import BREAK_LENGTH, SPENDING, PlanState
from problems.selective_maintenance.stops import Stops, crew_time

_TO_DEAL = -1.0
"""In place of the time of a crew with several teams, until it is worked out."""


class BreakState(NamedTuple):
    """The accepted plan's breaks, and those that the move on trial touches."""

    stops: Stops
    times: Floats
    """By break and crew."""
    trial_times: Floats
    actions: Ints
    """How many there are in each break."""
    trial_actions: Ints
    trial_lengths: Floats
    touched: Ints
    is_touched: Ints
    ends: Floats


def new_break_state(stops: Stops) -> BreakState:
    """That of a plan with no actions."""
    breaks = len(stops.cost)
    times, trial_times = np.zeros((2, breaks, len(stops.teams)))
    actions, trial_actions, touched, is_touched = np.zeros((4, breaks), np.int64)
    lengths, ends = np.zeros(breaks), np.empty(stops.teams.max())
    return BreakState(
        stops, times, trial_times, actions, trial_actions, lengths, touched, is_touched, ends
    )


@inlined
def touch(
    model: Model, breaks: BreakState, touched: int, component: int, stop: int, old: int, new: int
) -> int:
    """Note a changed cell of a move that has `touched` so many breaks. Gives the new count."""
    if not breaks.is_touched[stop]:
        breaks.touched[touched], breaks.is_touched[stop], touched = stop, 1, touched + 1
        breaks.trial_actions[stop] = breaks.actions[stop]
        for crew in range(breaks.times.shape[1]):
            breaks.trial_times[stop, crew] = breaks.times[stop, crew]
    for action, sign in ((old, -1), (new, 1)):
        if action:
            crew = breaks.stops.crew[component, action]
            breaks.trial_actions[stop] += sign
            if breaks.stops.teams[crew] == 1:
                breaks.trial_times[stop, crew] += sign * model.duration[component, action]
            else:
                breaks.trial_times[stop, crew] = _TO_DEAL
    return touched


@inlined
def try_breaks(breaks: BreakState, state: PlanState, touched: int) -> float:
    """Work out the touched breaks. Gives what they add to the downtime."""
    stops, added = breaks.stops, 0.0
    for number in range(touched):
        stop, work = breaks.touched[number], 0.0
        for crew in range(len(stops.teams)):
            if stops.teams[crew] > 1 and breaks.trial_times[stop, crew] == _TO_DEAL:
                time = crew_time(stops, state.trial_plan, crew, stop, breaks.ends)
                breaks.trial_times[stop, crew] = time
            work = max(work, breaks.trial_times[stop, crew])
        length = work + stops.duration[stop] if breaks.trial_actions[stop] else 0.0
        breaks.trial_lengths[stop] = length
        added += length - state.totals[BREAK_LENGTH, stop]
    return added


@inlined
def opened(breaks: BreakState, stop: int) -> int:
    """1 if the move opens a touched stop, -1 if it empties it, and otherwise 0."""
    return int((breaks.trial_actions[stop] > 0) - (breaks.actions[stop] > 0))


@inlined
def correct_totals(breaks: BreakState, state: PlanState, touched: int) -> None:
    """`try_edits` took each break for the sum of its actions."""
    for number in range(touched):
        stop = breaks.touched[number]
        state.trial_totals[BREAK_LENGTH, stop] = breaks.trial_lengths[stop]
        state.trial_totals[SPENDING, stop] += opened(breaks, stop) * breaks.stops.cost[stop]


@inlined
def release_breaks(breaks: BreakState, touched: int, keep: bool) -> None:
    """End the trial."""
    for number in range(touched):
        stop = breaks.touched[number]
        breaks.is_touched[stop] = 0
        if keep:
            breaks.actions[stop] = breaks.trial_actions[stop]
            for crew in range(breaks.times.shape[1]):
                breaks.times[stop, crew] = breaks.trial_times[stop, crew]
