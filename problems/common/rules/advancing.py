"""The rules for the rest of a plan, with what has been done already counted."""

from collections.abc import Iterator
from typing import Any, NamedTuple

import numpy as np

from genetic import Ints
from problems.common.periods import Periods
from problems.common.rules.counters import NO_LIMIT, Counter
from problems.common.rules.rulebook import Rulebook


class _Rest(NamedTuple):
    """What is left of a run that has begun: its last period, counted from now, and its limits."""

    last: int
    least: int | None
    most: int | None


def advanced_rules(
    book: Rulebook, plan: Ints, now: int, periods: Periods
) -> Iterator[dict[str, Any]]:
    """Rows of rules for the `periods` that are left, which begin at the index `now`.

    A run that has begun becomes a rule of its own. A broken one asks for what can still be done.
    """
    of_rule: dict[int, list[Counter]] = {}
    for counter in book.counters:
        of_rule.setdefault(counter.rule, []).append(counter)
    for row, counters in of_rule.items():
        rule, whole = book.rules[row], counters[0]
        keys, open_ended = rule.model_dump(exclude_none=True), rule.to is None
        first, last = max(whole.first - now, 0), whole.last - now
        ends = {"from": periods.reference(first) if first else None}
        ends["to"] = None if open_ended or last < 0 else periods.reference(last)
        goes_on = whole.first >= now or bool(rule.every and last + 1 >= rule.every)
        if goes_on:
            yield keys | ends
        sharers: dict[_Rest, list[str]] = {}
        for counter in counters:
            for rest in _rests(counter, plan, now, goes_on):
                sharers.setdefault(rest, []).append(book.schedule.names[counter.things[0]])
        for rest, names in sharers.items():
            own = keys | {"from": None, "every": None, "at_least": rest.least, "at_most": rest.most}
            own["to"] = periods.reference(rest.last) if rule.every else ends["to"]
            yield own | ({book.schedule.thing: names} if len(names) < len(counters) else {})


def _rests(counter: Counter, plan: Ints, now: int, goes_on: bool) -> Iterator[_Rest]:
    """Those that say more than the others do, and than the rule itself if it `goes_on`."""
    done = np.take_along_axis(counter.matches, plan[counter.things, :now], axis=1).sum(axis=0)
    begun = [start for start in counter.starts if start < now < start + counter.length]
    lasts = [start + counter.length - 1 - now for start in begun]
    counts, able = [int(done[start:].sum()) for start in begun], int(counter.able.sum())
    needs = [
        min(counter.least - n, able * (last + 1)) for n, last in zip(counts, lasts, strict=True)
    ]
    rooms = [max(counter.most - count, 0) for count in counts]
    rooms.append(counter.most if goes_on else NO_LIMIT)
    for run, last in enumerate(lasts):
        least = needs[run] if needs[run] > max([0, *needs[:run]]) else None
        binds = counter.most < NO_LIMIT and rooms[run] < rooms[run + 1]
        if least or binds:
            yield _Rest(last, least, rooms[run] if binds else None)
