"""Genomes of whole numbers: one, a vector, a matrix, or bits."""

import math
from functools import cached_property

import numpy as np
from numpy.random import Generator
from numpy.typing import ArrayLike, NDArray

from operators.core.arrays import Row, Rows
from operators.genomes.arrays import ArrayGenome
from operators.genomes.base import COUNTLESS

_MOST_COUNTED_GENES = 62
"""Each free gene at least doubles the count, so with more of them it is sure to pass `COUNTLESS`."""
_PAIR_BELOW, _SWAP_ABOVE = 0.2, 0.7
"""A uniform draw picks a neighbour's move: two changes below the first, an exchange above the second,
and one change between. Moves of two genes can follow a tight limit, which one change would break."""
_MOST_LABELS = 8
"""A gene with more values is likely to be an amount, not a label, so steps of one make sense."""


class Integers(ArrayGenome):
    """What the genomes of whole numbers share."""

    @cached_property
    def choices(self) -> Row:
        """How many values each gene can take."""
        return np.asarray(self.high - self.low + 1)

    @cached_property
    def free(self) -> NDArray[np.intp]:
        """The genes that can take more than one value."""
        return np.flatnonzero(self.choices > 1)

    @property
    def count(self) -> int:
        if len(self.free) > _MOST_COUNTED_GENES:
            return COUNTLESS
        return min(COUNTLESS, int(math.prod(self.choices[self.free].tolist())))

    def sample(self, count: int, rng: Generator) -> Rows:
        return rng.integers(self.low, self.high, (count, self.size), endpoint=True)

    def numbered(self, numbers: NDArray[np.int64]) -> Rows:
        rows = np.tile(self.low, (len(numbers), 1))
        for gene in self.free[::-1]:
            numbers, digit = np.divmod(numbers, self.choices[gene])
            rows[:, gene] += digit
        return rows

    def neighbours(self, row: Row, count: int, rng: Generator) -> Rows:
        """Change one gene or two, or exchange the values of two."""
        rows = np.tile(row, (count, 1))
        if not len(self.free):
            return rows
        each = np.arange(count)
        first, second = self.free[rng.integers(len(self.free), size=(2, count))]
        move = rng.random(count)
        rows[each, first] = self._changed(row, first, rng)
        both = move < _PAIR_BELOW
        rows[each[both], second[both]] = self._changed(row, second[both], rng)
        swap = (move > _SWAP_ABOVE) & (row[first] != row[second])
        for gene, other in ((first[swap], second[swap]), (second[swap], first[swap])):
            rows[each[swap], gene] = np.clip(row[other], self.low[gene], self.high[gene])
        return rows

    def _changed(self, row: Row, genes: NDArray[np.intp], rng: Generator) -> Row:
        """Other values for these genes, at distances spread evenly on a log scale."""
        choices, low = self.choices[genes], self.low[genes]
        distance, side = rng.random((2, len(genes)))
        step = np.minimum((choices**distance).astype(np.int64), choices - 1)
        return np.asarray(low + (row[genes] - low + np.where(side < 0.5, step, -step)) % choices)


class Integer(Integers):
    """One whole number."""

    mutations = ("reset", "creep")

    def __init__(self, low: int, high: int) -> None:
        super().__init__(low, high, ())


class IntegerVector(Integers):
    """Whole numbers, with one pair of bounds for all or one for each."""

    def __init__(self, low: ArrayLike, high: ArrayLike, size: int | None = None) -> None:
        super().__init__(low, high, None if size is None else (size,))
        if self.choices.max(initial=0) > _MOST_LABELS:
            self.mutations = ("reset", "creep")


class IntegerMatrix(Integers):
    """Whole numbers in rows (things) and columns (periods)."""

    crossover = "block"
    mutations = ("reset", "shift")

    def __init__(self, low: ArrayLike, high: ArrayLike, shape: tuple[int, int]) -> None:
        super().__init__(low, high, shape)


class BitVector(Integers):
    """Zeros and ones."""

    mutations = ("bit-flip",)

    def __init__(self, size: int) -> None:
        super().__init__(0, 1, (size,))
