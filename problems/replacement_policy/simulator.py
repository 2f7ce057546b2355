"""Histories of a plan, from lives drawn at random. It shares no formula with the model.

A cost at time t counts exp(-discount * t) times. That is the chance that an exponential time with
the discount as its rate has not yet passed, so costs count in full until such a time is drawn.
"""

from dataclasses import dataclass
from typing import Any

import numpy as np
from numpy.random import Generator

from genetic import ROUNDING, Floats, InputError, Metrics
from problems.lifetimes import Distribution
from problems.lifetimes.base import time_until
from problems.replacement_policy.parameters import AGE, MINIMAL_REPAIR, Asset

_FEWEST_CYCLES = 200
"""A ratio of means is biased. Once jackknifed over so many cycles, that is far below the noise."""
_FAILURES_MET, _MOST_CYCLES = 200, 4_000_000
"""Cycles are drawn until an asset may be expected to fail so often, or all have the second figure."""
_MOST_EVENTS = 100_000
"""In one history of one asset. Each takes a pass of the loop."""
_REDRAWS = 20
"""A used asset's life is drawn again until it passes its age. If that is rare, halving finds it."""
_CERTAIN = 1e15
"""A Poisson count with a larger mean is that mean, to within rounding."""
_OLD_AGE = 1e60
"""In lives. An asset that is repaired for ever has no cycle, so this age stands for its long run."""


@dataclass
class Played:
    """One row's asset, under the rule of a preventive policy."""

    asset: Asset
    rule: int
    interval: float
    rng: Generator

    @property
    def prices(self) -> Any:
        """Of a failure, and of a planned replacement."""
        failure = self.asset.repair_cost if self.rule == MINIMAL_REPAIR else self.asset.failure_cost
        return np.array([failure, self.asset.preventive_cost or 0])

    def cycles(self, age: float, count: int, discount: float) -> tuple[Floats, Floats, Any]:
        """Each one's cost and length, and whether it ended before its costs ceased to count."""
        life, rng = self.asset.life, self.rng
        ceases = rng.exponential(1 / discount, count) if discount else np.full(count, np.inf)
        due = max(self.interval - age, 0.0)
        if self.rule == MINIMAL_REPAIR and due == np.inf and not discount:
            length = life.age_at_hazard(1)
            repairs = _poisson(life.hazard_growth(_OLD_AGE * length, np.full(count, length)), rng)
            return self.prices[0] * repairs, np.full(count, length), np.ones(count, bool)
        ends: Floats = np.minimum(ceases, due)
        if self.rule == MINIMAL_REPAIR:
            failures: Any = _poisson(life.hazard_growth(age, ends), rng)
        else:
            failures, times = np.zeros(count), _lives_left(life, age, count, rng)
            if self.rule == AGE:
                failures, ends = 1.0 * (times < ends), np.minimum(times, ends)
            while self.rule != AGE and len(rows := np.flatnonzero(times < ends)):
                failures[rows] += 1
                times[rows] += life.sample(len(rows), rng)
                self._check_events(failures[rows[0]])
        return self.prices @ [failures, ends == due], ends, ends < ceases

    def periods(self, ends: Floats, count: int) -> Floats:
        """The failures, and the planned replacements, of each history in each period."""
        life, rng, age = self.asset.life, self.rng, self.asset.age
        events, rows = np.zeros((2, count, len(ends) + 1)), np.arange(count)
        due = np.full(count, max(self.interval - age, 0.0))
        born = np.full(count, -age)
        fails = (
            np.full(count, np.inf)
            if self.rule == MINIMAL_REPAIR
            else _lives_left(life, age, count, rng)
        )
        for passes in range(_MOST_EVENTS + 2):
            self._check_events(passes)
            if self.rule == MINIMAL_REPAIR:  # All histories have the same dates.
                edges = np.clip(np.append(0, ends), born[0], due[0]) - born[0]
                means = life.hazard_growth(edges[:-1], np.diff(edges))
                events[0, :, :-1] += _poisson(np.tile(means, (count, 1)), rng)
            planned, now = due[rows] <= fails[rows], np.minimum(due, fails)[rows]
            period = np.searchsorted(ends * (1 + (passes + 1000) * ROUNDING), now)
            events[1 * planned, rows, period] += 1
            rows, planned, now = (each[period < len(ends)] for each in (rows, planned, now))
            if not len(rows):
                break
            born[rows] = now
            due[rows] = np.where(planned | (self.rule == AGE), now + self.interval, due[rows])
            if self.rule != MINIMAL_REPAIR:
                fails[rows] = now + life.sample(len(rows), rng)
        return events[..., :-1]

    def _check_events(self, count: float) -> None:
        if count > _MOST_EVENTS:
            raise InputError(
                f"{self.asset.name!r} has over {_MOST_EVENTS:,} events in a history, "
                "which is too many to simulate"
            )


def _poisson(means: Floats, rng: Generator) -> Floats:
    return np.where(means < _CERTAIN, rng.poisson(np.minimum(means, _CERTAIN)), means)


def _lives_left(life: Distribution, age: float, count: int, rng: Generator) -> Floats:
    left = life.sample(count, rng) - age
    for _ in range(_REDRAWS):
        if not len(short := np.flatnonzero(left < 0)):
            return left
        left[short] = life.sample(len(short), rng) - age
    short = np.flatnonzero(left < 0)
    left[short] = time_until(life, age, rng.exponential(size=len(short)))
    return left


def _repeats(played: Played, count: int, discount: float, most: int) -> int:
    """Cycles for each history. If failures are rare, one would leave them out of the standard error."""
    span = min(played.interval, 1 / discount if discount else np.inf)
    met = (
        count * min(1.0, float(played.asset.life.cumulative_hazard(span)))
        if span < np.inf
        else count
    )
    return max(1, int(_FAILURES_MET / max(met, _FAILURES_MET / max(most, 1))))


def _rates(played: Played, count: int, repeats: int, discount: float) -> Floats:
    """Values whose mean is total cost over total time. Unlike ratios, they add up over assets."""
    size = max(count, _FEWEST_CYCLES)
    drawn = played.cycles(0.0, size * repeats, discount)[:2]
    costs, lengths = np.reshape(drawn, (2, size, repeats)).sum(axis=2)
    without_each = (costs.sum() - costs) / (lengths.sum() - lengths)
    return np.asarray(size * costs.sum() / lengths.sum() - (size - 1) * without_each)[:count]


def histories(everyone: list[Played], count: int, discount: float, ends: Floats | None) -> Metrics:
    """The plan's metrics in each history. Assets that are alike share theirs."""
    totals: dict[str, Any] = {}

    def add(name: str, played: Played, values: Floats) -> None:
        totals[name] = totals.get(name, 0) + played.asset.count * values

    size = max(count, _FEWEST_CYCLES)
    for played in everyone:
        repeats = _repeats(played, size, discount, _MOST_CYCLES // (size * len(everyone)))
        add("cost_rate", played, rates := _rates(played, count, repeats, discount))
        if discount:
            first, _, goes_on = played.cycles(played.asset.age, count * repeats, discount)
            first, goes_on = np.reshape([first, goes_on], (2, count, repeats)).mean(axis=2)
            add("present_value", played, first + goes_on * rates / discount)
        if ends is not None:
            failures, planned = events = played.periods(ends, count)
            add("replacements", played, planned + failures * (played.rule != MINIMAL_REPAIR))
            add("planned", played, planned)
            add("failures", played, failures)
            add("spending", played, np.tensordot(played.prices, events, 1))
    return totals
