"""`fit`: from a table of failure records to lifetimes, and their report."""

from collections.abc import Mapping, Sequence
from pathlib import Path
from typing import Any

import numpy as np

from experiments.output.report import Report
from experiments.reading.tables import Column, read_table
from experiments.reading.tables.columns import folded
from genetic import InputError, Plot, Series, Table
from operators.errors import shown, unknown
from problems.lifetimes.fitting import FAMILIES, Fit, Records, fit

_FAILED = {
    "1",
    "true",
    "yes",
    "y",
    "f",
    "failed",
    "fail",
    "failure",
    "dead",
    "event",
    "falha",
    "sim",
}
_WORKING = {
    "0",
    "false",
    "no",
    "n",
    "c",
    "s",
    "censored",
    "rightcensored",
    "right",
    "suspended",
    "suspension",
    "survived",
    "working",
    "running",
    "censurado",
    "nao",
}
_FEW_FAILURES = 5
_MOST_PLOTS = 24


def read_records(
    path: Path, names: Mapping[str, str | None]
) -> tuple[dict[str, Records], list[str]]:
    """The records by component, and what to warn of. `names` are the headers given for each role."""
    headers = {role: name or role for role, name in names.items() if name or role != "component"}
    if len(set(map(folded, headers.values()))) < len(headers):
        raise InputError("one column is named for two purposes")
    columns = [
        Column(
            header,
            "text" if role in ("event", "component") else "number",
            role == "time" or bool(names[role]),
        )
        for role, header in headers.items()
    ]
    rows = read_table(path, columns)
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
        ((cause, (index_, role)),) = error.faults
        raise rows.locate(InputError(cause, index_, headers[str(role)]).faults) from None
    warnings = (
        []
        if has_events
        else ["there is no event column, so every row counts as a failure; name one with --event"]
    )
    return {name: Records(*table[indices].T) for name, indices in groups.items()}, warnings


def _record(
    row: Mapping[str, Any], index: int, headers: Mapping[str, str], has_events: bool
) -> list[float]:
    event = str(row.get(headers["event"], "" if has_events else "1"))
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


def fit_groups(
    groups: Mapping[str, Records], families: Sequence[str], warnings: list[str]
) -> dict[str, list[Fit]]:
    """Each group's fits, the best first. What cannot be fitted is added to the warnings."""
    for family in families:
        if family not in FAMILIES:
            raise InputError(unknown("distribution", family, FAMILIES)).inside("--distribution")
    fits: dict[str, list[Fit]] = {}
    causes = []
    for name, records in groups.items():
        prefix = f"{name}: " if name else ""
        for family in families:
            try:
                found = fit(records, family)
                fits[name] = sorted([*fits.get(name, []), found], key=lambda each: each.aic)
            except InputError as error:
                causes.append(f"{prefix}{error}")
        if name in fits and records.failures < _FEW_FAILURES:
            causes.append(
                f"{prefix}too few failures ({records.failures}) for reliable estimates or a ranking"
            )
    if not fits:
        raise InputError("; ".join(dict.fromkeys(causes)))
    warnings += dict.fromkeys(causes)
    return fits


def paste_line(found: Fit) -> str:
    """The lifetime as an experiment file takes it."""
    family, *numbers = found.lifetime.model_dump().items()
    return (
        "{ "
        + ", ".join([f'distribution = "{family[1]}"', *(f"{k} = {v:.7g}" for k, v in numbers)])
        + " }"
    )


def fit_report(
    title: str, groups: Mapping[str, Records], fits: Mapping[str, list[Fit]], warnings: list[str]
) -> tuple[dict[str, Any], Report]:
    """The JSON document and the report."""
    entries = [
        ({"component": name} if name else {})
        | each.lifetime.model_dump()
        | {
            "log_likelihood": each.log_likelihood,
            "aic": each.aic,
            "intervals": each.intervals,
            "failures": groups[name].failures,
            "toml": paste_line(each),
        }
        for name, own in fits.items()
        for each in own
    ]
    rows = [
        [entry.get("component"), entry["distribution"], entry["aic"], key, entry[key], *interval]
        for entry in entries
        for key, interval in entry["intervals"].items()
    ]
    columns, start = (
        ["component", "distribution", "AIC", "parameter", "estimate", "95% low", "95% high"],
        int("" in fits),
    )
    table = Table(
        title="Fits, the best first", columns=columns[start:], rows=[row[start:] for row in rows]
    )
    lines = [
        f"lifetime = {paste_line(own[0])}" + f"  # {name}" * bool(name)
        for name, own in fits.items()
    ]
    return {"format": 1, "fits": entries, "warnings": warnings}, Report(
        title=f"{title}: lifetimes",
        answer="\n".join(["The best by AIC, to paste into an experiment file:", *lines]),
        warnings=warnings,
        charts=[_chart(name, groups[name], own) for name, own in list(fits.items())[:_MOST_PLOTS]],
        tables=[table],
        data={"fits": table},
    )


def _chart(name: str, records: Records, fits: list[Fit]) -> Plot:
    """With late entry, Kaplan-Meier estimates survival from the first entry on, so the fits do too."""
    start, end = records.entry.min(), records.time.max()
    times, survival = records.kaplan_meier()
    ages = np.linspace(start, end, 200)
    series = [
        Series(
            label="Kaplan-Meier",
            x=[start, *times, end],
            y=[1, *survival, survival[-1]],
            style="steps",
        )
    ]
    for each in fits:
        family = each.lifetime.model_dump()["distribution"]
        series.append(
            Series(
                label=family, x=ages, y=np.exp(-each.lifetime.hazard_growth(start, ages - start))
            )
        )
    return Plot(
        title=f"Survival of {name}" if name else "Survival",
        x_label="age",
        y_label="share surviving",
        series=series,
    )
