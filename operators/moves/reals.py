"""Coarse moves of real numbers. They find a valley, and other methods find its bottom."""

import math

import numpy as np
from numpy.typing import NDArray

from operators.core.arrays import Floats, Row
from operators.genomes.reals import Reals
from operators.moves.base import Move, Stance

_SCALES, _SCALE_FACTOR = 12, 0.4
"""Steps come in so many sizes, each this share of the last: from half the range to a fifty
thousandth. The finest creep up to a jump in the cost, which no gradient can."""
_LOG_SCALE_FROM = 50
"""A positive range whose ends differ by this factor, such as an interval's, goes on a log scale."""


def on_log_scale(low: Floats, high: Floats) -> NDArray[np.bool_]:
    """Which of these ranges are searched by ratios."""
    return (low > 0) & (high >= _LOG_SCALE_FROM * low)


class RealMoves:
    """The moves of a part that begins at `first` in the row."""

    def __init__(self, genome: Reals, first: int) -> None:
        free = np.flatnonzero(genome.high > genome.low)
        self.genes, self.low, self.high = free + first, genome.low[free], genome.high[free]
        self._logged = on_log_scale(self.low, self.high)

    def kinds(self) -> list[Move]:
        """Those that can change this part."""
        count = len(self.genes)
        kinds = [Move(self.step, (count, _SCALES), continuous=True)]
        if count > 1:
            kinds += [Move(self.transfer, (count, _SCALES), continuous=True)]
            kinds += [Move(self.exchange, (count, count), continuous=True)]
        return kinds

    def step(self, stance: Stance, gene: int, scale: int) -> Row | None:
        """Raise or lower a gene."""
        return self._added(stance, (gene, self._amount(stance, gene, scale)))

    def transfer(self, stance: Stance, gene: int, scale: int) -> Row | None:
        """Pass an amount between a gene and some other, which keeps their total."""
        other = (gene + stance.random.randrange(1, len(self.genes))) % len(self.genes)
        amount = self._amount(stance, gene, scale)
        return self._added(stance, (gene, amount), (other, -amount))

    def exchange(self, stance: Stance, one: int, other: int) -> Row | None:
        """Two genes take each other's values."""
        amount = stance.row.item(self.genes.item(other)) - stance.row.item(self.genes.item(one))
        return self._added(stance, (one, amount), (other, -amount))

    def _amount(self, stance: Stance, gene: int, scale: int) -> float:
        low, high = self.low.item(gene), self.high.item(gene)
        share = stance.random.gauss(0, _SCALE_FACTOR**scale / 2)
        if not self._logged.item(gene):
            return float(share * (high - low))
        old, top = float(stance.row.item(self.genes.item(gene))), math.log(high)
        new = math.log(max(old, low)) + share * (top - math.log(low))
        return float(math.exp(new) if new < top else high) - old

    def _added(self, stance: Stance, *amounts: tuple[int, float]) -> Row | None:
        row = stance.row.copy()
        for gene, amount in amounts:
            old = row.item(place := self.genes.item(gene))
            row[place] = new = min(max(old + amount, self.low.item(gene)), self.high.item(gene))
            if new == old:
                return None
        return row
