"""What every lifetime distribution offers, given its cumulative hazard and partial mean."""

from abc import abstractmethod

import numpy as np
from numpy.random import Generator
from numpy.typing import ArrayLike

from genetic import Floats, Parameters
from problems.lifetimes import hazards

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
