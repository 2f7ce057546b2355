"""Cumulative hazards for kernels. They stay finite at any age."""

import math
from collections.abc import Sequence

import numpy as np

from genetic import Floats
from problems.kernels.compiling import helper, kernel

WEIBULL, LOGNORMAL, GAMMA = 0.0, 1.0, 2.0
FAMILY, WEIGHT, FIRST, SECOND = range(4)

CERTAIN_FAILURE = 1e100
"""The largest hazard. Its cost, and the square of that, are still finite."""
OLDEST = 1e300
_NARROWEST = 1e-6


def stack_terms(terms: Sequence[Sequence[tuple[float, float, float, float]]]) -> Floats:
    """Several distributions in one array, padded with parts of no weight."""
    table = np.zeros((len(terms), max(map(len, terms)), 4))
    for row, parts in zip(table, terms, strict=True):
        row[: len(parts)] = parts
    return table


@helper
def _lognormal(mu: float, sigma: float, time: float) -> float:
    score = (math.log(time) - mu) / sigma
    if score < 0:
        return -math.log1p(-0.5 * math.erfc(-score / math.sqrt(2.0)))
    if score < 35:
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
        while term > 1e-17 * total:
            step += 1
            term *= x / (shape + step)
            total += term
        return -math.log1p(-min(1.0, total * math.exp(log_front)))
    base = x + 1 - shape
    upper, lower = math.inf, 1 / base
    fraction, change = lower, 0.0
    while abs(change - 1) > 1e-15 and step < 100_000:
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
    # The survival is exp(-least) * kept. Either of `kept` and `lost` may be too small to get from
    # the other.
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
    window = max(duration, _NARROWEST * age)  # A narrower one would vanish in rounding.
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
