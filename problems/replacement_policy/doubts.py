"""What to tell the user of the assets, and of a plan."""

from collections.abc import Iterator

import numpy as np

from genetic import Floats, InputError
from problems.common.convergence import unconverged
from problems.common.doubts import SAME_UNIT, about_ages, some
from problems.replacement_policy.model import ACCURACY
from problems.replacement_policy.numerics.lives import LIFELONG, LONGEST
from problems.replacement_policy.optimum import LIMIT
from problems.replacement_policy.parameters import (
    MINIMAL_REPAIR,
    RUN_TO_FAILURE,
    ReplacementPolicyParameters,
)
from problems.replacement_policy.plans import Plan, Register

_WIDEST_LIFE = 1.001e20
"""A life's last landmark over its characteristic life, at a Weibull shape of 0.1. Integrals over a
life that is more spread out would be inaccurate."""
_LONGEST_LIFE = LONGEST**0.5
"""Nor may a characteristic life pass this, or its inverse, so that all that matters of it fits."""
_DISCOUNTED_AWAY = 20
"""Discount rate times life. At 10% a year, that is a life of 200 years."""
_FAR_APART = 1000
"""A period, or an interval, that is so many times a life or so small a part of it, may be in another
unit. An hour beside a year makes it 8,760."""


def check_lives(register: Register) -> None:
    """Refuse those that cannot be computed with."""
    for part in register.assets.lives.parts():
        life, end = part.landmarks(np.array([1, LIFELONG[-1]])).T
        for wrong, cause in (
            (
                end / _WIDEST_LIFE > life,
                "is too spread out, as with a shape below 0.1 or a sigma above 3.4",
            ),
            (
                abs(np.log(life)) > np.log(_LONGEST_LIFE),
                "is too near 0, or too long; use another unit",
            ),
        ):
            if wrong.any():
                raise InputError(f"its lifetime {cause}", "assets", int(wrong.argmax()))


def _named(register: Register, chosen: np.ndarray) -> str:
    return some([register.names[row] for row in np.flatnonzero(chosen)])


def about_inputs(register: Register, given: ReplacementPolicyParameters) -> Iterator[str]:
    """Values that are probably in another unit, or mean something else."""
    assets, lives = register.assets, register.assets.lives.characteristic
    if (cheap := (assets.failure < assets.preventive) & (register.asked != RUN_TO_FAILURE)).any():
        yield (
            f"the failure_cost of {_named(register, cheap)} is below its preventive_cost; it should be "
            "the whole cost of a failure, with the replacement"
        )
    unpriced = np.isnan(assets.preventive) & (register.asked < 0)
    if (unpriced := unpriced & (assets.lives.wear | ~np.isnan(assets.repair))).any():
        yield f"{_named(register, unpriced)} has no preventive_cost, so it is replaced only at failure"
    if (lost := assets.discount * lives > _DISCOUNTED_AWAY).any():
        yield (
            f"at a discount_rate of {assets.discount:g}, what {_named(register, lost)} costs after one "
            "lifetime counts for nothing; give it for the lifetimes' unit of time, and 4% as 0.04"
        )
    if (odd := abs(np.log(register.fixed / lives)) > np.log(_FAR_APART)).any():
        yield f"the interval of {_named(register, odd)} is far from its lifetime; {SAME_UNIT}"
    if given.forecast:
        length, periods = given.forecast.length, given.forecast.periods
        if (length > _FAR_APART * lives).all() or (length * periods * _FAR_APART < lives).all():
            yield f"the forecast's length, {length:g}, is far from every lifetime; {SAME_UNIT}"
    old = np.flatnonzero(assets.ages > lives)
    yield from about_ages({register.names[row]: given.assets[row] for row in old})


def cheaper_unreplaced(plan: Plan) -> np.ndarray:
    """Which assets would cost less, on paper, if they were repaired for ever."""
    register = plan.register
    could = register.allowed[:, MINIMAL_REPAIR] & np.isnan(register.fixed)
    limits = register.optima(MINIMAL_REPAIR, could)[:, LIMIT]
    return np.asarray(could & (limits < plan.rates * (1 - ACCURACY)) & ~register.assets.lives.wear)


def about_plan(plan: Plan) -> Iterator[str]:
    """Where the answer is not what the row asked for, or needs a word."""
    register, unplanned = plan.register, np.isinf(plan.intervals)
    if (repaired := unplanned & (plan.rules == MINIMAL_REPAIR)).any():
        free = "; its hazard falls for ever, so its long-run cost rate is 0"
        is_free = bool(((plan.rates == 0) & (register.assets.repair > 0))[repaired].any())
        yield (
            f"{_named(register, repaired)} is repaired at each failure, and never replaced"
            + free * is_free
        )
    if (cheaper := cheaper_unreplaced(plan)).any():
        yield (
            f"the hazard of {_named(register, cheaper)} does not keep rising, so on paper it costs less "
            "in the long run to repair it for ever: that is the policy minimal-repair, with no interval"
        )
    if (dearer := ~unplanned & (plan.rates > plan.unplanned_rates * (1 + ACCURACY))).any():
        yield f"{_named(register, dearer)} would cost less if it were run to failure"
    yield from about_errors(register, "the cost rate", plan.errors)


def about_errors(register: Register, what: str, errors: Floats) -> Iterator[str]:
    """Figures that the finest grid did not settle."""
    if errors.any():
        yield unconverged(f"{what} of {_named(register, errors > 0)}", errors.max())
