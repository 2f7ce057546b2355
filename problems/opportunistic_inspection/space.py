"""The policies that the user's ranges and ties allow. A policy is a row (K, W, M).

Two variables are tied if the user has set one to the name of the other, so that they must be equal.
"""

from functools import cached_property
from typing import Any

import numpy as np

from genetic import InputError, Ints
from problems.opportunistic_inspection.parameters import MOST_VISITS, VARIABLES

INSPECTIONS, WINDOW_OPENS, REPLACE_AT = range(len(VARIABLES))
"""The columns of a policy: K, W and M."""
NEVER = MOST_VISITS + 1
"""Stands for "inf". It is later than any visit, so policies stay whole numbers in order."""
ORDER = "a policy needs inspections <= window_opens <= replace_at, with replace_at from 1"


class PolicySpace:
    """K <= W <= M, each within its range."""

    def __init__(self, max_visits: int, **freedom: Any) -> None:
        self.low, self.high = np.array([0, 0, 1]), np.full(len(VARIABLES), max_visits)
        self.tied = np.zeros(2, dtype=bool)
        """Whether each variable equals the next: K equals W, and W equals M."""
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
        # After a variable that is "inf", one that the user left free can only be "inf" too.
        for index in (WINDOW_OPENS, REPLACE_AT):
            if self.low[index - 1] == NEVER and freedom.get(VARIABLES[index]) is None:
                self.low[index] = self.high[index] = NEVER
        self.given_low, self.given_high = self.low.copy(), self.high.copy()
        """The ranges before the order and the ties narrow them."""
        self._tighten()
        unbounded = (self.high == NEVER) & (self.low < NEVER)  # Tied only to each other.
        self.given_high[unbounded] = self.high[unbounded] = max_visits
        self._tighten()
        if (self.low > self.high).any():
            raise InputError(f"the range is empty: {ORDER}")

    def _tighten(self) -> None:
        """Narrow each range to what the order and the ties leave of it."""
        for _ in range(2):
            self.low = np.maximum.accumulate(self.low)
            self.high = np.minimum.accumulate(self.high[::-1])[::-1]
            self.low[:-1] = np.where(self.tied, self.low[1:], self.low[:-1])
            self.high[1:] = np.where(self.tied, self.high[:-1], self.high[1:])

    def nearest(self, policies: Ints) -> Ints:
        """The policies moved into the space. K = M acts as K = M - 1, and is written so."""
        policies = np.sort(policies, axis=1).clip(self.low, self.high)
        for index in (WINDOW_OPENS, INSPECTIONS):
            if self.tied[index]:
                policies[:, index] = policies[:, index + 1]
        if not self.tied[INSPECTIONS]:
            policies[:, INSPECTIONS] = np.minimum(
                policies[:, INSPECTIONS], self._most_inspections(policies)
            )
        return policies

    def _most_inspections(self, policies: Ints) -> Ints:
        in_order = np.minimum(policies[:, WINDOW_OPENS], policies[:, REPLACE_AT] - 1)
        most = np.minimum(in_order, self.high[INSPECTIONS])
        return np.asarray(np.maximum(most, self.low[INSPECTIONS]))

    @cached_property
    def _runs(self) -> tuple[Ints, Ints]:
        """Policies are numbered in runs that share W and M, and count up through K.

        Gives each run's first policy, and the number that it starts at. The total comes last.
        """
        ranges = (
            np.arange(self.low[index], self.high[index] + 1) for index in (WINDOW_OPENS, REPLACE_AT)
        )
        window, end = (axis.ravel() for axis in np.meshgrid(*ranges))
        firsts = np.column_stack(
            [window if self.tied[INSPECTIONS] else 0 * window + self.low[INSPECTIONS], window, end]
        )
        firsts = firsts[window == end if self.tied[WINDOW_OPENS] else window <= end]
        lengths = np.where(
            self.tied[INSPECTIONS], 1, self._most_inspections(firsts) - self.low[INSPECTIONS] + 1
        )
        return firsts, np.append(0, lengths.cumsum())

    @property
    def count(self) -> int:
        """How many policies there are."""
        _, starts = self._runs
        return int(starts[-1])

    def numbered(self, numbers: Ints) -> Ints:
        """The policies with these numbers."""
        firsts, starts = self._runs
        run = np.searchsorted(starts, numbers, side="right") - 1
        policies = firsts[run]
        policies[:, INSPECTIONS] += numbers - starts[run]
        return policies
