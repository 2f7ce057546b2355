"""Cumulative hazards for kernels. They stay finite at any age."""

import math
from collections.abc import Sequence

import numpy as np

from genetic import Floats
from problems.kernels.compiling import helper, kernel

WEIBULL, LOGNORMAL, GAMMA = 0.0, 1.0, 2.0
"""The families, as floats so that they fit in one array with their parameters."""
_COLUMNS = 4
FAMILY, WEIGHT, FIRST, SECOND = range(_COLUMNS)
"""The columns of a distribution's `terms`, which have a row for each population of a mixture. The
two parameters are shape and scale, or mu and sigma."""

CERTAIN_FAILURE = 1e100
"""The largest hazard. Its cost, and the square of that, are still finite."""
OLDEST = 1e300
"""Ages are capped here, so that adding to one or multiplying it by an age factor stays finite."""
_NARROWEST = 1e-6
"""As a share of the age. The hazard's growth over a shorter time would be lost in rounding, so it is
taken over a window this wide, and scaled down."""
_FAR_TAIL = 35
"""In standard deviations. Soon after this `erfc` underflows, so its asymptotic series takes over."""
_NEGLIGIBLE_TERM = 1e-17
"""A term that is a smaller share of a sum no longer changes it."""
_SETTLED = 1e-15
"""A continued fraction is complete when a step changes it by a smaller share, which is rounding."""
_MOST_STEPS = 100_000
"""This only makes sure that a continued fraction ends."""


def stack_terms(terms: Sequence[Sequence[tuple[float, float, float, float]]]) -> Floats:
    """Several distributions in one array, padded with parts of no weight."""
    table = np.zeros((len(terms), max(map(len, terms)), _COLUMNS))
    for row, parts in zip(table, terms, strict=True):
        row[: len(parts)] = parts
    return table


@helper
def _lognormal(mu: float, sigma: float, time: float) -> float:
    score = (math.log(time) - mu) / sigma
    if score < 0:
        return -math.log1p(-0.5 * math.erfc(-score / math.sqrt(2.0)))
    if score < _FAR_TAIL:
        return -math.log(0.5 * math.erfc(score / math.sqrt(2.0)))
    square = score * score
    tail = math.log1p((((105 / square - 15) / square + 3) / square - 1) / square)
    return square / 2 + math.log(score * math.sqrt(2 * math.pi)) - tail


@helper
def _gamma(shape: float, x: float) -> float:
    """Minus the log of the upper incomplete gamma ratio: a series, or a continued fraction."""
    if x == math.inf:
        return math.inf
    log_front = shape * math.log(x) - x - math.lgamma(shape)
    step = 0
    if x < shape + 1:
        term = total = 1 / shape
        while term > _NEGLIGIBLE_TERM * total:
            step += 1
            term *= x / (shape + step)
            total += term
        return -math.log1p(-min(1.0, total * math.exp(log_front)))
    base = x + 1 - shape
    upper, lower = math.inf, 1 / base
    fraction, change = lower, 0.0
    while abs(change - 1) > _SETTLED and step < _MOST_STEPS:
        step += 1
        numerator = step * (shape - step)
        base += 2
        lower = 1 / (base + numerator * lower)
        upper = base + numerator / upper
        change = upper * lower
        fraction *= change
    return -log_front - math.log(fraction)


@helper
def _part(terms: Floats, part: int, time: float) -> float:
    first, second = float(terms[part, FIRST]), float(terms[part, SECOND])
    if terms[part, FAMILY] == WEIBULL:
        return math.pow(time / second, first)
    if terms[part, FAMILY] == LOGNORMAL:
        return _lognormal(first, second, time)
    return _gamma(first, time / second)


@helper
def cumulative(terms: Floats, time: float) -> float:
    """The cumulative hazard, which may overflow to infinity."""
    if time <= 0:
        return 0.0
    least = _part(terms, 0, time)
    if len(terms) == 1 or terms[1, WEIGHT] == 0:
        return least
    # A mixture's survival is the weighted sum of its parts', each of which may underflow. So it is
    # written as exp(-least) * kept, where `least` is the lowest hazard among the parts. `lost` is
    # 1 - kept. Both are summed, since whichever is tiny could not be got from the other.
    kept, lost = terms[0, WEIGHT], 0.0
    for part in range(1, len(terms)):
        if terms[part, WEIGHT] > 0:
            hazard = _part(terms, part, time)
            gap = 0.0 if hazard == least else abs(hazard - least)
            longer = terms[part, WEIGHT] if hazard < least else kept
            shorter = kept if hazard < least else terms[part, WEIGHT]
            gone = -math.expm1(-gap)
            lost += shorter * gone
            kept = longer + shorter * (1 - gone if gone < 0.5 else math.exp(-gap))
            least = min(least, hazard)
    return least - (math.log1p(-lost) if lost < 0.5 else math.log(kept))


@helper
def growth(terms: Floats, age: float, duration: float) -> float:
    """How much the cumulative hazard grows from `age` on."""
    if duration <= 0:
        return 0.0
    age = min(age, OLDEST)
    window = max(duration, _NARROWEST * age)
    if window > duration:
        age -= (window - duration) / 2
    grown = cumulative(terms, age + window) - cumulative(terms, age)
    if window > duration:
        grown *= duration / window
    return max(grown, 0.0) if grown < CERTAIN_FAILURE else CERTAIN_FAILURE


@kernel
def fill_growth(terms: Floats, ages: Floats, durations: Floats, grown: Floats) -> None:
    """`growth` for arrays."""
    for index in range(len(grown)):
        grown[index] = growth(terms, ages[index], durations[index])
