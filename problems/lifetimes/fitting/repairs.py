"""The successive failures of repaired units."""

from copy import copy
from typing import Any, Self

import numpy as np
from numpy.typing import ArrayLike

from genetic import Floats, InputError
from problems.lifetimes.fitting.records import Records, checked_columns


class Repairs:
    """Each row is a failure of the unit `system` at the age `time`, or the end of its observation.

    With no such end, a unit was watched until its last failure. A row whose `entry` is after the
    unit's row before it was watched only from then. Rows may come in any order.
    """

    def __init__(
        self, system: ArrayLike, time: ArrayLike, failed: ArrayLike = True, entry: ArrayLike = 0
    ) -> None:
        ages, events, entries, *_ = checked_columns(time, failed, entry, 1, np.nan)
        if np.size(system) not in (1, len(ages)):
            raise InputError("should name a unit for each row", "system")
        _, units = np.unique(np.broadcast_to(np.ravel(system), ages.shape), return_inverse=True)
        self._order = order = np.lexsort([-events, ages, units])
        self.time, self.failed = ages[order], events[order] == 1
        self._is_first = np.diff(units[order], prepend=-1) != 0
        self._previous = np.where(self._is_first, 0, np.roll(self.time, 1))
        self.entry = np.maximum(entries[order], self._previous)
        self.systems, self.failures = int(self._is_first.sum()), int(self.failed.sum())
        ended = ~self._is_first & ~np.roll(self.failed, 1) & (entries[order] < self._previous)
        if ended.any():
            raise InputError(
                f"comes after its unit's observation ended, at {self._previous[ended][0]:g}; "
                "a survivor's row should be its unit's last, with times counted from new",
                int(order[ended][0]),
                "time",
            )

    def counting(self, failed: ArrayLike) -> Self:
        """The same histories, in which only some of the failures count, such as those of one mode."""
        chosen = copy(self)
        chosen.failed = self.failed & np.asarray(failed, bool)[self._order]
        chosen.failures = int(chosen.failed.sum())
        return chosen

    @property
    def is_watched_throughout(self) -> bool:
        """Whether every repair of every unit is known, from new."""
        return bool((self.entry == self._previous).all())

    @property
    def has_ties(self) -> bool:
        """Whether a unit failed twice at one age."""
        return bool((self.failed & (self.time == self._previous)).any())

    def stretches(self, age_factor: float = 1.0) -> Records:
        """The runs between repairs, each as an item that is watched from its virtual age.

        Each repair multiplies that age by `age_factor`, as in type II of Kijima (1989).
        """
        if age_factor == 1:
            return Records(self.time, self.failed, self.entry)
        runs = self.time - self._previous
        factors = np.where(np.roll(self.failed, 1), age_factor, 1.0) * ~self._is_first
        ages = _accumulated(factors, factors * np.roll(runs, 1))
        return Records(ages + runs, self.failed, ages)


def _accumulated(factors: Any, added: Floats) -> Floats:
    """Each `value[i] = factors[i] * value[i - 1] + added[i]`, reaching twice as far in each round."""
    values, reach = added.copy(), 1
    while factors.any():
        values[reach:] += factors[reach:] * values[:-reach]
        factors = np.append(factors[:reach], factors[reach:] * factors[:-reach])
        reach *= 2
    return values
