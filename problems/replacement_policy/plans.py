"""A plan for all the assets: the best one, and the figures of any."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np

from genetic import Floats, Ints
from problems.replacement_policy.assets import Assets
from problems.replacement_policy.forecast import counts_in_periods
from problems.replacement_policy.model import ACCURACY, cost_rates, present_values
from problems.replacement_policy.optimum import INTERVAL, LIMIT, RATE, optima
from problems.replacement_policy.parameters import (
    AGE,
    BLOCK,
    CHOICES,
    MINIMAL_REPAIR,
    POLICIES,
    REPAIR_FOR_EVER,
    RUN_TO_FAILURE,
    ReplacementPolicyParameters,
)

PREVENTIVE = (AGE, BLOCK, MINIMAL_REPAIR)
_RULES = np.array([*PREVENTIVE, AGE, MINIMAL_REPAIR])
"""For each choice, the preventive policy whose formulas hold for it."""
_FORECAST = ("replacements", "planned", "failures", "spending")


class Register:
    """The assets, and what their rows allow. An optimum is found when it is first asked for."""

    def __init__(self, parameters: ReplacementPolicyParameters) -> None:
        rows = parameters.assets
        self.assets = assets = Assets.of(rows, parameters.discount_rate)
        self.names = [row.name for row in rows]
        self.counts, self.fixed = np.array([(row.count, row.interval) for row in rows], float).T
        self.asked = np.array([POLICIES.index(row.policy) if row.policy else -1 for row in rows])
        planned, replaced, repaired = ~np.isnan([assets.preventive, assets.failure, assets.repair])
        # With the same costs, no block policy beats the best age policy (Berg, 1976).
        free = [planned & replaced, np.zeros(len(rows), bool), planned & repaired]
        preventive = [np.where(self.asked < 0, free[own], self.asked == own) for own in PREVENTIVE]
        is_open = np.isnan(self.fixed)
        # An asset that never wears would be repaired for ever if it could, so its row must ask for that.
        for_ever = preventive[MINIMAL_REPAIR] & (~replaced | (self.asked >= 0) | assets.lives.wear)
        self.allowed = np.column_stack([*preventive, is_open & replaced, is_open & for_ever])
        """For each asset and policy, whether a search may choose it."""
        self.ends = None
        """Of the forecast's periods."""
        if forecast := parameters.forecast:
            self.ends = forecast.length * np.arange(1.0, forecast.periods + 1)
        self._optima = np.full((len(PREVENTIVE), len(rows), LIMIT + 1), np.nan)

    def optima(self, policy: int, chosen: np.ndarray) -> Floats:
        """Those of the chosen assets under a policy. The other rows may be NaN."""
        known = self._optima[policy]
        seekable = chosen & (self.assets.preventive > 0) & np.isnan(known[:, INTERVAL])
        for rows, assets in self.assets.batches(seekable):
            known[rows] = optima(policy, assets)
        return np.asarray(known)

    def known_rates(self, rules: Ints, intervals: Floats) -> Floats:
        """Those of optima that were found, or NaN. A block's is still to be settled on finer grids."""
        best = self._optima[rules, np.arange(len(rules))]
        return np.where((best[:, INTERVAL] == intervals) & (rules != BLOCK), best[:, RATE], np.nan)

    @cached_property
    def failure_rates(self) -> Floats:
        """The cost rates of replacing only at failure, or NaN."""
        rates = self._optima[AGE, :, LIMIT].copy()
        for rows, assets in self.assets.batches(np.isnan(rates) & ~np.isnan(self.assets.failure)):
            rates[rows] = cost_rates(AGE, assets, np.full(len(rows), np.inf))[0]
        return rates

    def best_plan(self) -> "Plan":
        """Each asset's cheapest policy. Of those that tie, the simplest."""
        rates, intervals = np.full((2, len(self.names), len(CHOICES)), np.inf)
        is_fixed = ~np.isnan(self.fixed)
        for policy in PREVENTIVE:
            sought = self.allowed[:, policy] & ~is_fixed
            best = self.optima(policy, sought)
            pays = sought & np.isfinite(best[:, INTERVAL])
            rates[pays, policy], intervals[pays, policy] = best[pays, RATE], best[pays, INTERVAL]
            for rows, assets in self.assets.batches(self.allowed[:, policy] & is_fixed):
                rates[rows, policy] = cost_rates(policy, assets, self.fixed[rows])[0]
                intervals[rows, policy] = self.fixed[rows]
        repaired = self.optima(MINIMAL_REPAIR, endless := self.allowed[:, REPAIR_FOR_EVER])
        endless = endless & np.isinf(repaired[:, INTERVAL])
        rates[endless, REPAIR_FOR_EVER] = repaired[endless, LIMIT]
        # A row that names its policy keeps it wherever that has a best interval.
        rivals = self.allowed[:, RUN_TO_FAILURE] & (
            (self.asked < 0) | np.isinf(intervals).all(axis=1)
        )
        rates[rivals, RUN_TO_FAILURE] = self.failure_rates[rivals] * (1 - ACCURACY)
        policies = np.where(np.isinf(rates).all(axis=1), REPAIR_FOR_EVER, rates.argmin(axis=1))
        return Plan(self, policies, intervals[np.arange(len(policies)), policies])


