"""Limits on money, time and reliability, as the models state them."""

import math
from collections.abc import Sequence
from fractions import Fraction

import numpy as np
from numpy.typing import ArrayLike

from genetic import ROUNDING, Constraint, Floats, slack, target_slack

_LEAST_RELIABILITY_SCALE = 0.01
"""A miss of a target is measured against the chance of failure that the target allows, but against
no less than this. Otherwise a target near 1 would outweigh every other limit."""
_USUAL_DIGITS, _MOST_DIGITS = 6, 15
"""Of a chance in a message: as many as other numbers get, and as many as a float always holds."""
_DIGITS_AFTER_NINES = 3
"""Enough that a chance such as 0.9999999 is not rounded up to 1."""
_MOST_STEPS = 10_000
"""In the smallest amount. A finer common step would hardly move a bound."""


def smallest(amounts: ArrayLike) -> float:
    """The least amount above 0, as a unit where a limit gives none. With no such amount, 1."""
    values = np.asarray(amounts, float)
    values = values[np.isfinite(values) & (values > 0)]
    return float(values.min()) if values.size else 1.0


def common_step(amounts: ArrayLike) -> float:
    """The largest amount of which all are whole multiples, or 0 if there is none to speak of."""
    least, steps = smallest(amounts), 1
    for ratio in (np.unique(amounts) / least).tolist():
        fraction = Fraction(ratio).limit_denominator(_MOST_STEPS)
        steps = math.lcm(steps, fraction.denominator)
        if steps > _MOST_STEPS or abs(fraction - ratio) > ROUNDING * ratio:
            return 0.0
    return least / steps


def upper_limit(
    name: str, metric: str, limit: ArrayLike, amounts: ArrayLike, places: Sequence[str] = ()
) -> Constraint:
    """A limit on a sum of some of the `amounts`. A limit of 0 allows none of them, however small."""
    scale = np.where(np.equal(limit, 0), smallest(amounts), limit)
    return Constraint(
        name, metric, at_most=limit, places=places, scale=scale, tolerance=slack(limit)
    )


def reliability_target(target: float | Floats, places: Sequence[str] = ()) -> Constraint:
    """The limit `min_reliability` on the metric `reliability`."""
    return Constraint(
        "min_reliability",
        "reliability",
        at_least=target,
        places=places,
        scale=np.maximum(1 - target, _LEAST_RELIABILITY_SCALE),
        tolerance=target_slack(target),
    )


def chance_text(chance: float) -> str:
    """A chance to six digits, or to as many as show that it is below 1."""
    nines = int(-np.log10(max(1 - chance, ROUNDING)))
    digits = min(_MOST_DIGITS, max(_USUAL_DIGITS, nines + _DIGITS_AFTER_NINES))
    return f"{chance:.{digits}g}"
