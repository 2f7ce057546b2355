"""Tables of failure records."""

from collections.abc import Mapping
from pathlib import Path
from typing import Any

import numpy as np

from experiments.reading.schemas import Key
from experiments.reading.tables import Column, read_table
from experiments.reading.text.spelling import folded, word_set
from experiments.reading.units.conversion import Origin, convert
from genetic import InputError
from operators.core.errors import shown
from problems.lifetimes.fitting import Records

_AGES = ("time", "entry")
_FAILED = word_set("1 true yes y f failed fail failure dead event falha sim")
_WORKING = word_set(
    "0 false no n c s censored rightcensored right suspended suspension survived working running "
    "censurado nao"
)


def read_records(
    path: Path, names: Mapping[str, str | None]
) -> tuple[dict[str, Records], str, list[str]]:
    """The records by component, their unit of time, and what to warn of.

    `names` are the headers given for each role.
    """
    headers = {role: name or role for role, name in names.items() if name or role != "component"}
    if len(set(map(folded, headers.values()))) < len(headers):
        raise InputError("one column is named for two purposes")
    columns = [
        Column(
            header,
            "text" if role in ("event", "component") else "number",
            role == "time" or bool(names[role]),
            measure="time" * (role in _AGES),
            groups=role == "component",
        )
        for role, header in headers.items()
    ]
    rows = read_table(path, columns)
    ages = {headers[role]: {"x-measure": "time"} for role in _AGES}
    schema = Key([{"additionalProperties": {"items": {"properties": ages}}}], {})
    converted = convert(
        {"rows": rows.values}, schema, None, lambda at: Origin(str(at[2]), rows.source)
    )
    rows.values = converted.document["rows"]
    has_events = any(headers["event"] in row for row in rows.values)
    groups: dict[str, list[int]] = {}
    for index, row in enumerate(rows.values):
        groups.setdefault(row.get(headers.get("component", ""), ""), []).append(index)
    try:
        table = np.array(
            [_record(row, index, headers, has_events) for index, row in enumerate(rows.values)]
        )
        Records(*table.T)
    except InputError as error:
        ((cause, (row_index, role)),) = error.faults
        raise rows.locate(InputError(cause, row_index, headers[str(role)]).faults) from None
    warnings = rows.warnings + converted.warnings
    if not has_events:
        warnings.append("there is no event column, so every row counts as a failure; see --event")
    records = {name: Records(*table[indices].T) for name, indices in groups.items()}
    return records, converted.units.get("time", ""), warnings


def _record(
    row: Mapping[str, Any], index: int, headers: Mapping[str, str], has_events: bool
) -> list[float]:
    """One row's time, event, entry age and count, in the order that `Records` takes them."""
    event = str(row.get(headers["event"], "" if has_events else "1"))
    # A spreadsheet may write 1 as 1.0. Folding drops signs and points, so -1 and .1 need refusing.
    word = event[0] if event[1:] in (".0", ",0", ".00", ",00") else folded(event)
    if word not in _FAILED | _WORKING or event[0] in "-.,":
        raise InputError(
            f"should be 1 or 0, or failed or censored (got {shown(event)})", index, "event"
        )
    numbers = {
        role: row.get(headers[role], default)
        for role, default in (("time", 0), ("entry", 0), ("count", 1))
    }
    for role, number in numbers.items():
        if type(number) not in (int, float):
            raise InputError(f"should be a number (got {shown(number)})", index, role)
    return [numbers["time"], word in _FAILED, numbers["entry"], numbers["count"]]
