"""Moves of a matrix of things by periods, in which a column is often a shared stop."""

from collections.abc import Callable
from functools import partial

import numpy as np

from operators.core.arrays import Row, Rows
from operators.genomes.integers import IntegerMatrix
from operators.moves.base import Move, Stance, log_uniform, octaves, signed_size

_Edit = Callable[[Rows, Stance, int, int], None]


class ScheduleMoves:
    """The moves of a part that begins at `first` in the row."""

    def __init__(self, genome: IntegerMatrix, first: int) -> None:
        self.genome, self.place = genome, slice(first, first + genome.size)
        self.things, self.periods = genome.shape
        self.alike = bool(np.ptp(genome.low) == np.ptp(genome.high) == 0)
        """Whether all the cells have the same bounds, so that any value may go anywhere."""

    def kinds(self) -> list[Move]:
        """None, if the matrix is a single row or column."""
        things, periods, distances = self.things, self.periods, octaves(self.periods // 2)
        edits = {
            self.postpone: (things * periods, distances),
            self.slide: (things, periods),
            self.trade: (things, things),
            self.exchange_periods: (periods, distances),
            self.merge_periods: (periods, periods),
        }
        kinds = [Move(partial(self._made, edit), choices) for edit, choices in edits.items()]
        return kinds if min(things, periods) > 1 else []

    def postpone(self, cells: Rows, stance: Stance, cell: int, distance: int) -> None:
        """Exchange a cell with an earlier or a later one of the same thing."""
        thing, period = divmod(cell, self.periods)
        if 0 <= (other := period + signed_size(distance, stance.random)) < self.periods:
            cells[thing, period], cells[thing, other] = cells[thing, other], cells[thing, period]

    def slide(self, cells: Rows, stance: Stance, thing: int, period: int) -> None:
        """Move a stretch of one thing's plan by a period, either way."""
        stretch = cells[thing, period : stance.random.randint(period + 1, self.periods) + 1]
        cut = stance.random.choice((1, -1))
        stretch[:] = np.concatenate([stretch[cut:], stretch[:cut]])

    def trade(self, cells: Rows, stance: Stance, one: int, other: int) -> None:
        """Two things exchange their plans for some periods."""
        length = log_uniform(self.periods, stance.random)
        periods = slice(start := stance.random.randint(0, self.periods - length), start + length)
        cells[one, periods], cells[other, periods] = (
            cells[other, periods],
            cells[one, periods].copy(),
        )

    def exchange_periods(self, cells: Rows, stance: Stance, period: int, distance: int) -> None:
        """Move all of a period's work to another, and that one's back."""
        if 0 <= (other := period + signed_size(distance, stance.random)) < self.periods:
            cells[:, period], cells[:, other] = cells[:, other], cells[:, period].copy()

    def merge_periods(self, cells: Rows, stance: Stance, emptied: int, other: int) -> None:
        """Empty a period, and add its work to another's, unless that is the same one."""
        cells[:, other] = np.maximum(cells[:, other], cells[:, emptied])
        cells[:, emptied] = self.genome.low[emptied :: self.periods]

    def _made(self, edit: _Edit, stance: Stance, first: int, second: int) -> Row | None:
        row = stance.row.copy()
        edit(row[self.place].reshape(self.things, self.periods), stance, first, second)
        if not self.alike:
            row[self.place] = row[self.place].clip(self.genome.low, self.genome.high)
        return None if row.tobytes() == stance.row.tobytes() else row
