"""How near plans are to one another, with each gene measured against its range."""

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from genetic.evaluation.scores import Scores
from operators import Composite, Genome
from operators.core.arrays import Floats, Row, Rows
from operators.genomes.arrays import ArrayGenome

_RING_SCALE, _RING_GROWTH = 0.04, 0.12
"""The first ring is about their product wide, as a share of a gene's range, and each is wider than the
last by the second figure. A race's contenders then reach across about half the range."""
_NEAR_COPIES_DROPPED = 0.2
"""A plan of reals that fails takes the nearest share of the others with it, as they would fail too."""


class Ranges(NamedTuple):
    """Each gene's bounds, and whether it is a real number."""

    low: Floats
    high: Floats
    real: NDArray[np.bool_]


def ranges_of(genome: Genome) -> Ranges:
    """The genes of a user's own kind of genome count as whole numbers with no room to move."""
    if isinstance(genome, Composite):
        parts = map(ranges_of, genome.parts.values())
        return Ranges(*(np.concatenate(each) for each in zip(*parts, strict=True)))
    if isinstance(genome, ArrayGenome):
        real = (genome.low < genome.high) & (genome.dtype is np.float64)
        return Ranges(genome.low.astype(float), genome.high.astype(float), real)
    return Ranges(np.zeros(genome.size), np.zeros(genome.size), np.zeros(genome.size, bool))


def without_near_copies(genome: Genome, ranked: Scores) -> Scores:
    """Of plans that differ only in their reals, the best in each ring around the best of all.

    A search closes in on the optimum of its small sample, which may be some way from the true one.
    """
    rows, ranges = ranked.rows, ranges_of(genome)
    if not ranges.real.any():
        return ranked
    offsets = _offsets(ranges, rows, rows[0])
    rings = np.sign(offsets) * np.floor(np.log1p(abs(offsets) / _RING_SCALE) / _RING_GROWTH)
    keys = np.column_stack([rows[:, ~ranges.real], rings + 0.0, ranked.violations > 0])
    return ranked.take(np.sort(np.unique(keys, axis=0, return_index=True)[1]))


def away_from(genome: Genome, plans: Scores, row: Row) -> Scores:
    """The plans other than this one and, if it has reals, those nearest to it."""
    plans, ranges = plans.take((plans.rows != row).any(axis=1)), ranges_of(genome)
    if not ranges.real.any():
        return plans
    other_wholes = (plans.rows != row)[:, ~ranges.real].sum(axis=1)
    nearest_first = np.lexsort((abs(_offsets(ranges, plans.rows, row)), other_wholes))
    return plans.take(nearest_first[int(_NEAR_COPIES_DROPPED * len(nearest_first)) :])


def _offsets(ranges: Ranges, rows: Rows, origin: Row) -> Floats:
    """Each plan's largest difference in a real gene, with its sign, as a share of that gene's range."""
    shares = (rows - origin)[:, ranges.real] / (ranges.high - ranges.low)[ranges.real]
    return np.asarray(shares[np.arange(len(rows)), abs(shares).argmax(axis=1)])
