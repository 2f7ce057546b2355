"""A plain annealer for any plug-in: one move at a time, geometric cooling, and a penalty."""

from collections.abc import Callable
from typing import Any, NamedTuple

import numpy as np
from numpy.random import Generator

from benchmarks.baselines.general import parts_of
from genetic import Floats, Ints, Problem
from genetic.evaluation.evaluator import Evaluator
from operators import Permutation


class _Setting(NamedTuple):
    hottest: float
    coldest: float
    """The first and last temperatures, as shares of the median move."""
    feasible_share: float = 0.5
    """The penalty adapts until this share of the walk is feasible."""
    adapts: bool = True
    """If not, the median change in violation always costs as much as the median move."""
    returns: bool = True
    """Whether the walk goes back to its best plan now and then, in its second half."""


_SETTINGS = (
    _Setting(1.0, 1e-2, returns=False),
    _Setting(0.3, 1e-3),
    _Setting(0.1, 1e-5),
    _Setting(0.4, 0.08),
    _Setting(0.2, 0.03, feasible_share=0.25),
    _Setting(0.06, 0.02, feasible_share=0.25),
    _Setting(0.15, 0.015, feasible_share=0.1, returns=False),
    _Setting(0.1, 0.01, adapts=False),
)
"""Wide coolings suit reals, and narrow ones the rest. The best median for each problem counts."""
_PENALTY_RATE = 0.004
"""The penalty's logarithm moves by less than this at a time, slowly enough for the walk to follow."""
_PENALTY_RANGE = (1e-3, 1e6)
"""Multiples of the first penalty. They keep it within reach after a long time on one side."""
_RETURNS = 10
"""So few that a walk has time to leave the best plan's basin between two of them."""
_PILOT_MOVES, _PILOT_SAMPLES = 20, 10
"""Moves for each gene, enough to reach good plans, and then the moves that each walk measures."""

_ONE, _TWO, _RESET, _TRANSFER, _EXCHANGE = range(5)
_WHOLE_MOVES = np.repeat([_ONE, _TWO, _RESET, _TRANSFER, _EXCHANGE], [2, 1, 1, 3, 3])
"""Each entry is as likely. Transfers and exchanges keep a total, so they can follow a tight limit."""
_REAL_MOVES = np.repeat([_ONE, _TWO, _RESET, _TRANSFER], [8, 7, 1, 4])
"""Nearly all are steps, since only those can refine a real."""
_MANY_VALUES = 100
"""Whole numbers with more values than this are like reals, and get their mix of moves."""
_NEAR_SHARE = 0.5
"""Of pairs of genes, those drawn from near each other, as related genes tend to be listed together."""
_PAIRS_DRAWN = 8
"""The first pair that allows the move is taken, so that few evaluations go on an unchanged plan."""
_FINEST_STEP = 1e-5
"""As a share of a real's range. Finer steps would thin out the useful ones."""
_REVERSAL_BELOW, _SHIFT_BELOW = 0.4, 0.8
"""A uniform draw picks an order's move. The rest are swaps, which break the most links."""
_SHIFTS = np.array([-3, -2, -1, -1, 1, 1, 2, 3])
"""The lengths of shifted blocks, by direction. Short ones are taken most often."""
_OTHER_PART_SHARE = 0.2
"""How often a part moves beside the chosen one, for parts that must change together."""


def _pick(options: Any, shape: Any, rng: Generator) -> Any:
    return options[(len(options) * rng.random(shape)).astype(int)]


def _signs(shape: Any, rng: Generator) -> Ints:
    return np.where(rng.random(shape) < 0.5, -1, 1)


def _moved_order(rows: Any, rng: Generator) -> Any:
    """A reversal, a swap, or the shift of a block."""
    count, size = rows.shape
    place, draw = np.arange(size), rng.random((count, 1))
    start, end = np.sort(_pick(place, (2, count, 1), rng), axis=0)
    mirrored = start + end - place
    shifted = start + (place - start + _pick(_SHIFTS, (count, 1), rng)) % (end - start + 1)
    swapped = np.where((place == start) | (place == end), mirrored, place)
    source = np.where(
        draw < _REVERSAL_BELOW, mirrored, np.where(draw < _SHIFT_BELOW, shifted, swapped)
    )
    return np.take_along_axis(rows, np.where((place >= start) & (place <= end), source, place), 1)


def _pairs(size: int, shape: tuple[int, ...], rng: Generator) -> Ints:
    """Two genes, along the first axis. They differ if they can."""
    first, length, near = rng.random((3, *shape))
    apart = np.where(near < _NEAR_SHARE, (size / 2) ** length**2, 1 + (size - 1) * length)
    one = (size * first).astype(int)
    return np.array([one, (one + apart.astype(int) * _signs(shape, rng)) % size])


def _moved_reals(part: Any, rows: Any, rng: Generator) -> Any:
    """Steps of any size on one gene or two, a reset, or a transfer from one gene to another."""
    count = len(rows)
    each, move = np.arange(count), _pick(_REAL_MOVES, count, rng)
    genes = _pairs(part.size, (count,), rng)
    old, low, high = rows[each, genes], part.low[genes], part.high[genes]
    step = (high - low) * _FINEST_STEP ** rng.random(old.shape) * rng.standard_normal(old.shape)
    step[1] = np.where(move == _TRANSFER, -step[0], step[1] * (move == _TWO))
    new = old + step
    new[0] = np.where(move == _RESET, low[0] + (high - low)[0] * rng.random(count), new[0])
    return _with(rows, genes, new.clip(low, high))


