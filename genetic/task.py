"""What a local search is asked to do."""

import math
from collections.abc import Callable, Iterator, Mapping
from dataclasses import dataclass, field
from time import perf_counter

from numpy.random import Generator

from operators.genomes.base import Genes

_STAGES = 100


@dataclass
class SearchTask:
    """One local search: its aim, and its share of the run's budget."""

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
    _began: float = field(default=0.0, init=False, repr=False)

    def spend(self, wanted: int = 1) -> int:
        """Claim evaluations. The answer is how many were granted: 0 means stop."""
        self._began = self._began or perf_counter()
        granted = (
            min(wanted, self.evaluations - self.used) if self.left and not self.cancelled() else 0
        )
        self.used += granted
        return granted

    @property
    def left(self) -> float:
        """The share of the task that is still to do."""
        elapsed = perf_counter() - self._began if self._began else 0.0
        return max(
            0.0,
            1
            - max(
                self.used / max(1, self.evaluations),
                (elapsed - self.grace) / (self.seconds - self.grace),
            ),
        )

    def temperature(self, hottest: float, coldest: float) -> float:
        """The annealing temperature now: `heat` sets the start, and it cools geometrically."""
        return float(coldest * (hottest / coldest) ** (self.heat * self.left))

    def slices(self, longest: int) -> Iterator[int]:
        """Spend the budget in pieces. Compiled code looks at the clock only between them."""
        size = max(1, min(longest, self.evaluations // _STAGES))
        while granted := self.spend(size):
            yield granted
