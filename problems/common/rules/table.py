"""The counters as kernels take them, and counting whole plans."""

from collections.abc import Sequence
from typing import Any, NamedTuple

import numpy as np

from genetic import Ints
from problems.common.rules.counters import Counter, Mask
from problems.kernels.compiling import inlined, kernel

_COUNTER = np.dtype(
    [
        ("first", np.int64),  # The period in which its first run starts.
        ("runs", np.int64),
        ("length", np.int64),
        ("offset", np.int64),  # Where its runs start among those of all counters.
        ("least", np.int64),
        ("most", np.int64),
        ("first_member", np.int64),  # Its place in `members`.
        ("members", np.int64),
    ]
)


class RuleTable(NamedTuple):
    """A link joins a thing to a counter that counts it."""

    counters: Any
    first_link: Ints
    """Where each thing's links start, and then where the last one's end."""
    counter_of: Ints
    """Each link's counter."""
    thing_of: Ints
    members: Ints
    """The links, counter by counter."""
    matches: Mask
    """By link and action."""
    allowed: Mask
    """By thing, period and action. It is empty if there are no rules."""


def rule_table(counters: Sequence[Counter], things: int, allowed: Mask) -> RuleTable:
    """For a plan with so many rows."""
    offsets = np.cumsum([0, *(len(each.starts) for each in counters)])
    sizes = np.array([len(each.things) for each in counters], np.int64)
    records = [
        (each.first, len(each.starts), each.length, offset, each.least, each.most, end - size, size)
        for each, offset, size, end in zip(counters, offsets, sizes, sizes.cumsum(), strict=False)
    ]
    linked = np.concatenate([np.empty(0, np.int64), *(each.things for each in counters)])
    matches = [np.empty((0, allowed.shape[2]), bool), *(each.matches for each in counters)]
    order = linked.argsort(kind="stable")
    return RuleTable(
        counters=np.array(records, _COUNTER),
        first_link=linked[order].searchsorted(np.arange(things + 1)),
        counter_of=np.repeat(np.arange(len(counters)), sizes)[order],
        thing_of=linked[order],
        members=order.argsort(),
        matches=np.concatenate(matches)[order],
        allowed=allowed,
    )


def counts_of(table: RuleTable, plans: Ints) -> Ints:
    """By plan and run."""
    counts = np.zeros((len(plans), table.counters["runs"].sum()), np.int64)
    if counts.size:
        _count(table, np.ascontiguousarray(plans), counts)
    return counts


@inlined
def runs_with(counter: Any, period: int) -> tuple[int, int]:
    """The first of a counter's runs that hold a period, and the one after the last, among all runs."""
    after = period + 1 - counter["first"]
    first, end = max(0, after - counter["length"]), min(after, counter["runs"])
    return counter["offset"] + first, counter["offset"] + end


@kernel
def _count(table: RuleTable, plans: Ints, counts: Ints) -> None:
    """Each match marks where its runs begin and end, and a running sum then gives the counts."""
    for plan in range(len(plans)):
        for thing in range(plans.shape[1]):
            for link in range(table.first_link[thing], table.first_link[thing + 1]):
                counter = table.counters[table.counter_of[link]]
                for period in range(plans.shape[2]):
                    if table.matches[link, plans[plan, thing, period]]:
                        first, end = runs_with(counter, period)
                        if first < end:
                            counts[plan, first] += 1
                            if end < counts.shape[1]:
                                counts[plan, end] -= 1
        for run in range(1, counts.shape[1]):
            counts[plan, run] += counts[plan, run - 1]
