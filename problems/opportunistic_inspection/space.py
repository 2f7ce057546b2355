"""The policies that the user's ranges and ties allow. A policy is a row (K, W, M)."""

from functools import cached_property
from typing import Any

import numpy as np

from genetic import InputError, Ints
from problems.opportunistic_inspection.parameters import MOST_VISITS, VARIABLES

NEVER = MOST_VISITS + 1
ORDER = "a policy needs inspections <= window_opens <= replace_at, with replace_at from 1"


class PolicySpace:
    """K <= W <= M, each within its range."""

    def __init__(self, max_visits: int, **freedom: Any) -> None:
        self.low, self.high = np.array([0, 0, 1]), np.full(3, max_visits)
        self.tied = np.zeros(2, dtype=bool)
        """Whether K equals W, and whether W equals M."""
        for index, name in enumerate(VARIABLES):
            given = freedom.get(name)
            if given in VARIABLES:
                first, last = sorted((index, VARIABLES.index(given)))
                self.tied[first:last] = True
                self.high[index] = max_visits if given == name else NEVER
            elif isinstance(given, dict):
                self.low[index], self.high[index] = max(self.low[index], given["min"]), given["max"]
            elif given is not None:
                self.high[index] = NEVER if given == "inf" else given
                self.low[index] = max(self.low[index], self.high[index])
        for index in (1, 2):  # What never happens is not followed by anything.
            if self.low[index - 1] == NEVER and freedom.get(VARIABLES[index]) is None:
                self.low[index] = self.high[index] = NEVER
        self.given = self.low.copy(), self.high.copy()
        self._tighten()
        unbounded = (self.high == NEVER) & (self.low < NEVER)  # Tied only to each other.
        self.given[1][unbounded] = self.high[unbounded] = max_visits
        self._tighten()
        if (self.low > self.high).any():
            raise InputError(f"the range is empty: {ORDER}")

    def _tighten(self) -> None:
        """Narrow each range to what the order and the ties leave of it."""
        for _ in range(2):
            self.low = np.maximum.accumulate(self.low)
            self.high = np.minimum.accumulate(self.high[::-1])[::-1]
            self.low[:2] = np.where(self.tied, self.low[1:], self.low[:2])
            self.high[1:] = np.where(self.tied, self.high[:2], self.high[1:])

    def nearest(self, policies: Ints) -> Ints:
        """The policies moved into the space. K = M acts as K = M - 1, and is written so."""
        policies = np.sort(policies, axis=1).clip(self.low, self.high)
        for index in (1, 0):
            if self.tied[index]:
                policies[:, index] = policies[:, index + 1]
        if not self.tied[0]:
            policies[:, 0] = np.minimum(policies[:, 0], self._most_inspections(policies))
        return policies

    def _most_inspections(self, policies: Ints) -> Ints:
        most = np.minimum(np.minimum(policies[:, 1], policies[:, 2] - 1), self.high[0])
        return np.asarray(np.maximum(most, self.low[0]))

    @cached_property
    def _runs(self) -> tuple[Ints, Ints]:
        """The first policy for each W and M, and the number that each such run starts at."""
        ranges = (np.arange(self.low[index], self.high[index] + 1) for index in (1, 2))
        window, end = (axis.ravel() for axis in np.meshgrid(*ranges))
        firsts = np.column_stack(
            [window if self.tied[0] else 0 * window + self.low[0], window, end]
        )
        firsts = firsts[window == end if self.tied[1] else window <= end]
        lengths = np.where(self.tied[0], 1, self._most_inspections(firsts) - self.low[0] + 1)
        return firsts, np.append(0, lengths.cumsum())

    @property
    def count(self) -> int:
        """How many policies there are."""
        return int(self._runs[1][-1])

    def numbered(self, numbers: Ints) -> Ints:
        """The policies with these numbers."""
        firsts, starts = self._runs
        run = np.searchsorted(starts, numbers, side="right") - 1
        policies = firsts[run]
        policies[:, 0] += numbers - starts[run]
        return policies