def _moved_whole(part: Any, rows: Any, rng: Generator) -> Any:
    """The same moves, with a transfer of one unit, or an exchange of two values."""
    count, mix = len(rows), _REAL_MOVES if part.choices.min() > _MANY_VALUES else _WHOLE_MOVES
    each, move = np.arange(count), _pick(mix, count, rng)
    genes = _pairs(part.size, (_PAIRS_DRAWN, count), rng)
    old, low, high = rows[each, genes], part.low[genes], part.high[genes]
    can_exchange = (old[0] != old[1]) & ((old[::-1] >= low) & (old[::-1] <= high)).all(0)
    can_transfer = (old[0] > low[0]) & (old[1] < high[1])
    allowed = np.where(move == _EXCHANGE, can_exchange, can_transfer | (move != _TRANSFER))
    move = np.where(allowed.any(0), move, _ONE)
    genes = genes[:, allowed.argmax(0), each]

    old, low, high = rows[each, genes], part.low[genes], part.high[genes]
    choices, draw = high - low + 1, rng.random(old.shape)
    step = np.floor(choices**draw**2) * _signs(old.shape, rng)
    new = np.where((old + step < low) | (old + step > high), old - step, old + step)
    new = np.where(move == _RESET, low + (old - low + 1 + (choices - 1) * draw // 1) % choices, new)
    new[1] = np.where(move == _TWO, new[1], old[1])
    new = np.where(move == _TRANSFER, old + np.array([[-1], [1]]), new)
    return _with(rows, genes, np.where(move == _EXCHANGE, old[::-1], new).clip(low, high))


def _with(rows: Any, genes: Ints, values: Any) -> Any:
    """A copy with two genes of each row set. The first is set last, in case they are the same."""
    moved, each = rows.copy(), np.arange(len(rows))
    moved[each, genes[1]] = values[1]
    moved[each, genes[0]] = values[0]
    return moved


def _moved(part: Any, rows: Any, rng: Generator) -> Any:
    """One random move of each row."""
    if isinstance(part, Permutation):
        return _moved_order(rows, rng)
    return (_moved_reals if part.dtype is np.float64 else _moved_whole)(part, rows, rng)


def _neighbours(parts: list[Any], rows: Any, rng: Generator) -> Any:
    if len(parts) == 1:
        return _moved(parts[0], rows, rng)
    chosen, blocks = rng.integers(len(parts), size=(len(rows), 1)), []
    for number, part in enumerate(parts):
        own, rows = rows[:, : part.size], rows[:, part.size :]
        moves = (chosen == number) | (rng.random(chosen.shape) < _OTHER_PART_SHARE)
        blocks.append(np.where(moves, _moved(part, own, rng), own))
    return np.hstack(blocks)


def _median_size(changes: Floats) -> float:
    return float(np.median(abs(changes[changes != 0]))) if changes.any() else 1.0


def _pilot(
    parts: list[Any], rows: Any, measure: Callable[[Any], Floats], rng: Generator
) -> tuple[float, float]:
    """The median changes in cost and violation. It descends, as they are smaller among good plans."""
    rows, now = rows.copy(), measure(rows)
    for _ in range(_PILOT_MOVES * rows.shape[1]):
        tried = measure(moved := _neighbours(parts, rows, rng))
        change = tried - now
        better = np.where(change[:, -1] == 0, change[:, 0], change[:, -1]) < 0
        rows[better], now[better] = moved[better], tried[better]
    changes = np.vstack(
        [measure(_neighbours(parts, rows, rng)) - now for _ in range(_PILOT_SAMPLES)]
    )
    return _median_size(changes[:, 0]), _median_size(changes[:, -1])


def _costs_by_setting(problem: Problem[Any], evaluations: int, seeds: int) -> Floats:
    """The best feasible cost for each setting (row) and seed (column)."""
    rng, genome, measure = np.random.default_rng(0), problem.genome, Evaluator(problem).figures
    parts, rows = parts_of(genome), genome.sample(seeds * len(_SETTINGS), rng)
    hottest, coldest, feasible_share, adapts, returns = np.repeat(_SETTINGS, seeds, axis=0).T
    step, violation_step = _pilot(parts, rows, measure, rng)
    penalty = np.full(len(rows), step / violation_step)
    least, most = np.multiply(_PENALTY_RANGE, step / violation_step)
    now = measure(rows)
    best, best_rows = np.where(now[:, -1] == 0, now[:, 0], np.inf), rows.copy()
    between_returns = max(1, evaluations // (2 * _RETURNS))
    for spent in range(1, evaluations):
        if 2 * spent >= evaluations and spent % between_returns == 0:
            back = (returns > 0) & np.isfinite(best)
            rows[back], now[back, 0], now[back, -1] = best_rows[back], best[back], 0
        tried = measure(moved := _neighbours(parts, rows, rng))
        record = (tried[:, -1] == 0) & (tried[:, 0] < best)
        best[record], best_rows[record] = tried[record, 0], moved[record]
        uphill = tried[:, 0] - now[:, 0] + penalty * (tried[:, -1] - now[:, -1])
        temperature = step * hottest * (coldest / hottest) ** (spent / evaluations)
        taken = uphill <= temperature * rng.standard_exponential(len(rows))
        rows[taken], now[taken] = moved[taken], tried[taken]
        penalty *= np.exp(_PENALTY_RATE * adapts * (feasible_share - (now[:, -1] == 0)))
        penalty = penalty.clip(least, most)
    return best.reshape(-1, seeds)


def plain_annealer(problem: Problem[Any], evaluations: int, seeds: int) -> list[float]:
    """The seeds' walks are independent, and only evaluated together. A pilot sets their scale."""
    return list(min(_costs_by_setting(problem, evaluations, seeds).tolist(), key=np.median))
