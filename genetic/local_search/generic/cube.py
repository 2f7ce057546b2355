"""The genes that are amounts, as a point in the unit cube, so that no method depends on their units."""

import math

import numpy as np

from operators.core.arrays import Floats, Row, Rows
from operators.genomes.base import Genome
from operators.genomes.integers import Integers
from operators.genomes.reals import Reals
from operators.moves.catalogue import is_stock, leaves
from operators.moves.reals import on_log_scale

_WIDE = 50
"""A whole number with more values than this is surely an amount, and nearly continuous."""

_AT_A_BOUND = 1e-10
"""A value within this share both of a bound and of the range is put on it, or the two might tie."""


class Cube:
    """A genome's reals and, if `with_whole` is set, its whole numbers of wide range."""

    def __init__(self, genome: Genome, with_whole: bool = False) -> None:
        columns = [np.empty((4, 0))]
        for part, first in leaves(genome):
            if isinstance(part, Reals | Integers) and is_stock(part):
                whole = isinstance(part, Integers)
                least = (_WIDE if with_whole else math.inf) if whole else 0
                own = np.flatnonzero(part.high - part.low > least)
                columns.append(
                    np.array([own + first, part.low[own], part.high[own], 0 * own + whole])
                )
        genes, self._low, self._high, is_whole = np.hstack(columns)
        self.genes, self._whole, self.size = genes.astype(np.intp), is_whole > 0, len(genes)
        self.is_whole = bool(self._whole.all())
        self._logged = on_log_scale(self._low, self._high)
        self._origin = self._scaled(self._low)
        self._span = self._scaled(self._high) - self._origin
        sizes = np.where(self._logged, 1, abs(np.array([self._low, self._high]))) / self._span
        self._bottom, below_top = _AT_A_BOUND * np.minimum(1, sizes)
        self._top = 1 - below_top

    def point(self, row: Row) -> Floats:
        """Where a plan lies."""
        return np.asarray((self._scaled(row[self.genes]) - self._origin) / self._span).clip(0, 1)

    def rows(self, others: Row, points: Floats) -> Rows:
        """The plans at these points, with all their other genes from `others`."""
        values = self._origin + points * self._span
        np.exp(values, out=values, where=self._logged)
        np.rint(values, out=values, where=self._whole)
        rows = np.empty((len(points), len(others)), others.dtype)
        rows[:] = others
        # The logarithm's rounding must not keep a gene from its very bound.
        inside = np.minimum(np.maximum(values, self._low), self._high)
        rows[:, self.genes] = np.where(
            points <= self._bottom, self._low, np.where(points >= self._top, self._high, inside)
        )
        return rows

    def grain(self, point: Floats) -> Floats:
        """How far it is, near a point, to each gene's next value. That is 0 for a real."""
        slope = np.exp(np.where(self._logged, self._origin + point * self._span, 0)) * self._span
        return np.asarray(self._whole / slope)

    def _scaled(self, values: Row) -> Floats:
        return np.asarray(np.log(values, out=values.astype(float), where=self._logged))
