"""Limits on money and time, as the models state them."""

from collections.abc import Sequence

import numpy as np
from numpy.typing import ArrayLike

from genetic import ROUNDING, Constraint, slack


def smallest(amounts: ArrayLike) -> float:
    """The least amount above 0, as a unit where a limit gives none. With no such amount, 1."""
    values = np.asarray(amounts, float)
    values = values[np.isfinite(values) & (values > 0)]
    return float(values.min()) if values.size else 1.0


def upper_limit(
    name: str, metric: str, limit: ArrayLike, amounts: ArrayLike, places: Sequence[str] = ()
) -> Constraint:
    """A limit on a sum of some of the `amounts`. A limit of 0 allows none of them, however small."""
    scale = np.where(np.equal(limit, 0), smallest(amounts), limit)
    return Constraint(
        name, metric, at_most=limit, places=places, scale=scale, tolerance=slack(limit)
    )


def chance_text(chance: float) -> str:
    """A chance to six digits, or to as many as show that it is below 1."""
    nines = int(-np.log10(max(1 - chance, ROUNDING)))
    return f"{chance:.{min(15, max(6, nines + 3))}g}"
