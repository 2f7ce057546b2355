"""Turning drawn moves into the batch of plans that a walk tries next."""

from collections import deque
from collections.abc import Container
from random import Random

from genetic.local_search.generic.proposals import Draws
from operators.core.arrays import Row
from operators.moves.base import Move, Stance

Batch = dict[bytes, int]
"""Plans, by their bytes, each with the place of its move among the draws."""
_RECENT = 32
"""Double moves are made of so many of the latest single ones. Older ones may have nothing to change."""


class Neighbours:
    """The moves of one stage, which are made from wherever the walk has come to."""

    def __init__(self, draws: Draws, random: Random) -> None:
        self.draws, self._random = draws, random
        self.waiting: list[tuple[int, int, int, int]] = list(
            zip(range(len(draws.kinds)), *(each.tolist() for each in draws[:3]), strict=True)
        )
        """The moves still to try: each one's place in the `draws`, kind and two numbers."""
        self._acting: deque[tuple[int, int, int, int]] = deque(maxlen=_RECENT)

    def batch(self, row: Row, moves: list[Move], wanted: int, tabu: Container[bytes]) -> Batch:
        """Up to so many different plans, each a move or two from `row`."""
        waiting, stance, double = self.waiting, Stance(row, self._random), len(moves)
        batch: Batch = {}
        while waiting and len(batch) < wanted:
            place, kind, first, second = draw = waiting.pop()
            if kind == double:
                moved = self._two(stance, moves)
            elif (moved := moves[kind].make(stance, first, second)) is not None:
                self._acting.append(draw)
            if moved is not None and (key := moved.tobytes()) not in tabu:
                batch[key] = place
        return batch

    def _two(self, stance: Stance, moves: list[Move]) -> Row | None:
        """The plan after two of the moves that lately changed something, one upon the other."""
        if not (count := len(self._acting)):
            return None
        _, kind, first, second = self._acting[int(self._random.random() * count)]
        if (moved := moves[kind].make(stance, first, second)) is None:
            return None
        _, kind, first, second = self._acting[int(self._random.random() * count)]
        return moves[kind].make(Stance(moved, self._random), first, second)
