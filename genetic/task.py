"""What a local search is asked to do."""

from collections.abc import Callable, Iterator, Mapping
from dataclasses import dataclass, field

from numpy.random import Generator

from operators.genomes.base import Genes

_STAGES = 50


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
    cancelled: Callable[[], bool] = field(default=bool, repr=False)

    def spend(self, wanted: int = 1) -> int:
        """Claim evaluations. The answer is how many were granted: 0 means stop."""
        granted = 0 if self.cancelled() else min(wanted, self.evaluations - self.used)
        self.used += granted
        return granted

    def temperature(self, hottest: float, coldest: float) -> float:
        """The annealing temperature now: `heat` sets the start, and it cools geometrically."""
        left = 1 - self.used / max(1, self.evaluations)
        return float(coldest * (hottest / coldest) ** (self.heat * left))

    def slices(self, longest: int) -> Iterator[int]:
        """Spend the budget in pieces. Compiled code looks at the clock only between them."""
        size = max(1, min(longest, self.evaluations // _STAGES))
        while granted := self.spend(size):
            yield granted
