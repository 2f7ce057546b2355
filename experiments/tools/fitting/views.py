"""Fits as a notebook shows them."""

from collections.abc import Sequence
from functools import partial
from itertools import islice

from experiments.notebook.view import Drawing, View
from experiments.output.report import Report
from experiments.output.units import for_people
from experiments.output.words import brief, cell, titled
from experiments.reading.records import Group
from experiments.tools.fitting.charts import charts_of
from experiments.tools.fitting.ranking import Ranking, doubts_of
from experiments.tools.fitting.tables import FIGURE_COLUMNS, figures_of, names_of
from genetic import Table
from genetic.contract.charts import Chart
from problems.lifetimes import Fit, Repairs
from problems.lifetimes.fitting import Estimate

_KEYS = ("component", "mode", "failures", "distribution", "shape", "scale", "mean", "mu", "sigma")
"""In this order, whichever family comes first."""


def drawings_of(rankings: Sequence[Ranking], unit: str) -> list[tuple[str, Drawing]]:
    """A plot's bounds take longer than its fit, so each waits until it is asked for."""
    return [
        (title, partial(_chart, ranking, titled("age", {"age": unit}), place))
        for ranking in rankings
        for place, title in enumerate(_titles(ranking))
    ]


def _titles(ranking: Ranking) -> list[str]:
    """In the order of `charts_of`. They leave out the paper, so that a name outlasts new records."""
    is_repaired = isinstance(ranking.group.records, Repairs)
    kinds = ["failures"] if is_repaired else ["probability plot", "survival"]
    return [kind + f" of {ranking.group.name}" * bool(ranking.group.name) for kind in kinds]


def _chart(ranking: Ranking, x_label: str, place: int) -> Chart:
    return next(islice(charts_of(ranking, x_label), place, None))


def best_fits(rankings: Sequence[Ranking], unit: str) -> Table:
    """A row for each group."""
    rows = []
    for ranking in rankings:
        found = ranking.estimates[0].fit
        low, high = found.b10_interval or (None, None)
        figures = {"age_factor": found.age_factor, "b10": found.b10}
        rows.append(
            names_of(ranking)
            | {"failures": ranking.group.records.failures}
            | found.lifetime.model_dump()
            | figures
            | {"b10, 95% low": low, "b10, 95% high": high}
        )
    rows = [dict.fromkeys([*_KEYS, "age_factor"]) | row for row in rows]
    units = dict.fromkeys(["scale", "mean", "b10"], unit) | {"mu": f"log {unit}"}
    return for_people(Table.of("Best fits", rows), units if unit else {})


def view_of(found: Fit, estimate: Estimate | None) -> View:
    """What `problems.lifetimes.Fit` loads by name. One that was made by hand has no records to plot."""
    rows = [[key, value, *interval] for key, value, interval in figures_of(found)]
    table = Table(title="Estimates", columns=FIGURE_COLUMNS, rows=rows)
    rankings = [Ranking(Group("", "", estimate.records), [estimate])] if estimate else []
    report = Report(
        title=f"AIC {cell(found.aic)}",
        answer=brief(found.lifetime.model_dump()).removeprefix("distribution "),
        warnings=[text for ranking in rankings for text in doubts_of(ranking)],
        data={"fits": table},
    )
    return View(report, "fits", [table], drawings_of(rankings, ""))
