"""What a local search is asked to do."""

import math
from collections.abc import Callable, Iterator, Mapping
from dataclasses import dataclass, field
from time import perf_counter
from typing import Any

from numpy.random import Generator

from operators.genomes.base import Genes

_STAGES = 100
"""The fewest slices that a task is cut into, if it has the evaluations. The temperature changes only
between slices, so it takes many to cool smoothly."""


@dataclass
class SearchTask:
    """One local search: its aim, and its share of the run's evaluations and time."""

    weights: Mapping[str, float]
    """Minimise the sum of weight times objective. A maximised objective has a negative weight.
    With no weights, any feasible plan will do."""
    evaluations: int
    """How many plans or moves may be tried."""
    heat: float
    """How far to stray: 1 forgets the given plan, 0 only polishes it."""
    rng: Generator
    """The only source of randomness, if runs are to repeat."""
    donors: Genes = None
    """The population, whose plans may lend parts."""
    used: int = 0
    seconds: float = math.inf
    """The task also ends after this long, and cools to fit."""
    grace: float = 0.0
    """Seconds for which the clock is ignored, so that a run with time to spare repeats exactly."""
    cancelled: Callable[[], bool] = field(default=bool, repr=False)
    ceilings: Mapping[str, float] = field(default_factory=dict)
    """Upper limits on objectives, by name, with a maximised one negated. They keep a search among
    the plans that tie with the best one. A problem's `improve` gets them only if it `keeps_ceilings`.
    The given plan is feasible, and every plan on the way should be too."""
    shown: Genes = field(default=None, init=False, repr=False)
    """The plan that `show` was last given."""
    watcher: Callable[[], None] | None = field(default=None, init=False, repr=False)
    """Called by `show`, so that the run can be saved without stopping the search."""
    pause_after: float = field(default=math.inf, init=False, repr=False)
    """Seconds after which a search that cannot be watched stops, to be saved and taken up again."""
    paused: bool = field(default=False, init=False, repr=False)
    memory: Any = field(default=None, init=False, repr=False)
    """Where the generic search keeps its state while it is paused, to go on exactly."""
    _before: float = field(default=0.0, init=False, repr=False)
    """Seconds that it ran before its last pause."""
    _began: float = field(default=0.0, init=False, repr=False)

    def spend(self, wanted: int = 1) -> int:
        """Claim evaluations. The answer is how many were granted: 0 means stop."""
        under_way, self._began = bool(self._began), self._began or perf_counter()
        if not self.left or self.cancelled():
            return 0
        watched = self.watcher and self.shown is not None
        if self.paused or (
            under_way and not watched and perf_counter() - self._began > self.pause_after
        ):
            self.paused = True
            return 0
        granted = min(wanted, self.evaluations - self.used)
        self.used += granted
        return granted

    def stop_clock(self) -> None:
        """Get a paused task ready to go on, perhaps in another process."""
        self._before += perf_counter() - self._began
        self._began, self.paused = 0.0, False

    def show(self, genes: Genes) -> None:
        """Say which plan the search has come to. A run that is killed goes on from there."""
        self.shown = genes
        if self.watcher:
            self.watcher()

    @property
    def elapsed(self) -> float:
        """Seconds for which it has run."""
        return self._before + (perf_counter() - self._began if self._began else 0.0)

    @property
    def left(self) -> float:
        """The share of the task that is still to do."""
        evaluations_used = self.used / max(1, self.evaluations)
        time_used = (self.elapsed - self.grace) / (self.seconds - self.grace)
        return max(0.0, 1 - max(evaluations_used, time_used))

    def temperature(self, hottest: float, coldest: float) -> float:
        """The annealing temperature now: `heat` sets the start, and it cools geometrically."""
        return float(coldest * (hottest / coldest) ** (self.heat * self.left))

    def slices(self, longest: int) -> Iterator[int]:
        """Spend the evaluations in pieces. Compiled code looks at the clock only between them."""
        size = max(1, min(longest, self.evaluations // _STAGES))
        while granted := self.spend(size):
            yield granted
