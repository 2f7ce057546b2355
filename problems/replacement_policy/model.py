"""What one cycle of each policy costs, and how long it lasts, as the model's page states them."""

from abc import ABC, abstractmethod
from functools import cached_property

import numpy as np

from genetic import Floats, Ints
from problems.lifetimes.hazards import FIRST
from problems.replacement_policy.assets import Assets
from problems.replacement_policy.numerics.integrals import Integral, discounted_time, with_discount
from problems.replacement_policy.numerics.lives import LIFELONG, LONGEST, REPAIRED
from problems.replacement_policy.numerics.renewals import LaterFailures, settled
from problems.replacement_policy.parameters import AGE, BLOCK, MINIMAL_REPAIR

ACCURACY = 1e-6
"""The share by which a cost may be off. A smaller saving is none."""
_WORN_OUT = 36
"""A cumulative hazard. If the hazard rate never falls, what outlives it is lost in rounding."""
_EVEN_EDGES = 96
"""A renewal function swings once in a life. With so many intervals tried, no dip is missed."""
_LARGEST_EXPONENT = 600
"""The exponential of a larger number nears overflow."""


class Cycle(ABC):
    """From now until the next planned replacement, which is due after a time. All is discounted."""

    edges: Floats
    """For each asset, rising times between which its costs are smooth."""

    def __init__(self, assets: Assets) -> None:
        self.assets, self.lives, self.discount = assets, assets.lives, assets.discount

    @abstractmethod
    def cost_and_length(self, rows: Ints, times: Floats) -> tuple[Floats, Floats]:
        """Expected, with the replacement at its end."""

    @abstractmethod
    def failures_cost(self, rows: Ints, times: Floats) -> Floats:
        """What failures add in a unit of time, if the replacement is put off."""

    @property
    @abstractmethod
    def without_prevention(self) -> Floats:
        """What the cost rate tends to as the interval grows."""

    def rate(self, rows: Ints, times: Floats) -> Floats:
        """The cost rate, if every cycle is like this one."""
        with np.errstate(over="ignore"):
            return np.asarray(np.divide(*self.cost_and_length(rows, times)))

    def marginal_cost(self, rows: Ints, times: Floats) -> Floats:
        """Of waiting, less the interest that waiting earns. The rate rises where this is above it."""
        return self.failures_cost(rows, times) - self.discount * self.assets.preventive[rows]

    def _by_the_calendar(self, rows: Ints, times: Floats, spent: Floats) -> tuple[Floats, Floats]:
        """The cost and the length of a cycle that no failure ends."""
        planned = self._discounted(self.assets.preventive[rows], times)
        return planned + spent, discounted_time(times, self.discount)

    def _discounted(self, amounts: Floats, times: Floats) -> Floats:
        return amounts * np.exp(-self.discount * times) if self.discount else amounts


class Age(Cycle):
    """A failure ends the cycle."""

    def __init__(self, assets: Assets) -> None:
        super().__init__(assets)
        edges = self.lives.landmarks(LIFELONG)
        if self.lives.are_weibull and (self.lives.terms[..., FIRST] >= 1).all():
            edges = edges[:, LIFELONG <= _WORN_OUT]
        self.edges = with_discount(edges, self.discount, edges[:, -1:])

    @cached_property
    def _integrals(self) -> Integral:
        """Of the survival and, where there is a discount, of the chance of having failed."""

        def chances(rows: Ints, times: Floats) -> Floats:
            lost = -self.lives.hazard_by(rows, times)
            return (
                np.array([np.exp(lost), -np.expm1(lost)]) if self.discount else np.exp(lost)[None]
            )

        return Integral(chances, self.edges, self.discount)

    def first_failure(self, rows: Ints, times: Floats) -> tuple[Floats, Floats, Floats]:
        """Its chance, integrated by parts; the chance of none; and the time until it or the end."""
        integrals, times = self._integrals(rows, times), np.minimum(times, self.edges[rows, -1])
        lost = -self.lives.hazard_by(rows, times)
        failed = self._discounted(-np.expm1(lost), times) + self.discount * integrals[-1]
        return failed, self._discounted(np.exp(lost), times), integrals[0]

    def cost_and_length(self, rows: Ints, times: Floats) -> tuple[Floats, Floats]:
        failed, reached, length = self.first_failure(rows, times)
        planned = np.where(np.isinf(times), 0, self.assets.preventive[rows] * reached)
        return planned + self.assets.failure[rows] * failed, length

    def failures_cost(self, rows: Ints, times: Floats) -> Floats:
        return (self.assets.failure - self.assets.preventive)[rows] * self.lives.rate(rows, times)

    @cached_property
    def without_prevention(self) -> Floats:
        return self.rate(self.lives.rows[:, 0], np.full(len(self.assets), np.inf))


