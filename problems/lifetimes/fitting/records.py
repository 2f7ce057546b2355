"""The lives of separate items."""

from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from genetic import Floats, InputError

_SHORTEST, _LONGEST = 1e-100, 1e100
"""Times in records. Between these, their ratios and their sums stay finite."""
_MOST_ITEMS = 1e15
"""In one row. A float holds every whole number up to this."""
_MOST_ROUNDS, _SETTLED = 2000, 1e-7
"""Turnbull's estimate is repeated until no survival changes by more than the second."""


def checked_columns(
    time: ArrayLike, failed: ArrayLike, entry: ArrayLike, count: ArrayLike, last_good: ArrayLike
) -> Floats:
    """The columns as the rows of one array. A fault's place is a row's index and a column."""
    table = np.array([np.ravel(each) for each in _alike(time, failed, entry, count, last_good)])
    ages, events, entries, counts, goods = table
    for column, wrong, cause in (
        ("time", ~((ages >= 0) & (ages < _LONGEST)), "should be a finite number, 0 or more"),
        ("event", (events != 0) & (events != 1), "should be 1 for a failure, and otherwise 0"),
        ("entry", ~((entries >= 0) & (entries <= ages)), "should be from 0 to the row's time"),
        ("time", (events == 1) & (ages < _SHORTEST), "should be above 0 for a failure"),
        ("last_good", (goods < 0) | (goods > ages), "should be from 0 to the row's time"),
        (
            "count",
            ~((counts >= 0) & (counts < _MOST_ITEMS)) | (counts != np.floor(counts)),
            "should be a whole number, 0 or more",
        ),
    ):
        if wrong.any():
            raise InputError(cause, int(wrong.argmax()), column)
    return table


def _alike(*columns: ArrayLike) -> tuple[Floats, ...]:
    try:
        return np.broadcast_arrays(*(np.asarray(column, float) for column in columns))
    except (TypeError, ValueError):
        raise InputError("the columns should hold numbers, and be equally long") from None


class Records:
    """Items that failed at `time`, or were still working then, and were watched from age `entry`.

    A failure with a `last_good` age, other than None or NaN, came between that and its `time`.
    """

    def __init__(
        self,
        time: ArrayLike,
        failed: ArrayLike = True,
        entry: ArrayLike = 0,
        count: ArrayLike = 1,
        last_good: ArrayLike = np.nan,
    ) -> None:
        ages, events, entries, counts, goods = checked_columns(
            time, failed, entry, count, last_good
        )
        goods = np.where(np.isnan(goods) | (events == 0), ages, np.maximum(goods, entries))
        # Rows that differ only in their count become one.
        rows, counts = np.array([ages, events, entries, goods])[:, counts > 0], counts[counts > 0]
        order = np.lexsort(rows[::-1])
        is_new = (np.diff(rows[:, order], prepend=np.nan) != 0).any(axis=0)
        self.time, events, self.entry, self.last_good = rows[:, order[is_new]]
        self.failed = events == 1
        self.count = np.bincount(is_new.cumsum() - 1, counts[order])
        self.failures = int(self.count[self.failed].sum())
        self.inexact = self.last_good < self.time
        """Which rows are failures between two ages."""

    def kaplan_meier(self) -> tuple[Any, Any]:
        """The failure times, and the estimated survival after each.

        With failures between two ages, it is the estimate of Turnbull (1976).
        """
        times, deaths, at_risk = self.life_table()
        return times, np.cumprod(1 - deaths / at_risk)

    def life_table(self) -> tuple[Floats, Floats, Floats]:
        """The failure times, and at each the items that failed and those that could have."""
        times, last = np.unique(self.time[self.failed], return_inverse=True)

        def before(ages: Floats, counts: Any) -> Floats:
            places = np.searchsorted(times, ages, side="right")
            return np.bincount(places, counts, len(times) + 1).cumsum()[:-1]

        watched = before(self.entry, self.count) - before(
            self.time, np.where(self.failed, 0.0, self.count)
        )
        counts = self.count[self.failed]
        first = np.minimum(np.searchsorted(times, self.last_good[self.failed], side="right"), last)
        deaths, at_risk = _shared_out(first, last, counts, watched)
        return times, deaths, at_risk


def _shared_out(first: Any, last: Any, counts: Floats, watched: Floats) -> tuple[Floats, Floats]:
    """Share each row's failures among its times, from `first` to `last`, as their chances are."""

    def at_risk(deaths: Floats) -> Floats:
        return np.asarray(np.maximum(watched - deaths.cumsum() + deaths, deaths))

    size, spread = len(watched), first < last
    known = deaths = np.bincount(last[~spread], counts[~spread], size).astype(float)
    first, after, counts = first[spread], last[spread] + 1, counts[spread]
    survival = np.linspace(1, 0, size + 1)
    for _ in range(_MOST_ROUNDS * bool(spread.any())):
        weights = counts / np.maximum(survival[first] - survival[after], _SETTLED**2)
        open_ = np.bincount(first, weights, size + 1) - np.bincount(after, weights, size + 1)
        deaths = known + np.maximum(-np.diff(survival) * open_.cumsum()[:-1], _SETTLED**2)
        survival, earlier = np.append(1, np.cumprod(1 - deaths / at_risk(deaths))), survival
        if abs(survival - earlier).max() < _SETTLED:
            break
    return deaths, at_risk(deaths)
