"""The table of assets as arrays."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace

import numpy as np

from genetic import Floats, Ints
from problems.lifetimes.hazards import FAMILY, WEIBULL, WEIGHT, stack_terms
from problems.replacement_policy.numerics.lives import Lives
from problems.replacement_policy.parameters import Asset

_ROWS_AT_ONCE = 2500
"""It keeps a batch's arrays small, and its calls few."""


@dataclass(frozen=True)
class Assets:
    """Each cost is of one asset, and NaN where it is not given. The lives count from new."""

    lives: Lives
    ages: Floats
    preventive: Floats
    failure: Floats
    repair: Floats
    discount: float

    @classmethod
    def of(cls, rows: Sequence[Asset], discount: float) -> "Assets":
        """From the parameters."""
        numbers = [
            (row.age, row.preventive_cost, row.failure_cost, row.repair_cost) for row in rows
        ]
        ages, preventive, failure, repair = np.array(numbers, float).T
        lives = Lives(stack_terms([row.life.terms() for row in rows]), np.zeros(len(rows)))
        return cls(lives, ages, preventive, failure, repair, discount)

    def __len__(self) -> int:
        return len(self.ages)

    def __getitem__(self, rows: Ints) -> "Assets":
        columns = self.ages, self.preventive, self.failure, self.repair
        ages, preventive, failure, repair = (column[rows] for column in columns)
        return Assets(self.lives[rows], ages, preventive, failure, repair, self.discount)

    def at(self, ages: Floats) -> "Assets":
        """With their lives counted from these ages."""
        return replace(self, lives=self.lives.at(ages))

    def batches(self, chosen: np.ndarray) -> Iterator[tuple[Ints, "Assets"]]:
        """The chosen rows, with like lifetimes together, so that simple ones are computed simply."""
        terms = self.lives.terms
        kinds = 2 * (terms[..., WEIGHT] > 0).sum(axis=1) + (terms[:, 0, FAMILY] != WEIBULL)
        for kind in np.unique(kinds[chosen]):
            alike = np.flatnonzero(chosen & (kinds == kind))
            for start in range(0, len(alike), _ROWS_AT_ONCE):
                rows = alike[start : start + _ROWS_AT_ONCE]
                yield rows, self[rows]
