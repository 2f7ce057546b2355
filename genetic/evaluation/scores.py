"""Plans with their figures, and the order in which they rank."""

from collections.abc import Sequence
from typing import Any, NamedTuple, Self

import numpy as np

from genetic.contract.tolerance import first_least, levelled, rounded
from genetic.evaluation.failures import FAILED
from operators.core.arrays import Floats, Rows
from operators.individual import Individual


class Scores(NamedTuple):
    """Plans rank by violation, then by each cost in turn, and then by each tie-breaker."""

    rows: Rows
    costs: Floats
    """A column for each objective that is being optimised. All are minimised."""
    violations: Floats
    tie_breakers: Floats
    """The same for the problem's other objectives."""

    @classmethod
    def join(cls, parts: Sequence[Self]) -> Self:
        """One after the other."""
        if len(parts) == 1:
            return parts[0]
        return cls(*(np.concatenate(arrays) for arrays in zip(*parts, strict=True)))

    @classmethod
    def of(cls, population: Sequence[Individual]) -> Self:
        """The scores of individuals."""
        return cls(
            np.array([member.row for member in population]),
            np.array([[member.cost] for member in population]),
            np.array([member.violation for member in population]),
            np.array([member.tie_breakers for member in population]),
        )

    @property
    def all_costs(self) -> Floats:
        """The costs, followed by the tie-breakers."""
        return np.hstack([self.costs, self.tie_breakers])

    @property
    def failed(self) -> Any:
        """Which plans could not be evaluated."""
        return self.violations >= FAILED

    @property
    def keys(self) -> Floats:
        """The columns by which plans rank."""
        return np.hstack([self.violations[:, None], self.costs, self.tie_breakers])

    def take(self, indices: Any) -> Self:
        """Some of the plans."""
        return type(self)(*(array[indices] for array in self))

    def best(self) -> Self:
        """The best plan. Of several that are equal in everything, the first."""
        return self.take([first_least(self.keys)])

    def ranking(self) -> Any:
        """Indices from best to worst."""
        return np.lexsort(levelled(self.keys).T[::-1])

    def one_for_each_point(self) -> Self:
        """The best of each set of plans with equal costs, in order. They must all be feasible."""
        ranked = self.take(self.ranking())
        _, firsts = np.unique(levelled(ranked.costs), axis=0, return_index=True)
        return ranked.take(firsts)

    def individuals(self) -> list[Individual]:
        """The plans as DEAP sees them. It compares exactly, so rounding errors are taken out."""
        keys = rounded(self.keys).tolist()
        return [
            Individual(row, violation, cost, tie_breakers)
            for row, (violation, cost, *tie_breakers) in zip(self.rows, keys, strict=True)
        ]