@dataclass
class Plan:
    """Each asset's policy and interval. Its figures are for one asset of each row."""

    register: Register
    policies: Ints
    intervals: Floats
    """Infinite for an asset that runs to failure."""

    def __post_init__(self) -> None:
        self.errors = np.zeros(len(self.policies))
        """The share by which the figures so far may be off, where they did not converge."""

    @cached_property
    def rules(self) -> Ints:
        """The preventive policy whose formulas hold for each asset."""
        return np.asarray(_RULES[self.policies])

    def _batches(self, chosen: np.ndarray | bool = True) -> list[tuple[int, Ints, Assets]]:
        return [
            (rule, rows, assets)
            for rule in PREVENTIVE
            for rows, assets in self.register.assets.batches((self.rules == rule) & chosen)
        ]

    @cached_property
    def rates(self) -> Floats:
        """From new."""
        rates = self.register.known_rates(self.rules, self.intervals)
        for rule, rows, assets in self._batches(np.isnan(rates)):
            rates[rows], self.errors[rows] = cost_rates(rule, assets, self.intervals[rows])
        return rates

    @cached_property
    def unplanned_rates(self) -> Floats:
        """The same if every asset ran to failure. One with no failure cost is repaired for ever."""
        register = self.register
        repaired = np.isnan(register.assets.failure)
        rates = register.failure_rates.copy()
        for rows, assets in register.assets.batches(repaired):
            rates[rows] = cost_rates(MINIMAL_REPAIR, assets, np.full(len(rows), np.inf))[0]
        return rates

    @cached_property
    def optima(self) -> Floats:
        """Each asset's under its policy, or NaN if it runs to failure."""
        found = np.full((len(self.policies), LIMIT + 1), np.nan)
        for policy in PREVENTIVE:
            own = self.policies == policy
            found[own] = self.register.optima(policy, own)[own]
        return found

    @cached_property
    def present_values(self) -> Floats:
        """From the present ages. It needs a discount."""
        values = np.empty(len(self.policies))
        for rule, rows, assets in self._batches():
            values[rows] = present_values(rule, assets, self.intervals[rows], self.rates[rows])
        return values

    @cached_property
    def forecast(self) -> tuple[dict[str, Floats], Floats]:
        """All the assets' totals in each period, and each asset's error."""
        ends = self.register.ends
        assert ends is not None
        totals, errors = np.zeros((len(_FORECAST), len(ends))), np.zeros(len(self.policies))
        for rule, rows, assets in self._batches():
            failures, planned, errors[rows] = counts_in_periods(
                rule, assets, self.intervals[rows], ends
            )
            counts, is_repaired = self.register.counts[rows], rule == MINIMAL_REPAIR
            spending = counts * (assets.repair if is_repaired else assets.failure) @ failures
            spending += counts * np.nan_to_num(assets.preventive) @ planned
            replaced = planned + failures * (not is_repaired)
            totals += [counts @ replaced, counts @ planned, counts @ failures, spending]
        return dict(zip(_FORECAST, totals, strict=True)), errors
