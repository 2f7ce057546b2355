"""From a file of failure records to the groups that are fitted."""

from collections.abc import Mapping
from pathlib import Path
from typing import NamedTuple

import numpy as np

from experiments.reading.records.ages import ages_from_dates, ages_in, numbers_in
from experiments.reading.records.doubts import check_no_state_is_unread, doubts
from experiments.reading.records.groups import Group, Items, groups_of
from experiments.reading.records.layout import Layout
from experiments.reading.records.states import WORKING, failures_in, word_in
from experiments.reading.tables import Column, Rows, read_frame, read_table
from experiments.reading.tables.cells import is_empty
from experiments.reading.tables.names import Names
from experiments.reading.text.spelling import listed
from genetic import Floats, InputError
from operators.core.errors import Fault, shown
from operators.core.frames import DataFrame, is_frame
from problems.lifetimes.fitting.records import checked_columns

_FAILED_AT_0 = "should be above 0"


class Log(NamedTuple):
    """A file's groups in order of first appearance, the unit of their ages, and what to warn of."""

    groups: list[Group]
    unit: str
    warnings: list[str]


def read_records(table: Path | DataFrame, layout: Layout) -> Log:
    """Raises `InputError` for a table that could be read in two ways."""
    as_of, columns = layout.date, layout.columns()
    rows = read_frame(table, columns, "records") if is_frame(table) else read_table(table, columns)
    keys, warnings = layout.found_in(rows), list[str]()
    try:
        if layout.installed:
            ages, unit = ages_from_dates(rows, keys, as_of), "days"
        else:
            ages, unit = ages_in(rows, keys, warnings)
        modes = _modes(rows, keys)
        ended = _ended(rows, keys, ages)
        failed = np.array(_failed(rows, keys, modes, ended), bool)
        count = numbers_in(rows, keys, "count")
        checked_columns(ages["time"], failed, ages["entry"], count, ages["last_good"])
        items = Items(
            **ages,
            count=count,
            failed=failed,
            components=_texts(rows, keys, "component"),
            modes=modes and [mode * bool(own) for mode, own in zip(modes, failed, strict=True)],
            systems=_systems(rows, keys) if layout.system else None,
        )
        rows.notes += doubts(items, rows, keys)
        return Log(list(groups_of(items)), unit, rows.warnings + warnings)
    except InputError as error:
        raise rows.locate([_in_its_column(fault, keys) for fault in error.faults]) from None


def _in_its_column(fault: Fault, keys: Mapping[str, str]) -> Fault:
    """With the user's header in place of a role."""
    if len(fault.place) < 2:
        return fault
    cause, (index, role) = fault
    if role == "time" and "ended" in keys:
        role = "ended"
        if cause.startswith(_FAILED_AT_0):
            cause = "is when it was installed, but a failure needs an age above 0; add its hour"
    elif "ended" in keys and role in ("entry", "last_good"):
        cause = "should be from the day on which it was installed to that on which it ended"
    return Fault(cause, (index, keys.get(str(role), role)))


def _texts(rows: Rows, keys: Mapping[str, str], role: str) -> list[str]:
    key = keys.get(role, "")
    return [row.get(key, "") for row in rows.values]


def _modes(rows: Rows, keys: Mapping[str, str]) -> list[str] | None:
    """Each row's mode, which is empty where its cell says that there was none."""
    if "mode" not in keys:
        return None
    column = Column(keys["mode"], "text", groups=True)
    names, cells = Names(column), _texts(rows, keys, "mode")
    survivors = WORKING if keys.keys() & {"event", "censored"} else WORKING | {"0"}
    is_none = {cell: is_empty(cell, column) or word_in(cell) in survivors for cell in set(cells)}
    modes = ["" if is_none[cell] else names.value(cell) for cell in cells]
    rows.notes += names.warnings()
    if words := [shown(cell) for cell in dict.fromkeys(cells) if cell and is_none[cell]]:
        rows.notes.append(f"under {keys['mode']!r}, no mode is meant by {listed(words)}")
    return modes


def _systems(rows: Rows, keys: Mapping[str, str]) -> list[str]:
    """With dates, a unit's age counts from one of them."""
    names, starts = _texts(rows, keys, "system"), dict[tuple[str, str], object]()
    units = zip(_texts(rows, keys, "component"), names, strict=True)
    for index, (unit, start) in enumerate(zip(units, _texts(rows, keys, "installed"), strict=True)):
        if starts.setdefault(unit, start) != start:
            cause = f"differs from that of {shown(unit[1])} above; give the day on which it was new"
            raise InputError(cause, index, "installed")
    return names


def _ended(rows: Rows, keys: Mapping[str, str], ages: dict[str, Floats]) -> list[bool] | None:
    """Which rows have an end, if some may lack one. With no time, a row gets its last good age."""
    ended = [keys.get("ended", keys.get("time")) in row for row in rows.values]
    if "ended" in keys:
        return ended
    ages["time"] = np.where(ended, ages["time"], ages["last_good"])
    if np.isnan(ages["time"]).any():
        raise InputError(
            "is empty, as is the last good age", int(np.isnan(ages["time"]).argmax()), "time"
        )
    return None if all(ended) else ended


def _failed(
    rows: Rows, keys: Mapping[str, str], modes: list[str] | None, ended: list[bool] | None
) -> list[bool]:
    """By a column of states, or else by whether a row has a mode, or else an end."""
    notes = rows.notes
    headers = {each.column.name: each.header for each in rows.columns}
    said = {
        role: failures_in(_texts(rows, keys, role), role, headers[keys[role]], notes)
        for role in ("event", "censored")
        if role in keys
    }
    if not said:
        check_no_state_is_unread(rows)
        if modes:
            said["mode"] = [bool(mode) for mode in modes]
        elif ended:
            if "ended" in keys:
                notes.append(
                    "there is no event column, so every end counts as a failure; see --event"
                )
            return ended
        else:
            notes.append("there is no event column, so every row counts as a failure; see --event")
            return [True] * len(rows.values)
    (role, failed), *others = said.items()
    for index, own in enumerate(failed):
        if own is None and (not ended or ended[index]):
            raise InputError("is empty, but should say whether the item failed", index, role)
        if own and ended and not ended[index]:
            raise InputError("is empty, but the row is a failure", index, "time")
        if others and others[0][1][index] != own:
            cause = f"disagrees with {headers[keys[role]]!r}; name one, with --event or --censored"
            raise InputError(cause, index, "censored")
    return list(map(bool, failed))
