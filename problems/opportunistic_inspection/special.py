"""The simpler policies that a plan is compared with."""

from collections.abc import Callable, Iterator
from typing import Any, NamedTuple

import numpy as np

from genetic import TIE, Floats, Ints
from problems.opportunistic_inspection.space import PolicySpace

SPECIAL_POLICIES: dict[str, dict[str, Any]] = {
    "no inspection": {"inspections": 0},
    "no opportunities": {"window_opens": "replace_at"},
    "age replacement": {"inspections": 0, "window_opens": "replace_at"},
    "inspection only": {"inspections": "inf"},
    "opportunities only": {"inspections": 0, "window_opens": 0, "replace_at": "inf"},
    "run to failure": {"inspections": 0, "window_opens": "inf"},
}


class Special(NamedTuple):
    """The cheapest policy of one kind."""

    name: str
    policy: Ints
    cost_rate: float


def best_of_each(max_visits: int, cost_rates: Callable[[Ints], Floats]) -> Iterator[Special]:
    """The cheapest policy of each special kind. Of those that tie, it is the one that replaces first."""
    for name, freedom in SPECIAL_POLICIES.items():
        space = PolicySpace(max_visits, **freedom)
        policies, rates = space.numbered(np.arange(space.count)), np.empty(space.count)
        quickest = np.lexsort(policies.T[::-1])  # In this order, they share most of their sums.
        rates[quickest] = cost_rates(policies[quickest])
        best = np.argmax(rates <= rates.min() * (1 + TIE))
        yield Special(name, policies[best].copy(), float(rates[best]))
