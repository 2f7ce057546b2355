"""The records of each component and failure mode."""

from collections.abc import Iterable, Iterator
from dataclasses import dataclass
from typing import Any, NamedTuple

import numpy as np

from genetic import Floats, InputError
from problems.lifetimes.fitting import Records, Repairs

_MOST_REPEATED = 1_000_000
"""Rows that the counts of repaired units may stand for, each of which is held by itself."""


class Group(NamedTuple):
    """What one lifetime is fitted to. A name is empty where the rows are not split by it."""

    component: str
    mode: str
    records: Records | Repairs

    @property
    def name(self) -> str:
        """Its component and its mode."""
        return ": ".join(filter(None, [self.component, self.mode]))


@dataclass
class Items:
    """A table's rows as columns. A row's mode is empty unless it failed."""

    time: Floats
    entry: Floats
    last_good: Floats
    count: Floats
    failed: np.ndarray
    components: list[str]
    modes: list[str] | None
    systems: list[str] | None


def rows_by_name(names: Iterable[Any]) -> dict[Any, list[int]]:
    """The indices of each name, in order of first appearance."""
    found: dict[Any, list[int]] = {}
    for index, name in enumerate(names):
        found.setdefault(name, []).append(index)
    return found


def groups_of(items: Items) -> Iterator[Group]:
    """For a mode, every other row of its component counts as a survivor."""
    modes = np.array(items.modes or [""] * len(items.time), object)
    for component, indices in rows_by_name(items.components).items():
        rows = np.array(indices)
        for mode in dict.fromkeys(filter(None, modes[rows])) or [""]:
            failed = items.failed[rows] & (modes[rows] == mode) & bool(mode or items.modes is None)
            if items.systems:
                yield Group(component, mode, _repairs(items, rows, failed))
            else:
                others = (each[rows] for each in (items.entry, items.count, items.last_good))
                yield Group(component, mode, Records(items.time[rows], failed, *others))


def _repairs(items: Items, rows: np.ndarray, failed: np.ndarray) -> Repairs:
    """A failure's count is of failures at that age. A survivor's is of units, which never failed."""
    assert items.systems
    _, units, sizes = np.unique(
        [items.systems[row] for row in rows], return_inverse=True, return_counts=True
    )
    counts, any_failure = items.count[rows], items.failed[rows]
    if (several := ~any_failure & (counts > 1) & (sizes[units] > 1)).any():
        cause = "should be 1 where a repaired unit's observation ends"
        raise InputError(cause, int(rows[several][0]), "count")
    if counts.sum() > _MOST_REPEATED:
        raise InputError(f"with --system, counts may add up to at most {_MOST_REPEATED:,}")
    copies = np.repeat(np.arange(len(rows)), np.maximum(counts, 1).astype(int))
    is_fleet = (~any_failure & (counts > 1))[copies]
    units = np.where(is_fleet, len(sizes) + np.arange(len(copies)), units[copies])
    time, entry = items.time[rows][copies], items.entry[rows][copies]
    try:
        whole = Repairs(units, time, (any_failure & (counts > 0))[copies], entry)
    except InputError as error:
        ((cause, (index, role)),) = error.faults
        raise InputError(cause, int(rows[copies[int(index)]]), role) from None
    return whole.counting((failed & (counts > 0))[copies])
