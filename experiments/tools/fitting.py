"""`fit`: lifetimes for groups of failure records, and their report."""

from collections.abc import Mapping, Sequence
from typing import Any

import numpy as np

from experiments.output.report import Report
from experiments.output.units import for_people, for_programs
from experiments.output.words import titled
from genetic import InputError, Plot, Series, Table
from operators.core.errors import unknown_name
from problems.lifetimes.fitting import FAMILIES, Fit, Records, fit

_FEW_FAILURES = 5
"""With fewer failures, a fit of two parameters is too uncertain to give without a warning."""
_MOST_PLOTS = 24
"""Each component has a plot, and each takes time to draw. The table has every component."""
_CURVE_POINTS = 200
"""Enough for a fitted survival curve to look smooth."""


def fit_groups(
    groups: Mapping[str, Records], families: Sequence[str], warnings: list[str]
) -> dict[str, list[Fit]]:
    """Each group's fits, the best first. What cannot be fitted is added to the warnings."""
    for family in families:
        if family not in FAMILIES:
            raise InputError(unknown_name("distribution", family, FAMILIES)).inside(
                "--distribution"
            )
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
    (_, family), *numbers = found.lifetime.model_dump().items()
    return (
        "{ "
        + ", ".join([f'distribution = "{family}"', *(f"{k} = {v:.7g}" for k, v in numbers)])
        + " }"
    )


def fit_report(
    title: str,
    groups: Mapping[str, Records],
    fits: Mapping[str, list[Fit]],
    unit: str,
    warnings: list[str],
) -> tuple[dict[str, Any], Report]:
    """The JSON document and the report. `unit` is that of the records' ages, if known."""
    units = {"age": unit, "scale": unit, "mean": unit, "mu": f"log {unit}"} if unit else {}
    entries: list[dict[str, Any]] = [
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
    columns = ["component", "distribution", "AIC", "parameter", "estimate", "95% low", "95% high"]
    start = int("" in fits)  # Records that name no component need no column for it.
    table = Table(
        title="Fits, the best first", columns=columns[start:], rows=[row[start:] for row in rows]
    )
    lines = [
        f"lifetime = {paste_line(own[0])}" + (f"  # {name}" if name else "")
        for name, own in fits.items()
    ]
    document = {"format": 1, "fits": entries, "warnings": warnings}
    return document | ({"units": {"time": unit}} if unit else {}), Report(
        title=f"{title}: lifetimes",
        answer="\n".join(["The best by AIC, to paste into an experiment file:", *lines]),
        warnings=warnings,
        charts=[
            _chart(name, groups[name], own, titled("age", units))
            for name, own in list(fits.items())[:_MOST_PLOTS]
        ],
        tables=[for_people(table, units)],
        data={"fits": for_programs(table, units)},
    )


def _chart(name: str, records: Records, fits: list[Fit], x_label: str) -> Plot:
    """With late entry, Kaplan-Meier estimates survival from the first entry on, so the fits do too."""
    start, end = records.entry.min(), records.time.max()
    times, survival = records.kaplan_meier()
    ages = np.linspace(start, end, _CURVE_POINTS)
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
        x_label=x_label,
        y_label="share surviving",
        series=series,
    )
