"""The genome of orders."""

import math

import numpy as np
from numpy.random import Generator
from numpy.typing import NDArray

from operators.core.arrays import Row, Rows
from operators.core.errors import InputError
from operators.genomes.arrays import ArrayGenome
from operators.genomes.base import COUNTLESS, Genes

_MOST_COUNTED_ITEMS = 20
"""The largest size whose factorial is below `COUNTLESS`."""


class Permutation(ArrayGenome):
    """An order of the numbers 0 to size - 1."""

    crossover = "ordered"
    mutations = ("insert", "swap")

    def __init__(self, size: int) -> None:
        super().__init__(0, size - 1, (size,))

    @property
    def count(self) -> int:
        return math.factorial(self.size) if self.size <= _MOST_COUNTED_ITEMS else COUNTLESS

    def sample(self, count: int, rng: Generator) -> Rows:
        return rng.permuted(np.tile(np.arange(self.size), (count, 1)), axis=1)

    def numbered(self, numbers: NDArray[np.int64]) -> Rows:
        """Decode the factorial number system from the right: later items make room for earlier."""
        rows = np.zeros((len(numbers), self.size), dtype=np.int64)
        for place in range(self.size - 2, -1, -1):
            numbers, rows[:, place] = np.divmod(numbers, self.size - place)
            rows[:, place + 1 :] += rows[:, place + 1 :] >= rows[:, place, None]
        return rows

    def neighbours(self, row: Row, count: int, rng: Generator) -> Rows:
        """Swap the ends of a stretch, reverse it, or rotate it by one place."""
        if self.size < 2:
            return np.tile(row, (count, 1))
        one = rng.integers(self.size, size=(count, 1))
        other = (one + rng.integers(1, self.size, size=(count, 1))) % self.size
        start, end = np.minimum(one, other), np.maximum(one, other)
        place, move = np.arange(self.size), rng.integers(3, size=(count, 1))
        mirrored = start + end - place
        swapped = np.where((place == start) | (place == end), mirrored, place)
        rotated = start + (place - start + np.sign(other - one)) % (end - start + 1)
        source = np.select([move == 0, move == 1], [swapped, mirrored], rotated)
        return np.asarray(row[np.where((place >= start) & (place <= end), source, place)])

    def contains(self, rows: Rows) -> NDArray[np.bool_]:
        return np.asarray((np.sort(rows, axis=-1) == np.arange(self.size)).all(axis=-1))

    def check(self, genes: Genes) -> Row:
        row = super().check(genes)
        if not self.contains(row):
            raise InputError(f"should hold each of 0 to {self.size - 1} once")
        return row
