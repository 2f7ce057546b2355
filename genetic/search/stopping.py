"""What a run has spent, and when it must stop."""

import threading
from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import dataclass
from time import perf_counter, time

UNFINISHED = ("interrupt", "callback", "worker_lost")
"""The endings that no limit of the run's own brought about."""
NO_LIMIT = 2**63 - 1
"""Stands for no limit on evaluations. Unlike infinity, it is a whole number that can end a slice."""


class Stop(Exception):
    """Ends a search from wherever it stands. Its argument names the limit."""


class StoppingRule:
    """A run's limits on time and evaluations, with its clock and its counts."""

    def __init__(
        self, time_limit: float, max_evaluations: int | None, cancel: threading.Event | None
    ) -> None:
        self.time_limit = time_limit
        self.max_evaluations = max_evaluations or NO_LIMIT
        self.cancel = cancel or threading.Event()
        self.evaluations = 0
        self.generations = 0
        self._paused_at = 0.0
        self.restart_clock()

    def restart_clock(self, seconds: float = 0.0) -> None:
        """Count search time from here on."""
        self._start = perf_counter() - seconds

    @property
    def seconds(self) -> float:
        """Search time so far."""
        return (self._paused_at or perf_counter()) - self._start

    @contextmanager
    def paused(self) -> Iterator[None]:
        """Stop the clock, for work that is no part of the search."""
        self._paused_at = perf_counter()
        try:
            yield
        finally:
            self._start += perf_counter() - self._paused_at
            self._paused_at = 0.0

    @property
    def evaluations_left(self) -> int:
        """How many more evaluations the limit allows."""
        return self.max_evaluations - self.evaluations

    @contextmanager
    def holding_back(self, share: float, most_evaluations: int) -> Iterator[None]:
        """Keep a share of the limits for a later stage."""
        limits = self.time_limit, self.max_evaluations
        self.time_limit *= 1 - share
        self.max_evaluations -= min(most_evaluations, int(share * self.max_evaluations))
        try:
            yield
        finally:
            self.time_limit, self.max_evaluations = limits

    @contextmanager
    def leaving(self, share: float) -> Iterator[None]:
        """Keep back a share of the time and evaluations that are left.

        If the enclosed work uses up the rest, only that work ends, and the run goes on.
        """
        limits = self.time_limit, self.max_evaluations
        self.time_limit = self.seconds + (1 - share) * (self.time_limit - self.seconds)
        self.max_evaluations -= int(share * self.evaluations_left)
        try:
            yield
        except Stop as stop:
            if str(stop) not in ("time_limit", "max_evaluations"):
                raise
        finally:
            self.time_limit, self.max_evaluations = limits

    def out_of_time(self) -> bool:
        """Whether the clock or the user says stop."""
        return self.seconds >= self.time_limit or self.cancel.is_set()

    def check(self) -> None:
        """Raise `Stop` if nothing more may be evaluated."""
        if self.cancel.is_set():
            raise Stop("interrupt")
        if self.evaluations_left <= 0:
            raise Stop("max_evaluations")
        if self.seconds >= self.time_limit:
            raise Stop("time_limit")


@dataclass
class Deadline:
    """`StoppingRule.out_of_time` for another process, where only the wall clock is shared."""

    moment: float

    def __call__(self) -> bool:
        return time() >= self.moment
