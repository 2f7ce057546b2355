"""Moves of a matrix of things by periods, in which a column is often a shared stop."""

import numpy as np

from operators.core.arrays import Row
from operators.genomes.integers import IntegerMatrix
from operators.moves.base import Move, Stance, log_uniform, octaves, signed_size


class ScheduleMoves:
    """The moves of a part that begins at `first` in the row."""

    def __init__(self, genome: IntegerMatrix, first: int) -> None:
        self.genome, self.place = genome, slice(first, first + genome.size)
        self.things, self.periods = genome.shape
        end, periods = self.place.stop, self.periods
        self._columns = [slice(first + period, end, periods) for period in range(periods)]
        self.alike = bool(np.ptp(genome.low) == np.ptp(genome.high) == 0)
        """Whether all the cells have the same bounds, so that any value may go anywhere."""

    def kinds(self) -> list[Move]:
        """None, if the matrix is a single row or column."""
        things, periods, distances = self.things, self.periods, octaves(self.periods // 2)
        kinds = [
            Move(self.postpone, (things * periods, distances)),
            Move(self.slide, (things, periods)),
            Move(self.trade, (things, things)),
            Move(self.exchange_periods, (periods, distances)),
            Move(self.merge_periods, (periods, periods)),
        ]
        return kinds if min(things, periods) > 1 else []

    def postpone(self, stance: Stance, cell: int, distance: int) -> Row | None:
        """Exchange a cell with an earlier or a later one of the same thing."""
        row, step = stance.row, signed_size(distance, stance.random)
        if not 0 <= cell % self.periods + step < self.periods:
            return None
        place = self.place.start + cell
        if (value := row.item(place)) == (its := row.item(place + step)):
            return None
        row = row.copy()
        row[place], row[place + step] = its, value
        return self._checked(row, stance)

    def slide(self, stance: Stance, thing: int, period: int) -> Row | None:
        """Move a stretch of one thing's plan by a period, either way."""
        old, row, random = stance.row, stance.row.copy(), stance.random
        first = self.place.start + thing * self.periods + period
        length = min(2 + int(random.random() * (self.periods - period)), self.periods - period)
        last = first + length - 1
        if random.getrandbits(1):
            row[first:last], row[last] = old[first + 1 : last + 1], old.item(first)
        else:
            row[first + 1 : last + 1], row[first] = old[first:last], old.item(last)
        return self._checked(row, stance)

    def trade(self, stance: Stance, one: int, other: int) -> Row | None:
        """Two things exchange their plans for some periods."""
        length = log_uniform(self.periods, stance.random)
        start = self.place.start + int(stance.random.random() * (self.periods - length + 1))
        one, other = start + one * self.periods, start + other * self.periods
        return self._exchanged(stance, slice(one, one + length), slice(other, other + length))

    def exchange_periods(self, stance: Stance, period: int, distance: int) -> Row | None:
        """Move all of a period's work to another, and that one's back."""
        if not 0 <= (other := period + signed_size(distance, stance.random)) < self.periods:
            return None
        return self._exchanged(stance, self._columns[period], self._columns[other])

    def merge_periods(self, stance: Stance, emptied: int, other: int) -> Row | None:
        """Empty a period, and add its work to another's, unless that is the same one."""
        row, column, its = stance.row.copy(), self._columns[emptied], self._columns[other]
        row[its] = np.maximum(row[its], row[column])
        row[column] = self.genome.low[emptied :: self.periods]
        return self._checked(row, stance)

    def _exchanged(self, stance: Stance, cells: slice, others: slice) -> Row | None:
        row = stance.row.copy()
        row[cells], row[others] = stance.row[others], stance.row[cells]
        return self._checked(row, stance)

    def _checked(self, row: Row, stance: Stance) -> Row | None:
        """Cut to the cells' bounds, or None if that is the plan that it was made from."""
        if not self.alike:
            row[self.place] = np.minimum(
                np.maximum(row[self.place], self.genome.low), self.genome.high
            )
        return None if row.tobytes() == stance.row.tobytes() else row
