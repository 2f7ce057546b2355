"""A plain annealer for any plug-in: one move at a time, geometric cooling, an adaptive penalty."""

from typing import Any

import numpy as np

from benchmarks.baselines.general import parts_of
from genetic import Floats, Problem
from genetic.evaluation.evaluator import Evaluator
from operators import Permutation

_COOLINGS = ((1.0, 1e-2), (0.3, 1e-3), (0.1, 1e-5))
"""First and last temperatures, as shares of the median move. The best for each problem counts."""
_PENALTY_STEP = 1.002
"""After each move, up while the walk is infeasible and down while it is not."""


def _move(part: Any, rows: Any, rng: np.random.Generator) -> Any:
    """One random move of each row."""
    count, size = rows.shape
    each, (one, other), draw = (
        np.arange(count),
        rng.integers(size, size=(2, count)),
        rng.random(count),
    )
    if isinstance(part, Permutation):  # A reversal, a swap, or the shift of a block of up to three.
        start, end = np.minimum(one, other)[:, None], np.maximum(one, other)[:, None]
        place, by = np.arange(size), rng.choice([-3, -2, -1, -1, 1, 1, 2, 3], (count, 1))
        mirrored, shifted = start + end - place, start + (place - start + by) % (end - start + 1)
        swapped = np.where((place == start) | (place == end), mirrored, place)
        source = np.where(
            draw[:, None] < 0.4, mirrored, np.where(draw[:, None] < 0.8, shifted, swapped)
        )
        return rows[each[:, None], np.where((place >= start) & (place <= end), source, place)]
    moved = rows.copy()
    for gene, made in ((one, 1), (other, draw < 0.5)):  # One gene or two, by steps of any size.
        low, high = part.low[gene], part.high[gene]
        if part.dtype is np.float64:
            step = (high - low) * 1e-5 ** rng.random(count) * rng.standard_normal(count)
        else:
            step = np.floor((high - low + 1) ** rng.random(count) ** 2) * rng.choice([-1, 1], count)
            step[(rows[each, gene] + step > high) | (rows[each, gene] + step < low)] *= -1
        moved[each, gene] = np.clip(rows[each, gene] + made * step, low, high)
    if part.dtype is not np.float64:  # Or an exchange of two values.
        swap = each[(draw < 0.2) & (rows[each, one] != rows[each, other])]
        moved[swap] = rows[swap]
        moved[swap, one[swap]], moved[swap, other[swap]] = (
            rows[swap, other[swap]],
            rows[swap, one[swap]],
        )
    return np.clip(moved, part.low, part.high)


def _neighbours(parts: list[Any], rows: Any, rng: np.random.Generator) -> Any:
    if len(parts) == 1:
        return _move(parts[0], rows, rng)
    chosen, blocks = rng.integers(len(parts), size=(len(rows), 1)), []
    for number, part in enumerate(parts):
        own, rows = rows[:, : part.size], rows[:, part.size :]
        moves = (chosen == number) | (rng.random(chosen.shape) < 0.2)
        blocks.append(np.where(moves, _move(part, own, rng), own))
    return np.hstack(blocks)


def _median_size(changes: Floats) -> float:
    return float(np.median(abs(changes[changes != 0]))) if changes.any() else 1.0


def plain_annealer(problem: Problem[Any], evaluations: int, seeds: int) -> list[float]:
    """The seeds' walks are independent, and only evaluated together. A pilot sets their scale."""
    rng, genome, measure = np.random.default_rng(0), problem.genome, Evaluator(problem).figures
    parts, rows = parts_of(genome), genome.sample(seeds * len(_COOLINGS), rng)
    pilot, now = rows.copy(), measure(rows)
    for _ in range(20 * genome.size):  # It descends, since moves are smaller among good plans.
        tried = measure(moved := _neighbours(parts, pilot, rng))
        better = (tried[:, -1] < now[:, -1]) | (tried[:, -1] == now[:, -1]) & (
            tried[:, 0] < now[:, 0]
        )
        pilot[better], now[better] = moved[better], tried[better]
    changes = np.vstack([measure(_neighbours(parts, pilot, rng)) - now for _ in range(10)])
    step = _median_size(changes[:, 0])
    penalty = np.full(len(rows), usual := step / _median_size(changes[:, -1]))
    hottest, coldest = step * np.repeat(_COOLINGS, seeds, axis=0).T
    now, best = measure(rows), np.full(len(rows), np.inf)
    for done in np.linspace(0, 1, evaluations - 1):
        tried = measure(moved := _neighbours(parts, rows, rng))
        best = np.minimum(best, np.where(tried[:, -1] == 0, tried[:, 0], np.inf))
        uphill = tried[:, 0] - now[:, 0] + penalty * (tried[:, -1] - now[:, -1])
        taken = uphill <= hottest * (coldest / hottest) ** done * rng.standard_exponential(
            len(rows)
        )
        rows[taken], now[taken] = moved[taken], tried[taken]
        penalty *= np.where(now[:, -1] > 0, _PENALTY_STEP, 1 / _PENALTY_STEP)
        penalty = np.clip(penalty, usual / 1e3, usual * 1e6)
    return list(min(best.reshape(-1, seeds).tolist(), key=np.median))
