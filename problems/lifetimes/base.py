"""What every lifetime distribution offers, given its cumulative hazard and partial mean."""

from abc import abstractmethod

import numpy as np
from numpy.random import Generator
from numpy.typing import ArrayLike

from genetic import Floats, InputError, Parameters
from problems.lifetimes import hazards
from problems.lifetimes.densities import log_density, weibull_hazard
from problems.lifetimes.renewal import renewals

_FAR_HAZARD, _WINDOW = 1e6, 1e-6
"""Beyond this cumulative hazard, the logarithms of density and survival cancel in rounding. The
hazard rate is then the cumulative hazard's slope over this share of the age."""
_LAST_HAZARD = 1e90
"""The kernels cap a cumulative hazard soon after this, so later ages get the rate at this one."""
_AGES_AT_ONCE = 64
"""A search for an age tries so many in each call, which takes far fewer calls than halving."""


class Distribution(Parameters):
    """A random time, such as a component's life."""

    @abstractmethod
    def terms(self) -> list[tuple[float, float, float, float]]:
        """Family, weight and two parameters for each part, as the kernels take them."""

    @abstractmethod
    def sample(self, count: int, rng: Generator) -> Floats:
        """Random times."""

    @abstractmethod
    def partial_mean(self, time: ArrayLike) -> Floats:
        """The integral of t times the density from 0 to `time`. At infinity, the mean."""

    @property
    def wears_out(self) -> bool:
        """Whether the hazard rate is known never to fall with age."""
        return False

    def cumulative_hazard(self, time: ArrayLike) -> Floats:
        """The expected number of failures by `time`, under minimal repair."""
        return self.hazard_growth(0.0, time)

    def hazard_growth(self, age: ArrayLike, duration: ArrayLike) -> Floats:
        """How much the cumulative hazard grows from `age` on."""
        ages, durations = np.broadcast_arrays(np.asarray(age, float), np.asarray(duration, float))
        growth = np.empty(ages.size)
        hazards.fill_growth(np.array(self.terms()), ages.flatten(), durations.flatten(), growth)
        return growth.reshape(ages.shape)

    def survival(self, time: ArrayLike) -> Floats:
        """The chance of lasting beyond `time`."""
        return np.exp(-self.cumulative_hazard(time))

    def cdf(self, time: ArrayLike) -> Floats:
        """The chance of ending by `time`."""
        return -np.expm1(-self.cumulative_hazard(time))

    def density(self, time: ArrayLike) -> Floats:
        """The slope of the cdf."""
        times = np.asarray(time, float)
        return np.where(times < 0, 0.0, np.exp(log_density(self.terms(), np.maximum(times, 0))))

    def hazard(self, time: ArrayLike) -> Floats:
        """The rate of failure at an age, among the items that have reached it."""
        times, terms = np.asarray(time, float), self.terms()
        ages, (family, _, shape, scale) = np.maximum(times, 0), terms[0]
        if len(terms) == 1 and family == hazards.WEIBULL:
            return np.where(times < 0, 0.0, weibull_hazard(shape, scale, ages))
        ages = np.minimum(ages, self.age_at_hazard(_LAST_HAZARD))
        so_far, window = self.cumulative_hazard(ages), _WINDOW * ages
        with np.errstate(invalid="ignore", over="ignore"):
            rates = np.where(
                so_far < _FAR_HAZARD,
                np.exp(log_density(terms, ages) + so_far),
                self.hazard_growth(ages, window) / window,
            )
        return np.where(times < 0, 0.0, rates)

    def quantile(self, share: ArrayLike) -> Floats:
        """The age by which a share of the items have failed. At 0.1 it is the B10 life."""
        shares = np.asarray(share, float)
        if not ((shares >= 0) & (shares <= 1)).all():
            raise InputError("a quantile needs a share from 0 to 1")
        with np.errstate(divide="ignore"):
            wanted = -np.log1p(-shares)
        return np.where(shares > 0, time_until(self, 0.0, wanted), 0.0)

    def renewal_function(self, time: ArrayLike) -> Floats:
        """The expected number of failures by `time`, if each is mended by a new item."""
        times = np.maximum(np.asarray(time, float), 0)
        return renewals(self.cdf, self.partial_mean, np.ravel(times)).reshape(np.shape(times))

    def time_beyond(self, time: ArrayLike) -> Floats:
        """The mean time from the end of life until `time`: the integral of the cdf."""
        return np.asarray(np.asarray(time, float) * self.cdf(time) - self.partial_mean(time))

    def age_at_hazard(self, hazard: float) -> float:
        """The first age at which the cumulative hazard reaches a value. It may be infinite."""
        # Positive floats are in the same order as their bits, read as whole numbers. Narrowing a
        # range of those finds the exact float, whatever the unit of time.
        low, high = np.array([0, np.inf]).view(np.int64).tolist()
        while high - low > 1:
            bits = np.append(np.arange(low, high, max(1, (high - low) // _AGES_AT_ONCE)), high)
            reached = self.cumulative_hazard(bits[1:-1].view(float)) >= hazard
            above = 1 + int(np.append(reached, True).argmax())
            low, high = bits[above - 1 : above + 1].tolist()
        return float(np.int64(high).view(float))

    def restricted_mean(self, time: ArrayLike) -> Floats:
        """The mean of the life cut off at `time`: the integral of the survival."""
        finite = np.where(np.isinf(time), 0.0, time)
        return np.asarray(self.partial_mean(time) + finite * self.survival(finite))


def time_until(life: Distribution, age: float, hazards: Floats) -> Floats:
    """How long the cumulative hazard takes to grow by each amount, from an age."""
    # As in `age_at_hazard`, by halving, which suits many amounts at once.
    low, high = (np.full(np.shape(hazards), end).view(np.int64) for end in (0.0, np.inf))
    while (high - low > 1).any():
        middle = np.asarray(low + (high - low) // 2)
        reached = life.hazard_growth(age, middle.view(float)) >= hazards
        low, high = np.where(reached, low, middle), np.where(reached, middle, high)
    return high.view(float)
