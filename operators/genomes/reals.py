"""Genomes of real numbers."""

import numpy as np
from numpy.random import Generator
from numpy.typing import ArrayLike, NDArray

from operators.core.arrays import Row, Rows
from operators.genomes.arrays import ArrayGenome
from operators.genomes.base import COUNTLESS

_FINEST_STEP = 1e-6
"""The smallest scale of a move, as a share of the gene's range. Near a smooth optimum the cost changes
with the square of a step, so finer steps would only give ties."""
_COARSE_BIAS = 1.5
"""At 1, scales would be even on a log scale. Above it, more moves are large enough to explore."""


class Reals(ArrayGenome):
    """What the genomes of real numbers share."""

    dtype = np.float64
    crossover = "sbx"
    mutations = ("polynomial",)

    @property
    def count(self) -> int:
        return 1 if (self.low == self.high).all() else COUNTLESS

    def sample(self, count: int, rng: Generator) -> Rows:
        return rng.uniform(self.low, self.high, (count, self.size))

    def numbered(self, numbers: NDArray[np.int64]) -> Rows:
        return np.tile(self.low, (len(numbers), 1))

    def neighbours(self, row: Row, count: int, rng: Generator) -> Rows:
        """Nudge a gene or a few, at every scale from the whole range down to a millionth."""
        moved = rng.random((count, self.size)) < 1 / self.size
        moved[np.arange(count), rng.integers(self.size, size=count)] = True
        scale = (self.high - self.low) * _FINEST_STEP ** (rng.random((count, 1)) ** _COARSE_BIAS)
        steps = moved * scale * rng.standard_normal((count, self.size))
        return np.asarray(np.clip(row + steps, self.low, self.high))


class Real(Reals):
    """One real number."""

    def __init__(self, low: float, high: float) -> None:
        super().__init__(low, high, ())


class RealVector(Reals):
    """Real numbers, with one pair of bounds for all or one for each."""

    def __init__(self, low: ArrayLike, high: ArrayLike, size: int | None = None) -> None:
        super().__init__(low, high, None if size is None else (size,))
