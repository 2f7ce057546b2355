"""The moves of the local search. Each edits one machine's schedule, or two."""

from typing import NamedTuple

from genetic import Ints
from problems.fleet_renewal.model import IDLE, MAINTAIN, OPERATE, REPLACE
from problems.kernels.compiling import inlined
from problems.kernels.randomness import Stream, below, uniform


class Board(NamedTuple):
    """A plan, with the move on trial."""

    plan: Ints
    edits: Ints
    """Rows of (machine, period, earlier action)."""


@inlined
def edit(board: Board, count: int, machine: int, period: int, action: int) -> int:
    """Add an edit to the `count` of the move so far, and give the new count."""
    if board.plan[machine, period] == action:
        return count
    board.edits[count, 0], board.edits[count, 1] = machine, period
    board.edits[count, 2], board.plan[machine, period] = board.plan[machine, period], action
    return count + 1


@inlined
def take_back(board: Board, count: int) -> None:
    """Undo the move."""
    for row in range(count - 1, -1, -1):
        board.plan[board.edits[row, 0], board.edits[row, 1]] = board.edits[row, 2]


@inlined
def _find(plan: Ints, period: int, operating: bool, elsewhen: int, stream: Stream) -> int:
    """A machine that does or does not operate in a period, and the opposite `elsewhen`, or any."""
    machine = 0
    for _ in range(24):
        machine = below(len(plan), stream)
        if (plan[machine, period] == OPERATE) == operating and (
            elsewhen < 0 or (plan[machine, elsewhen] == OPERATE) != operating
        ):
            break
    return machine


@inlined
def _rest(stream: Stream) -> int:
    choice = uniform(stream)
    return IDLE if choice < 0.4 else MAINTAIN if choice < 0.8 else REPLACE


@inlined
def propose(board: Board, donors: Ints, alone: bool, stream: Stream) -> tuple[int, int, int]:
    """Gives the two machines and the number of edits. Unless `alone`, a second makes up demand."""
    plan = board.plan
    periods, move = plan.shape[1], uniform(stream)
    period = below(periods, stream)
    one = other = _find(plan, period, alone and 0.3 < move < 0.4, -1, stream)
    action, count = plan[one, period], 0
    then = min(max(period + below(7, stream) - 3, 0), periods - 1)
    if uniform(stream) < 0.3:
        then = below(periods, stream)

    if move < 0.2:  # Rest in another way, perhaps while the same machine or another does too.
        count = edit(board, 0, one, period, _rest(stream))
        if move > 0.1:
            other = one if alone else _find(plan, then, False, -1, stream)
            count = edit(board, count, other, then, _rest(stream))
    elif move < 0.4:  # Operate instead of resting, or the reverse.
        count = edit(board, 0, one, period, _rest(stream) if action == OPERATE else OPERATE)
        if not alone:
            other = _find(plan, period, True, -1, stream)
            count = edit(board, count, other, period, action if move < 0.32 else _rest(stream))
    elif move < 0.8:  # Rest at another time.
        count = edit(board, edit(board, 0, one, period, plan[one, then]), one, then, action)
        if plan[one, period] == OPERATE and not alone:
            other = _find(plan, then, False, period, stream)
            count = edit(
                board, count, other, period, plan[other, then] if move < 0.72 else _rest(stream)
            )
            count = edit(board, count, other, then, OPERATE)
    else:  # A stretch: exchange it with another machine, borrow it, or slide it.
        other, part, donor = below(len(plan), stream), uniform(stream), below(len(donors), stream)
        first = 0 if part < 0.5 else period if part < 0.75 else min(period, then)
        last = periods - 1 if 0.25 < part < 0.75 else period if part < 0.5 else max(period, then)
        later = uniform(stream) < 0.5
        for step in range(last + 1 - first):
            each = last - step if later else first + step
            action = plan[one, each]
            if not alone:
                count = edit(
                    board, edit(board, count, one, each, plan[other, each]), other, each, action
                )
            elif move < 0.92 and len(donors):
                count = edit(board, count, one, each, donors[donor, one, each])
            elif move < 0.88:
                count = edit(board, count, one, each, plan[other, each])
            else:
                count = edit(
                    board,
                    count,
                    one,
                    each,
                    plan[one, min(max(each + 1 - 2 * later, 0), periods - 1)],
                )
        other = one if alone else other
    return one, other, count
