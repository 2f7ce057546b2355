"""Discrete genes as further sides of the unit cube, so that a method for amounts can vary them too."""

import numpy as np

from genetic.local_search.generic.cube import Cube
from operators.core.arrays import Floats, Row, Rows
from operators.genomes.base import Genome
from operators.genomes.integers import Integers
from operators.genomes.permutation import Permutation
from operators.moves.catalogue import is_stock, leaves


class Keys:
    """Amounts, then other whole numbers by equal slices, then orders by random keys (Bean, 1994)."""

    def __init__(self, genome: Genome) -> None:
        self._cube = cube = Cube(genome, with_whole=True)
        columns, self._orders = [np.empty((3, 0), np.int64)], []
        for part, first in leaves(genome):
            genes = first + np.arange(part.size)
            if isinstance(part, Permutation) and is_stock(part):
                self._orders.append(genes)
            elif isinstance(part, Integers) and is_stock(part):
                own = (part.high > part.low) & ~np.isin(genes, cube.genes)
                columns.append(np.array([genes, part.low, part.high - part.low + 1])[:, own])
        self._genes, self._low, self._values = np.hstack(columns)
        self._first_key = cube.size + len(self._genes)
        self.size = self._first_key + sum(map(len, self._orders))

    def point(self, row: Row) -> Floats:
        """Where a plan lies."""
        slices = (row[self._genes] - self._low + 0.5) / self._values
        keys = [(row[genes].argsort() + 0.5) / len(genes) for genes in self._orders]
        return np.concatenate([self._cube.point(row), slices, *keys])

    def rows(self, others: Row, points: Floats) -> Rows:
        """The plans at these points, with all their other genes from `others`."""
        amounts, first = self._cube.size, self._first_key
        rows = self._cube.rows(others, points[:, :amounts])
        if len(self._genes):
            slices = (points[:, amounts:first] * self._values).astype(np.int64)
            rows[:, self._genes] = self._low + np.minimum(slices, self._values - 1)
        for genes in self._orders:
            rows[:, genes] = points[:, first : first + len(genes)].argsort(axis=1)
            first += len(genes)
        return rows
