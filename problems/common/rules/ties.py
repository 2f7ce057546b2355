"""Rules as ties between the parts of a decomposition."""

from typing import NamedTuple

import numpy as np

from genetic import Constraint, Floats, Ints
from problems.common.rules.contradictions import is_outright
from problems.common.rules.counters import Mask
from problems.common.rules.rulebook import Rulebook

_MOST_RUNS = 2000
"""Each is a row of the master programme. Rules beyond these are left out, the longest first."""


class _Link(NamedTuple):
    """How a counter counts one thing."""

    runs: slice
    periods: Floats
    """By run and period: 1 where the run holds the period."""
    matches: Mask


class RuleTies:
    """The metric `rules` has a count for each run. The parts must heed what is forbidden outright."""

    def __init__(self, rulebook: Rulebook) -> None:
        schedule = rulebook.schedule
        self._links: list[list[_Link]] = [[] for _ in schedule.names]
        least: list[float] = []
        most: list[float] = []
        self.warnings: list[str] = []
        counting = (each for each in rulebook.counters if each.starts and not is_outright(each))
        for counter in sorted(counting, key=lambda each: len(each.starts)):
            runs = slice(len(least), len(least) + len(counter.starts))
            if runs.stop > _MOST_RUNS:
                self.warnings = [f"the bound heeds only {runs.start:,} of the rules' counts"]
                break
            periods = counter.holds(np.arange(len(schedule.periods))).astype(float)
            for thing, matches in zip(counter.things, counter.matches, strict=True):
                self._links[thing].append(_Link(runs, periods, matches))
            least += [counter.limits[0]] * len(periods)
            most += [counter.limits[1]] * len(periods)
        self._runs = len(least)
        self.constraint = Constraint("rules", "rules", at_least=least, at_most=most, tolerance=0)

    def counts(self, thing: int, plans: Ints) -> Floats:
        """What each of a thing's schedules adds to each run."""
        counts = np.zeros((len(plans), self._runs))
        for runs, periods, matches in self._links[thing]:
            counts[:, runs] = matches[plans] @ periods.T
        return counts

    def charge(self, thing: int, prices: Floats, charges: Floats) -> None:
        """Add the runs' prices to what a thing's actions cost, by period and action."""
        for runs, periods, matches in self._links[thing]:
            charges += np.outer(prices[runs] @ periods, matches)
