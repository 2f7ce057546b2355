"""Permutation tests on ranks. They keep their level however few the runs, and however many tie.

With few runs every arrangement is counted. With many, arrangements are drawn from a fixed seed.
"""

import math
from collections.abc import Callable
from functools import lru_cache

import numpy as np
from numpy.random import Generator
from scipy import stats

from operators.core.arrays import Floats, Ints

_MOST_COUNTED_SEEDS, _MOST_COUNTED_DIFFERENCES = 50, 400
"""Up to these sizes p is exact, and takes some hundredths of a second.

The time grows with the fourth power of the seeds, and with the third power of the differences.
"""
_DRAWS = 9_999
"""Random arrangements for a p that is not exact. They give a p of 0.05 to within a tenth of itself."""
_BATCH = 101
"""Draws held in memory at once. It divides `_DRAWS`."""
_CACHED_DISTRIBUTIONS = 64
"""Pairs of variants with the same pattern of ties share a distribution, so it is worth keeping."""


def mann_whitney(first: Floats, second: Floats) -> float:
    """The two-sided p for two independent samples of one size."""
    size = len(first)
    ranks = _whole_ranks(np.concatenate([first, second]))
    lesser = int(min(ranks[:size].sum(), ranks[size:].sum()))
    if size <= _MOST_COUNTED_SEEDS:
        return min(1.0, 2 * float(_half_sum_cdf(tuple(np.sort(ranks).tolist()))[lesser]))

    def draw(rng: Generator) -> Ints:
        return np.asarray(rng.permuted(np.tile(ranks, (_BATCH, 1)), axis=1)[:, :size].sum(axis=1))

    # For Hoeffding's bound: taking a random half is the same as pairing the ranks at random, and
    # tossing a coin for each pair. The last argument bounds the sum of the pairs' squared gaps.
    return _drawn(draw, lesser, int(ranks.sum()), 2 * len(ranks) * float(ranks.var()))


def mann_whitney_critical(size: int, alpha: float) -> int:
    """The largest U that is significant for two samples of this size without ties, or else -1."""
    chances = _half_sum_cdf(tuple(range(1, 2 * size + 1)))[size * (size + 1) // 2 :]
    return int((2 * chances < alpha).sum()) - 1


def wilcoxon(differences: Floats) -> float:
    """The two-sided p of the signed-rank test."""
    better, worse = signed_rank_sums(differences)
    ranks, lesser = _whole_ranks(abs(differences[differences != 0])), min(better, worse)
    if len(ranks) <= _MOST_COUNTED_DIFFERENCES:
        chances = np.zeros(lesser + 1)
        chances[0] = 1
        for rank in ranks:
            chances[rank:] += chances[:-rank]
            chances /= 2
        return min(1.0, 2 * float(chances.sum()))

    def draw(rng: Generator) -> Ints:
        return np.asarray(rng.integers(0, 2, (_BATCH, len(ranks))) @ ranks)

    return _drawn(draw, lesser, better + worse, float(np.square(ranks, dtype=float).sum()))


def signed_rank_sums(differences: Floats) -> tuple[int, int]:
    """The sum of the doubled ranks of the differences below zero, and that of those above."""
    differences = differences[differences != 0]
    ranks = _whole_ranks(abs(differences))
    return int(ranks[differences < 0].sum()), int(ranks[differences > 0].sum())


def friedman(places: Floats) -> float:
    """The p for variants (rows) that have a place on each problem (columns)."""

    def spread(*rows: Floats, axis: int) -> Floats:
        """Friedman's statistic rises with this, and depends on nothing else that a shuffle moves."""
        return np.asarray(np.square(np.sum(rows, axis=axis)).sum(axis=0))

    test = stats.permutation_test(
        list(places),
        spread,
        permutation_type="samples",
        vectorized=True,
        n_resamples=_DRAWS,
        batch=_BATCH,
        alternative="greater",
        rng=np.random.default_rng(0),
    )
    return float(test.pvalue)


def _whole_ranks(values: Floats) -> Ints:
    """Twice the average ranks, since ties give halves."""
    return np.asarray(2 * stats.rankdata(values), dtype=np.int64)


@lru_cache(maxsize=_CACHED_DISTRIBUTIONS)
def _half_sum_cdf(ranks: tuple[int, ...]) -> Floats:
    """The chance that a random half of the ranks has at most each sum, up to the mean sum.

    SciPy's exact test assumes no ties, and its general one lists the halves one by one.
    """
    size = len(ranks) // 2
    ways = np.zeros((size + 1, sum(ranks) // 2 + 1))  # By how many are taken, and by their sum.
    ways[0, 0] = 1
    for seen, rank in enumerate(ranks):
        fewest, most = max(0, seen - size), min(seen + 1, size)
        ways[fewest + 1 : most + 1, rank:] += ways[fewest:most, :-rank]
    return np.asarray(ways[size].cumsum() / float(math.comb(2 * size, size)))


def _drawn(draw: Callable[[Generator], Ints], lesser: int, total: int, squares: float) -> float:
    """A two-sided p from random splits of the rank sum `total` into two parts.

    It is the share of splits whose smaller part is at most `lesser`, counting the observed one too.
    That share cannot fall below about one in `_DRAWS`, yet Holm's correction over many pairs may need
    a smaller p. So Hoeffding's bound is used where it is lower. `squares` bounds the sum of the
    squared ranges of the terms that make up a part.
    """
    rng = np.random.default_rng(0)
    sums = np.concatenate([draw(rng) for _ in range(_DRAWS // _BATCH)])
    as_uneven = int((np.minimum(sums, total - sums) <= lesser).sum())
    bound = 2 * math.exp(-2 * (total / 2 - lesser) ** 2 / squares) if squares else 1.0
    return min((as_uneven + 1) / (_DRAWS + 1), bound)
