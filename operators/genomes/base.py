"""What every genome offers. Engines and operators hold a plan as one flat row of numbers."""

from abc import ABC, abstractmethod
from typing import Any

import numpy as np
from numpy.random import Generator
from numpy.typing import NDArray

from operators.core.arrays import Row, Rows

Genes = Any
"""A plan as its problem sees it: an array in the genome's shape, or a dict of them by part.
A population has the same form, with one more axis in front."""

MOST_GENES = 2_000_000
"""A larger plan is refused before any memory is taken. One of this size already needs 16 MB."""
COUNTLESS = 2**62
"""The count of a space that is too large to number, or continuous. It fits a 64-bit integer."""


class Genome(ABC):
    """The space of a problem's plans."""

    size: int
    """The length of a row."""
    dtype: type[np.generic] = np.int64
    crossover: str = "uniform"
    """The name of the default crossover."""
    mutations: tuple[str, ...] = ("reset",)
    """The names of the default mutations."""

    @property
    @abstractmethod
    def count(self) -> int:
        """How many plans there are, or `COUNTLESS`."""

    @abstractmethod
    def sample(self, count: int, rng: Generator) -> Rows:
        """Uniformly random plans."""

    @abstractmethod
    def numbered(self, numbers: NDArray[np.int64]) -> Rows:
        """The plans with these numbers, from 0 to `count` - 1."""

    @abstractmethod
    def neighbours(self, row: Row, count: int, rng: Generator) -> Rows:
        """Random plans that are one small move from `row`."""

    @abstractmethod
    def contains(self, rows: Rows) -> NDArray[np.bool_]:
        """Which rows are plans of this genome."""

    @abstractmethod
    def unpack(self, rows: Rows) -> Genes:
        """Shape one row, or many, as the problem sees them."""

    @abstractmethod
    def pack(self, genes: Genes) -> Rows:
        """Flatten one plan or a population, always to rows."""

    @abstractmethod
    def check(self, genes: Genes) -> Row:
        """Flatten one plan from outside, raising `InputError` if it does not belong here."""

    def plainest(self) -> Row:
        """The first plan: every gene at its least, and every order ascending."""
        row: Row = self.numbered(np.zeros(1, dtype=np.int64))[0]
        return row

    def __repr__(self) -> str:
        return f"{type(self).__name__} of {self.size} genes"
