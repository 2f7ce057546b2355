"""The moves of the local search. A block is the run of jobs between two inspections."""

from genetic import Ints
from problems.kernels.compiling import helper
from problems.kernels.randomness import Stream, below, uniform

ROWS = 2
JOB, ENDS_BLOCK = range(ROWS)
"""The rows of a plan: the job in each place, and whether it ends a block. The last always does."""

# A number from 0 to 1 picks the move: the first of these that it lies below. Costs depend only on
# the blocks' lengths, so most moves fine-tune those by trading jobs.
_SWAP_JOBS = 0.4
_MOVE_JOB = 0.7
_TOGGLE_INSPECTION = 0.78
_SHIFT_INSPECTION = 0.85
_MOVE_INSPECTION = 0.88  # The rest move a block.


@helper
def random_move(plan: Ints, stream: Stream) -> None:
    """Make one random move, in place."""
    jobs = plan.shape[1]
    one, other = below(jobs, stream), below(jobs - 1, stream)
    first, last = (one, other + 1) if other >= one else (other, one)
    move, ends = uniform(stream), plan[ENDS_BLOCK]
    if move < _SWAP_JOBS:
        plan[JOB, first], plan[JOB, last] = plan[JOB, last], plan[JOB, first]
    elif move < _MOVE_JOB:
        _move_job(plan, first, last, one == first)
    elif move < _TOGGLE_INSPECTION:
        ends[other] ^= 1
    elif move < _MOVE_INSPECTION:
        place = min(other + 1 if move < _SHIFT_INSPECTION else one, jobs - 2)
        ends[other], ends[place] = ends[place], ends[other]
    else:
        _move_block(plan, first, last, one == first)


@helper
def _move_job(plan: Ints, first: int, last: int, later: bool) -> None:
    """Move the job at one of two places into the other's block. All other jobs keep their blocks."""
    ends = plan[ENDS_BLOCK]
    if later:
        if first > 0:
            ends[first - 1] |= ends[first]
        _rotate(plan, first, first + 1, last + 1)
        ends[last], ends[last - 1] = ends[last - 1], 0
    else:
        ends[last - 1] |= ends[last]
        ends[last] = 0
        _rotate(plan, first, last, last + 1)


@helper
def _move_block(plan: Ints, first: int, last: int, later: bool) -> None:
    """Move the block at one of two places, with its inspection, past those up to the other."""
    start = 0 if first == 0 else _block_end(plan, first - 1)
    end = _block_end(plan, last)
    if start < end:
        middle = _block_end(plan, start)
        if not later:
            middle = end - 1
            while middle > start and not plan[ENDS_BLOCK, middle - 1]:
                middle -= 1
        _rotate(plan, start, middle, end)


@helper
def _block_end(plan: Ints, place: int) -> int:
    while not plan[ENDS_BLOCK, place]:
        place += 1
    return place + 1


@helper
def _rotate(plan: Ints, start: int, middle: int, end: int) -> None:
    """Exchange two neighbouring stretches of jobs, with their inspections."""
    _reverse(plan, start, middle)
    _reverse(plan, middle, end)
    _reverse(plan, start, end)


@helper
def _reverse(plan: Ints, start: int, end: int) -> None:
    for row in range(ROWS):
        for step in range((end - start) // 2):
            one, other = start + step, end - 1 - step
            plan[row, one], plan[row, other] = plan[row, other], plan[row, one]
