"""One way to relax a problem, and the steps that make it small."""

from collections.abc import Iterator

import numpy as np

from experiments.relaxing.slots import Mask
from experiments.relaxing.trials import Trials, Witness
from genetic import Floats, Result

_WIDE_OPEN = 1000.0, 10.0, 1.0, 0.3, 0.1, 0.01
"""Excesses that all but remove a limit. The first that the parameters allow is tried."""
_CLOSE_ENOUGH = 0.01
"""Halving ends when the smallest change that works is known to this share of itself."""
_MOST_HALVINGS = 30
"""Any excess at all may give the same whole number, and halving would then never end."""
_PARTS_TO_RESTORE = 8
"""Of many loosened limits, this part is put back at a time."""

Steps = Iterator[None]
"""Work that pauses after each trial, so that options can take turns."""


class Option:
    """Loosening the limits in some slots, and no others."""

    def __init__(self, trials: Trials, slots: Mask, nearest: Result) -> None:
        self._trials, self.slots, self._nearest = trials, slots, nearest
        self.best: Witness | None = None

    def shrink(self) -> Steps:
        """Find a plan with these limits wide open, and then halve the most by which any is passed."""
        if not self.best:
            wide = (np.where(self.slots, level, 0.0) for level in _WIDE_OPEN)
            if (excess := next(filter(self._trials.is_possible, wide), None)) is None:
                return
            self.best = self._trials.search(excess, self._nearest)
            yield
        if not self.best:
            return
        fails, works = 0.0, float(self.best.excess.max())
        for _ in range(_MOST_HALVINGS):
            if works - fails <= _CLOSE_ENOUGH * works:
                return
            level = (fails + works) / 2
            if found := self._search(np.where(self.slots, level, 0.0)):
                self.best = min(self.best, found, key=lambda each: each.excess.max())
                works = min(level, float(found.excess.max()))
                fails *= fails < works  # The trial that failed there was too short.
            else:
                fails = level
            yield

    def thin_out(self) -> Steps:
        """Put back the limits that the plan can do without, the least loosened first."""
        assert self.best
        loosened = [slot for slot in self.best.excess.argsort() if self.best.excess[slot]]
        for part in np.array_split(loosened, min(len(loosened), _PARTS_TO_RESTORE) or 1):
            if len(self.best.changes) <= 1:
                return
            excess = self.best.excess.max() * (self.best.excess > 0)
            excess[part] = 0
            found = self._search(excess)
            if found and len(found.changes) < len(self.best.changes):
                self.best, self.slots = found, found.excess > 0
            yield

    def single_slots(self) -> Iterator["Option"]:
        """Options of one limit each, starting with those that this one loosens most."""
        assert self.best
        excess = self.best.excess
        for slot in (-excess).argsort(kind="stable")[: np.count_nonzero(excess)]:
            yield Option(self._trials, np.arange(len(excess)) == slot, self.best.result)

    def _search(self, excess: Floats) -> Witness | None:
        assert self.best
        return self._trials.search(excess, self.best.result)
