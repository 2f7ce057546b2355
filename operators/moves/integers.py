"""Moves of whole numbers. Those of two genes can follow a tight limit, which one would break."""

from operators.core.arrays import Row
from operators.genomes.integers import Integers
from operators.moves.base import Move, Stance, log_uniform, octaves, signed_size

_MOST_SLICES = 32
"""A gene's range is learnt in at most so many slices, since each must be tried several times."""
_ONE_FOR_ONE = 0.6
"""The share of transfers that move a single unit. The rest suit genes whose units differ in price."""
_FOR_EXCHANGES, _FOR_TRANSFERS = 2.5, 3.0
"""They are seldom accepted, but only they can rearrange a plan that fills its limits."""


class IntegerMoves:
    """The moves of a part that begins at `first` in the row."""

    def __init__(self, genome: Integers, first: int) -> None:
        self.genes: list[int] = (genome.free + first).tolist()
        self.low: list[int] = genome.low[genome.free].tolist()
        self.high: list[int] = genome.high[genome.free].tolist()
        self.counts: list[int] = genome.choices[genome.free].tolist()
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
            kinds += [Move(self.exchange, (count, count), favour=_FOR_EXCHANGES if amounts else 1)]
        if count > 1 and amounts:
            kinds += [Move(self.transfer, (count, count), favour=_FOR_TRANSFERS)]
            kinds += [Move(self.displace, (count, count))]
        return kinds

    def reset(self, stance: Stance, gene: int, slice_: int) -> Row | None:
        """Give a gene a value from one slice of its range."""
        share = (slice_ + stance.random.random()) / self.slices
        value, row = self.low[gene] + int(share * self.counts[gene]), stance.row
        if value == row.item(place := self.genes[gene]):
            return None
        row = row.copy()
        row[place] = value
        return row

    def step(self, stance: Stance, gene: int, size: int) -> Row | None:
        """Raise or lower a gene."""
        old = stance.row.item(place := self.genes[gene])
        if (value := self._added(gene, old, signed_size(size, stance.random), stance)) == old:
            return None
        row = stance.row.copy()
        row[place] = value
        return row

    def exchange(self, stance: Stance, one: int, other: int) -> Row | None:
        """Two genes take each other's values."""
        row = stance.row
        value, its = row.item(self.genes[other]), row.item(self.genes[one])
        return None if value == its else self._set_two(row, one, value, other, its)

    def transfer(self, stance: Stance, giver: int, taker: int) -> Row | None:
        """Lower one gene and raise another."""
        row, genes, random, given, taken = stance.row, self.genes, stance.random, 1, 1
        if (held := row.item(genes[giver])) == self.low[giver]:
            return None
        if random.random() > _ONE_FOR_ONE:
            given, taken = log_uniform(self.reach, random), log_uniform(self.reach, random)
        lowered = self._added(giver, held, -given, stance)
        raised = self._added(taker, row.item(genes[taker]), taken, stance)
        return self._set_two(row, giver, lowered, taker, raised)

    def displace(self, stance: Stance, one: int, other: int) -> Row | None:
        """One gene takes another's value, and that one finds a new value."""
        row, found = stance.row, self.low[other] + int(stance.random.random() * self.counts[other])
        return self._set_two(row, one, row.item(self.genes[other]), other, found)

    def _added(self, gene: int, old: float, step: int, stance: Stance) -> float:
        """A step past a bound ends anywhere up to it. If it were cut, genes would gather there."""
        if self.low[gene] <= old + step <= self.high[gene]:
            return old + step
        bound = self.low[gene] if step < 0 else self.high[gene]
        return bound + int((old - bound) * stance.random.random())

    def _set_two(self, row: Row, one: int, value: float, other: int, its: float) -> Row | None:
        """None unless both genes change, and stay within their bounds."""
        place, its_place, low, high = self.genes[one], self.genes[other], self.low, self.high
        if one == other or value == row.item(place) or its == row.item(its_place):
            return None
        if not (low[one] <= value <= high[one] and low[other] <= its <= high[other]):
            return None
        row = row.copy()
        row[place], row[its_place] = value, its
        return row