class MinimalRepair(Cycle):
    """A failure is repaired, and changes nothing."""

    def __init__(self, assets: Assets) -> None:
        super().__init__(assets)
        self.edges = with_discount(self.lives.landmarks(REPAIRED), self.discount, LONGEST)

    @cached_property
    def _hazard_integral(self) -> Integral:
        return Integral(self.lives.hazard_by, self.edges, self.discount)

    def cost_and_length(self, rows: Ints, times: Floats) -> tuple[Floats, Floats]:
        """An infinite time needs a discount."""
        earlier = self.discount * self._hazard_integral(rows, times) if self.discount else 0
        times = np.minimum(times, LONGEST)
        repairs = self._discounted(self.lives.hazard_by(rows, times), times) + earlier
        return self._by_the_calendar(rows, times, self.assets.repair[rows] * repairs)

    def rate(self, rows: Ints, times: Floats) -> Floats:
        rates = super().rate(rows, times)
        if self.discount or np.isfinite(times).all():
            return rates
        return np.where(np.isinf(times), self.without_prevention[rows], rates)

    def failures_cost(self, rows: Ints, times: Floats) -> Floats:
        return self.assets.repair[rows] * self.lives.rate(rows, times)

    @cached_property
    def without_prevention(self) -> Floats:
        if self.discount:
            return self.rate(self.lives.rows[:, 0], np.full(len(self.assets), np.inf))
        return self.assets.repair * np.where(self.assets.repair > 0, self.lives.last_rate, 0)


class Block(Cycle):
    """A failure brings a new asset, and the planned replacement stays. It holds up to `horizons`."""

    def __init__(self, assets: Assets, horizons: Floats, steps: int) -> None:
        super().__init__(assets)
        self._age = Age(assets)
        self.later = LaterFailures(self.lives, np.inf, horizons, steps, self.discount)
        even = horizons[:, None] * np.arange(1, _EVEN_EDGES + 1) / _EVEN_EDGES
        self.edges = np.sort(np.hstack([np.minimum(self._age.edges, horizons[:, None]), even]))

    def cost_and_length(self, rows: Ints, times: Floats) -> tuple[Floats, Floats]:
        failures = self._age.first_failure(rows, times)[0] + self.later(rows, times)
        return self._by_the_calendar(rows, times, self.assets.failure[rows] * failures)

    def failures_cost(self, rows: Ints, times: Floats) -> Floats:
        first = self.lives.rate(rows, times) * np.exp(-self.lives.hazard_by(rows, times))
        undone = np.exp(np.minimum(self.discount * times, _LARGEST_EXPONENT))
        return np.asarray(
            self.assets.failure[rows] * (first + undone * self.later.slope(rows, times))
        )

    @property
    def without_prevention(self) -> Floats:
        return self._age.without_prevention


CLOSED_CYCLES: dict[int, type[Age | MinimalRepair]] = {AGE: Age, MINIMAL_REPAIR: MinimalRepair}
"""Those that need no renewal function."""


def _cost_and_length(policy: int, assets: Assets, times: Floats) -> tuple[Floats, Floats, Floats]:
    """Of each asset's cycle, with the share by which a cost that did not converge may be off."""
    if policy != BLOCK:
        cycle, rows = CLOSED_CYCLES[policy](assets), np.arange(len(assets))
        return *cycle.cost_and_length(rows, times), np.zeros(len(assets))

    def on_grid(rows: Ints, steps: int) -> tuple[Floats, Floats]:
        block, own = Block(assets[rows], times[rows], steps), np.arange(len(rows))
        return block.cost_and_length(own, times[rows])[0][:, None], block.later(own, times[rows])

    costs, errors = settled(on_grid, len(assets), ACCURACY)
    return costs[:, 0], discounted_time(times, assets.discount), errors


def cost_rates(policy: int, assets: Assets, intervals: Floats) -> tuple[Floats, Floats]:
    """From new, and the error of each as above."""
    if policy != BLOCK:
        rates = CLOSED_CYCLES[policy](assets).rate(np.arange(len(assets)), intervals)
        return rates, np.zeros(len(assets))
    costs, lengths, errors = _cost_and_length(policy, assets, intervals)
    return costs / lengths, errors


def present_values(policy: int, assets: Assets, intervals: Floats, rates: Floats) -> Floats:
    """The first cycle from each present age, and then the value of a new asset."""
    new = rates / assets.discount
    values = np.where(assets.ages < intervals, new, new + assets.preventive)
    if len(used := np.flatnonzero((assets.ages > 0) & (assets.ages < intervals))):
        ages = assets.ages[used]
        costs, lengths, _ = _cost_and_length(policy, assets[used].at(ages), intervals[used] - ages)
        values[used] = costs + np.maximum(1 - assets.discount * lengths, 0) * new[used]
    return values
