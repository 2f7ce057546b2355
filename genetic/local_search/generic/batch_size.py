"""How many moves an anneal tries at a time."""

import math

_SMALLEST_BATCH, _LARGEST_BATCH = 12, 128
"""A batch makes at most one move, so a large one wastes evaluations, and a small one Python's time."""
_FEWEST_BATCHES, _BATCHES_A_GENE = 100, 7
"""A short search gets smaller batches, to leave room for so many moves in all and for each gene."""
_TAKEN_A_BATCH = 2.5
"""Batches grow and shrink so that about this many of each one's moves are acceptable."""
_TAKEN_IF_SHORT, _MOST_OVERSIZE = 1.6, 4
"""With fewer than this, few are wasted, and a short search's batches may grow by up to this factor."""
_GAIN, _MOST_TAKEN = 0.1, 8
"""How fast batches grow and shrink, and the most acceptable moves that count."""


class BatchSize:
    """For a search of so many evaluations and genes."""

    def __init__(self, evaluations: int, genes: int) -> None:
        batches = max(_FEWEST_BATCHES, _BATCHES_A_GENE * genes)
        self._affordable = max(1, evaluations // batches)
        self._least = min(_SMALLEST_BATCH, self._affordable)
        self._most = min(_LARGEST_BATCH, _MOST_OVERSIZE * self._affordable)
        self.now = float(self._least)

    def adapt(self, taken: float) -> None:
        """Follow the number of moves that were acceptable in the last batch."""
        aim = _TAKEN_A_BATCH if self.now < self._affordable else _TAKEN_IF_SHORT
        self.now *= math.exp(_GAIN * (aim - min(taken, _MOST_TAKEN)))
        self.now = min(max(self.now, self._least), self._most)
