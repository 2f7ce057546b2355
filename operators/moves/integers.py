"""Moves of whole numbers. Those of two genes can follow a tight limit, which one would break."""

from operators.core.arrays import Row
from operators.genomes.integers import Integers
from operators.moves.base import Move, Stance, log_uniform, octaves, signed_size

_MOST_SLICES = 32
"""A gene's range is learnt in at most so many slices, since each must be tried several times."""
_ONE_FOR_ONE = 0.6
"""The share of transfers that move a single unit. The rest suit genes whose units differ in price."""


class IntegerMoves:
    """The moves of a part that begins at `first` in the row."""

    def __init__(self, genome: Integers, first: int) -> None:
        self.genes: list[int] = (genome.free + first).tolist()
        self.low: list[int] = genome.low[genome.free].tolist()
        self.high: list[int] = genome.high[genome.free].tolist()
        self.widest = int(genome.choices.max())
        self.reach = self.widest // 2
        self.slices = min(self.widest, _MOST_SLICES)

    def kinds(self) -> list[Move]:
        """Those that can change this part. For bits, several would be the same move."""
        count, amounts = len(self.genes), self.widest > 2
        kinds = [Move(self.reset, (count, self.slices))]
        if amounts:
            kinds += [Move(self.step, (count, octaves(self.reach)))]
        if count > 1:
            pairs = [self.exchange, self.transfer, self.displace] if amounts else [self.exchange]
            kinds += [Move(make, (count, count)) for make in pairs]
        return kinds

    def reset(self, stance: Stance, gene: int, slice_: int) -> Row | None:
        """Give a gene a value from one slice of its range."""
        return self._set(stance.row, gene, self._value(gene, stance, slice_, self.slices))

    def step(self, stance: Stance, gene: int, size: int) -> Row | None:
        """Raise or lower a gene."""
        row = stance.row
        return self._set(row, gene, row.item(self.genes[gene]) + signed_size(size, stance.random))

    def exchange(self, stance: Stance, one: int, other: int) -> Row | None:
        """Two genes take each other's values."""
        row, genes = stance.row, self.genes
        return self._set_two(row, one, row.item(genes[other]), other, row.item(genes[one]))

    def transfer(self, stance: Stance, giver: int, taker: int) -> Row | None:
        """Lower one gene and raise another."""
        row, genes, random, given, taken = stance.row, self.genes, stance.random, 1, 1
        if random.random() > _ONE_FOR_ONE:
            given, taken = log_uniform(self.reach, random), log_uniform(self.reach, random)
        lowered, raised = row.item(genes[giver]) - given, row.item(genes[taker]) + taken
        return self._set_two(row, giver, lowered, taker, raised)

    def displace(self, stance: Stance, one: int, other: int) -> Row | None:
        """One gene takes another's value, and that one finds a new value."""
        row = stance.row
        return self._set_two(
            row, one, row.item(self.genes[other]), other, self._value(other, stance)
        )

    def _value(self, gene: int, stance: Stance, slice_: int = 0, slices: int = 1) -> int:
        low, share = self.low[gene], (slice_ + stance.random.random()) / slices
        return low + int(share * (self.high[gene] - low + 1))

    def _set(self, row: Row, gene: int, value: float) -> Row | None:
        """A value beyond its gene's bounds is cut to them."""
        if not self.low[gene] <= value <= self.high[gene]:
            value = min(max(value, self.low[gene]), self.high[gene])
        if value == row.item(place := self.genes[gene]):
            return None
        row = row.copy()
        row[place] = value
        return row

    def _set_two(self, row: Row, one: int, value: float, other: int, its: float) -> Row | None:
        half = None if one == other else self._set(row, one, value)
        return None if half is None else self._set(half, other, its)
