"""The ages in a table of records: numbers in one unit, or the days between dates."""

from collections.abc import Mapping
from datetime import datetime, timedelta

import numpy as np

from experiments.reading.records.layout import AGES
from experiments.reading.tables import Rows
from experiments.reading.units.conversion import convert_rows
from experiments.reading.units.labels import label_of
from genetic import Floats, InputError
from operators.core.errors import shown

_DAY = timedelta(days=1)
_UNGIVEN = {"time": 0.0, "entry": 0.0, "last_good": np.nan, "count": 1.0}


def numbers_in(rows: Rows, keys: Mapping[str, str], role: str) -> Floats:
    """One role's numbers, with its default where there is none."""
    values = [row.get(keys.get(role, ""), _UNGIVEN[role]) for row in rows.values]
    for index, value in enumerate(values):
        if type(value) not in (int, float):
            raise InputError(f"should be a number (got {shown(value)})", index, role)
    return np.array(values, float)


def ages_in(
    rows: Rows, keys: Mapping[str, str], warnings: list[str]
) -> tuple[dict[str, Floats], str]:
    """Each role's ages, and their unit if it is known. A header such as "hours" is one."""
    unit = ""
    if any(column.labels for column in rows.columns):
        ages = {keys[role]: "time" for role in AGES if role in keys}
        converted = convert_rows(rows.values, ages, None, rows.source)
        rows.values, unit = converted.document, converted.units.get("time", "")
        warnings += converted.warnings
    elif len(keys["time"]) > 2 and (label := label_of(keys["time"])).is_known and not label.per:
        unit = label.unit.text if label.unit and label.unit.family == "time" else ""
    return {role: numbers_in(rows, keys, role) for role in AGES}, unit


def ages_from_dates(
    rows: Rows, keys: Mapping[str, str], as_of: datetime | None
) -> dict[str, Floats]:
    """Each role's days since the item was installed. One with no end is as old as it was `as_of`."""
    table = []
    for index, row in enumerate(rows.values):
        dates = {role: row[keys[role]] for role in ("installed", "ended") if keys[role] in row}
        for role, date in dates.items():
            if as_of and date.date() > as_of.date():
                raise InputError(f"{_day(date)} is after --as-of, {_day(as_of)}", index, role)
        start = dates["installed"]
        if not (end := dates.get("ended") or (as_of and max(as_of, start))):
            cause = "is empty, so the item was still working; give the records' date with --as-of"
            raise InputError(cause, index, "ended")
        if end < start:
            cause = f"{_day(end)} is before it was installed, on {_day(start)}"
            raise InputError(cause, index, "ended")
        entry, good = (row.get(keys.get(role, "")) for role in ("entry", "last_good"))
        ends = end, max(entry or start, start), good
        table.append([(date - start) / _DAY if date else np.nan for date in ends])
    return dict(zip(AGES, np.array(table).T, strict=True))


def _day(date: datetime) -> str:
    return date.date().isoformat()
