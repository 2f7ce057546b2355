"""A schedule's rules in an anneal: their counts, kept up to date cell by cell, and their penalties."""

from typing import Any, NamedTuple

import numpy as np

from genetic import Floats, Ints
from problems.annealing.penalties import PenaltySchedule, next_penalty, rescale_penalties
from problems.common.rules.table import RuleTable, counts_of, runs_with
from problems.kernels.compiling import helper, inlined
from problems.kernels.randomness import Stream, below

_TRIES_TO_MEND = 40
"""Random cells and actions, of which the first that helps is taken."""


class RuleState(NamedTuple):
    """A miss is one action too few or too many in one run."""

    table: RuleTable
    counts: Ints
    misses: Ints
    """By counter, like the `penalties` for each of them."""
    penalties: Floats
    usual_penalties: Floats


def new_rule_state(table: RuleTable, plan: Ints) -> RuleState:
    """Its penalties are 1 until the scale of the plan is known."""
    counts, (penalties, usual) = counts_of(table, plan[None])[0], np.ones((2, len(table.counters)))
    state = RuleState(table, counts, np.zeros(len(penalties), np.int64), penalties, usual)
    count_afresh(state, plan)
    return state


def count_afresh(state: RuleState, plan: Ints) -> None:
    """Put the state on a plan."""
    counters = state.table.counters
    state.counts[:] = counts = counts_of(state.table, plan[None])[0]
    owner = np.repeat(np.arange(len(counters)), counters["runs"])
    missed = np.maximum(counters["least"][owner] - counts, counts - counters["most"][owner]).clip(0)
    state.misses[:] = np.bincount(owner, missed, len(counters))


def rescale_rule_penalties(state: RuleState, usual: float) -> None:
    """Set the usual penalty on a miss."""
    rescale_penalties(state.penalties, state.usual_penalties, np.full(len(state.misses), usual))


@inlined
def _miss(counter: Any, count: int) -> int:
    return int(max(0, max(counter["least"] - count, count - counter["most"])))


@helper
def recount(state: RuleState, thing: int, period: int, old: int, new: int) -> tuple[float, int]:
    """Note that a cell has changed. Gives what that adds to the penalty, and to the misses."""
    table, penalty, misses = state.table, 0.0, 0
    for link in range(table.first_link[thing], table.first_link[thing + 1]):
        if table.matches[link, new] != table.matches[link, old]:
            number, step, more = table.counter_of[link], 1 if table.matches[link, new] else -1, 0
            counter = table.counters[number]
            first, end = runs_with(counter, period)
            for run in range(first, end):
                more += _miss(counter, state.counts[run] + step) - _miss(counter, state.counts[run])
                state.counts[run] += step
            state.misses[number] += more
            penalty, misses = penalty + state.penalties[number] * more, misses + more
    return penalty, misses


@helper
def mending_change(state: RuleState, plan: Ints, stream: Stream) -> tuple[int, int, int]:
    """A thing, a period and an action that would lessen some miss. The thing is -1 if none is found."""
    table, count = state.table, len(state.misses)
    number = below(count, stream)
    for _ in range(count):
        if state.misses[number]:
            break
        number = number + 1 if number + 1 < count else 0
    counter, run, seen = table.counters[number], 0, 0
    for other in range(counter["runs"]):
        if _miss(counter, state.counts[counter["offset"] + other]):
            seen += 1
            run = other if below(seen, stream) == 0 else run
    lacking = state.counts[counter["offset"] + run] < counter["least"]
    for _ in range(_TRIES_TO_MEND if seen else 0):
        link = table.members[counter["first_member"] + below(counter["members"], stream)]
        thing, action = table.thing_of[link], below(table.matches.shape[1], stream)
        period = counter["first"] + run + below(counter["length"], stream)
        present, new = table.matches[link, plan[thing, period]], table.matches[link, action]
        if new == lacking and present != lacking and table.allowed[thing, period, action]:
            return thing, period, action
    return -1, 0, 0


@inlined
def rule_totals(state: RuleState) -> tuple[float, int]:
    """The whole penalty, and all the misses."""
    penalty, misses = 0.0, 0
    for number in range(len(state.misses)):
        penalty += state.penalties[number] * state.misses[number]
        misses += state.misses[number]
    return penalty, misses


@inlined
def adapt_rule_penalties(state: RuleState, schedule: PenaltySchedule) -> None:
    """Give each counter its next penalty."""
    for number in range(len(state.misses)):
        usual, violated = state.usual_penalties[number], state.misses[number] > 0
        state.penalties[number] = next_penalty(state.penalties[number], violated, usual, schedule)
