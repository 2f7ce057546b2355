"""What `fit` prints and writes."""

import math
from collections.abc import Sequence
from pathlib import PurePath
from typing import Any

from experiments.output.report import Report
from experiments.output.units import for_people, for_programs
from experiments.output.words import titled
from experiments.tools.fitting.charts import charts_of
from experiments.tools.fitting.ranking import Ranking
from experiments.tools.fitting.tables import fits_table, lifetime_tables, names_of
from problems.lifetimes import Fit, Repairs

_MOST_PLOTTED = 24
"""Groups whose plots are drawn, which takes time. The tables have every group."""


def paste_line(found: Fit) -> str:
    """The lifetime as an experiment file takes it."""
    (_, family), *numbers = found.lifetime.model_dump().items()
    keys = [f'distribution = "{family}"', *(f"{key} = {value:.7g}" for key, value in numbers)]
    return f"{{ {', '.join(keys)} }}"


def fit_document(rankings: Sequence[Ranking], unit: str, warnings: list[str]) -> dict[str, Any]:
    """As JSON holds it. `unit` is that of the records' ages, if known."""
    fits = [_entry(own, each.fit) for own in rankings for each in own.estimates]
    units = {"units": {"time": unit}} if unit else {}
    return {"format": 1, "fits": fits, "warnings": warnings, **units}


def _entry(ranking: Ranking, found: Fit) -> dict[str, Any]:
    def ends(interval: Sequence[float]) -> list[float | None]:
        return [end if math.isfinite(end) else None for end in interval]

    records = ranking.group.records
    return {
        **names_of(ranking),
        **found.lifetime.model_dump(),
        **({} if found.age_factor is None else {"age_factor": found.age_factor}),
        "b10": found.b10,
        "log_likelihood": found.log_likelihood,
        "aic": found.aic,
        "intervals": {key: ends(interval) for key, interval in found.intervals.items()},
        "b10_interval": ends(found.b10_interval or ()),
        "failures": records.failures,
        **({"systems": records.systems} if isinstance(records, Repairs) else {}),
        "toml": paste_line(found),
    }


def fit_report(source: str, rankings: Sequence[Ranking], unit: str, warnings: list[str]) -> Report:
    """Without its charts, which `add_charts` adds."""
    units = dict.fromkeys(["age", "scale", "mean", "b10"], unit) | {"mu": f"log {unit}"}
    table, units = fits_table(rankings), units if unit else {}
    lines = [
        f"lifetime = {paste_line(estimates[0].fit)}" + f"  # {group.name}" * bool(group.name)
        for group, estimates in rankings
    ]
    ranked = " The best by AIC:" * any(len(own.estimates) > 1 for own in rankings)
    return Report(
        title=f"{source}: lifetimes",
        answer="\n".join([f"lifetimes.csv is ready to be a table of components.{ranked}", *lines]),
        notes=[f"Plots are of the first {_MOST_PLOTTED} groups."] * (len(rankings) > _MOST_PLOTTED),
        warnings=warnings,
        tables=[for_people(table, units)],
        data={"fits": for_programs(table, units)}
        | lifetime_tables(rankings, PurePath(source).stem, unit),
    )


def add_charts(report: Report, rankings: Sequence[Ranking], unit: str) -> None:
    """Their bounds take longer than the fits."""
    for ranking in rankings[:_MOST_PLOTTED]:
        report.charts += charts_of(ranking, titled("age", {"age": unit}))
