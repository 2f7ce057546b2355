"""A group's fits beside its records."""

from collections.abc import Iterator
from typing import Any

import numpy as np

from experiments.output.charts.types import ProbabilityPlot
from experiments.tools.fitting.ranking import Ranking
from genetic import Floats, Plot, Series
from genetic.contract.charts import Chart
from problems.lifetimes.fitting import Estimate, Records, Repairs

_CURVE_POINTS = 200
"""Enough for a fitted curve to look smooth."""
_MOST_POINTS = 400
"""Of the records. More would overlap, and only make the file large."""
_BOUND_LEVELS, _FEWEST_BOUND_LEVELS, _MANY_FAILURES = 9, 3, 2000
"""Heights at which bounds are found. With many failures they are hyperbolas, which three settle."""
_MARGIN = 2.5
"""The factor by which the plot's cumulative hazards reach beyond those of the records."""
_AT_LEAST = 0.05, 1.5
"""Cumulative hazards that it always spans, so that B10 and the characteristic life can be read."""
_OFF_THE_PLOT = 20
"""An open bound is drawn so far from the curve, in the logarithm of the age."""
_BENARD = 0.3, 0.4
"""A median rank is about (rank - 0.3) / (items + 0.4)."""


def charts_of(ranking: Ranking, x_label: str) -> Iterator[Chart]:
    """A probability plot and the survival, or for repaired units their failures as they add up."""
    records, best = ranking.group.records, ranking.estimates[0]
    lives = best.region.best.records
    named = f" of {ranking.group.name}" * bool(ranking.group.name)
    paper = "lognormal" if best.name == "lognormal" else "weibull"
    if isinstance(records, Repairs):
        ages, failures, units = lives.life_table()
        x_label = "virtual " * (best.fit.age_factor is not None) + x_label
        start = best.fit.lifetime.cumulative_hazard(lives.entry.min())
        points = ages, start + np.cumsum(failures / units)
        title, paper, y_label = f"Failures{named}", "counts", "mean failures of a unit so far"
    else:
        points = _plotting_positions(lives, best)
        title, y_label = f"{paper.capitalize()} probability plot{named}", "failed (%)"
    yield _on_paper(ranking, *points, title=title, paper=paper, x_label=x_label, y_label=y_label)
    if not isinstance(records, Repairs):
        yield _survival(ranking, lives, f"Survival{named}", x_label)


def _plotting_positions(records: Records, best: Estimate) -> tuple[Floats, Floats]:
    """The failures' ages, and their cumulative hazards by adjusted ranks (Johnson, 1964).

    The records say nothing of ages before their first entry, so the fit stands in for those.
    """
    ages, deaths, at_risk = records.life_table()
    if records.inexact.any():
        failed = 1 - np.cumprod(1 - deaths / at_risk)
        seen = (failed > 1 / records.count.sum() / _MARGIN) & (deaths < at_risk)
        ages, failed = ages[seen], failed[seen]
    else:
        failed = 1 - np.cumprod(1 - deaths / (at_risk + 1))
    if not (records.inexact.any() or records.entry.any()):
        items = records.count.sum()
        failed = ((items + 1) * failed - _BENARD[0]) / (items + _BENARD[1])
    seen = failed < 1 - 1 / (records.count.sum() + 1) / _MARGIN
    before = best.fit.lifetime.cumulative_hazard(records.entry.min())
    return ages[seen], before - np.log1p(-failed[seen])


def _thinned(count: int) -> Any:
    """Indices that keep both tails, where points lie furthest apart."""
    if count <= _MOST_POINTS:
        return np.arange(count)
    tail = np.geomspace(1, count, _MOST_POINTS // 3).astype(int) - 1
    even = np.linspace(0, count - 1, _MOST_POINTS // 3).astype(int)
    return np.unique(np.concatenate([tail, even, count - 1 - tail]))


def _on_paper(ranking: Ranking, ages: Floats, hazards: Floats, **labels: Any) -> ProbabilityPlot:
    best, shown = ranking.estimates[0], _thinned(len(ages))
    least = min(hazards.min(initial=1) / _MARGIN, _AT_LEAST[0])
    most = max(hazards.max(initial=1) * np.sqrt(_MARGIN), _AT_LEAST[1])
    span = [best.fit.lifetime.age_at_hazard(hazard) for hazard in (least, most)]
    reach = np.geomspace(ages.min(initial=span[0]), ages.max(initial=span[1]), _CURVE_POINTS)
    curves = [
        Series(label=each.name, x=reach, y=each.fit.lifetime.cumulative_hazard(reach))
        for each in ranking.estimates
    ]
    curve = np.array(curves[0].y)
    inside = (curve >= least / _MARGIN) & (curve <= most * _MARGIN)
    return ProbabilityPlot(
        **labels,
        points=Series(label="records", x=ages[shown], y=hazards[shown]),
        curves=curves,
        bounds=_bounds(best, reach[inside], curve[inside]),
        span=[least, most],
    )


def _bounds(best: Estimate, ages: Floats, hazards: Floats) -> Any:
    """The hazards, and the least and the greatest age at which each may be reached."""
    from scipy.interpolate import make_interp_spline

    many = best.region.best.records.failures > _MANY_FAILURES
    places = np.linspace(0, len(ages) - 1, _FEWEST_BOUND_LEVELS if many else _BOUND_LEVELS)
    known = np.unique(places.round().astype(int))
    if len(known) < _FEWEST_BOUND_LEVELS:
        return [[], [], []]
    with np.errstate(divide="ignore"):
        ends = np.log([best.ages_at(hazard) for hazard in hazards[known]])
    widths = np.minimum(abs(ends - np.log(ages[known])[:, None]), _OFF_THE_PLOT)
    degree = 2 if widths.max() < _OFF_THE_PLOT else 1
    squares = make_interp_spline(known, widths**2, degree)(np.arange(len(ages)))
    below, above = np.sqrt(np.maximum(squares, widths.min(axis=0) ** 2 / 4)).T
    return [hazards, ages * np.exp(-below), ages * np.exp(above)]


def _survival(ranking: Ranking, records: Records, title: str, x_label: str) -> Plot:
    """With late entry, Kaplan-Meier estimates survival from the first entry on, so the fits do too."""
    start, end = records.entry.min(), records.time.max()
    times, survival = records.kaplan_meier()
    ages, shown = np.linspace(start, end, _CURVE_POINTS), _thinned(len(times))
    seen = Series(
        label="Turnbull" if records.inexact.any() else "Kaplan-Meier",
        x=[start, *times[shown], end],
        y=[1, *survival[shown], survival[-1]],
        style="steps",
    )
    curves = [
        Series(
            label=own.name, x=ages, y=np.exp(-own.fit.lifetime.hazard_growth(start, ages - start))
        )
        for own in ranking.estimates
    ]
    return Plot(title=title, x_label=x_label, y_label="share surviving", series=[*curves, seen])
