"""Searches along one line. SciPy's need a bracket, which is found here by steps that double."""

import math
from collections.abc import Callable
from functools import cache

Curve = Callable[[float], float]

RULED_OUT = -1e300
"""The height of an impossible point. It is finite, so that heights can still be subtracted."""
FINE, ROUGH = 1e-6, 3e-3
"""Precision, in steps. A peak's height errs by the square of this, so the second serves for that."""
_CROSSING = 1e-6
"""The precision of an interval's end, in steps."""


def peak(height: Curve, start: float, step: float, limit: float, precision: float) -> float:
    """The peak uphill from `start`, within `limit` of 0. A step is about its standard error."""
    from scipy.optimize import minimize_scalar

    height = cache(height)

    def within(place: float) -> float:
        return min(max(place, -limit), limit)

    middle, reach = within(start), step
    while height(middle) == RULED_OUT and reach < 2 * limit:
        middle, reach = max(within(start - reach), within(start + reach), key=height), 2 * reach
    behind, ahead = sorted([within(middle - step), within(middle + step)], key=height)
    while height(ahead) > height(middle):
        behind, middle, ahead = middle, ahead, within(ahead + 2 * (ahead - middle))
    if height(middle) in (height(behind), height(ahead)):
        if ahead == middle or behind == middle or height(behind) == height(ahead):
            return middle
        middle = max(middle, (middle + ahead) / 2, key=height)
        if height(middle) == height(ahead):
            return middle
    # Brent's tolerance is a share of the place, so that is counted from far off, in steps.
    far = 1 + 2 * abs(ahead - behind) / step
    known = {far + (place - middle) / step: place for place in (behind, middle, ahead)}
    first, second, third = known
    found = minimize_scalar(
        lambda at: -height(known.get(at, middle + (at - far) * step)),
        bracket=(first, second, third),
        options={"xtol": precision / far},
    )
    return float(known.get(found.x, middle + (found.x - far) * step))


def crossing(height: Curve, floor: float, start: float, step: float, limit: float) -> float:
    """Where a curve falls to `floor`, going from its peak at `start`. Infinite if not by `limit`."""
    from scipy.optimize import brentq

    height = cache(height)
    if (top := height(start)) <= floor:
        return start
    near, far = start, start + step
    while height(far) > floor:
        if abs(far) >= limit:
            return math.copysign(math.inf, step)
        near, far = far, min(max(start + 2 * (far - start), -limit), limit)

    def excess(place: float) -> float:
        """The root of the fall is nearly straight, so that few steps find its value."""
        return math.sqrt(max(top - height(place), 0)) - math.sqrt(top - floor)

    return float(brentq(excess, near, far, xtol=_CROSSING * abs(step), disp=False))
