"""The fits as tables: for people, and as the components of an experiment."""

from collections.abc import Iterator, Sequence
from typing import Any

from experiments.tools.fitting.ranking import Ranking
from genetic import Table
from problems.lifetimes import Distribution, Fit

FIGURE_COLUMNS = ["parameter", "estimate", "95% low", "95% high"]
_UNNAMED = "unnamed"
"""The component of rows that name none, beside others that do."""


def names_of(ranking: Ranking) -> dict[str, str]:
    """Its `component` and its `mode`, where it has them."""
    names = {"component": ranking.group.component, "mode": ranking.group.mode}
    return {key: name for key, name in names.items() if name}


def figures_of(found: Fit) -> Iterator[tuple[str, float, Sequence[float | None]]]:
    """The name, the estimate and the interval of each."""
    _, *numbers = found.lifetime.model_dump().items()
    for key, value in [*numbers, ("age_factor", found.age_factor)]:
        if value is not None:
            yield key, value, found.intervals.get(key, (None, None))
    yield "b10", found.b10, found.b10_interval or (None, None)


def fits_table(rankings: Sequence[Ranking]) -> Table:
    """A row for each figure of each fit."""
    keys = [key for key in ("component", "mode") if any(key in names_of(own) for own in rankings)]
    rows = [
        [*map(names_of(ranking).get, keys), each.name, each.fit.aic, key, value, *interval]
        for ranking in rankings
        for each in ranking.estimates
        for key, value, interval in figures_of(each.fit)
    ]
    columns = [*keys, "distribution", "AIC", *FIGURE_COLUMNS]
    return Table(title="Fits, the best first", columns=columns, rows=rows)


def lifetime_tables(rankings: Sequence[Ranking], stem: str, unit: str) -> dict[str, Table]:
    """The best fits, and the same at each end of B10's interval, by the stem of their file.

    Modes are components in series, so each has a row. An open end keeps the estimate.
    """
    fallback = _UNNAMED if len(rankings) > 1 else stem
    names = [own.group.name or fallback for own in rankings]
    best = [own.estimates[0] for own in rankings]
    versions = {
        "lifetimes": [each.fit.lifetime for each in best],
        "lifetimes-low": [each.lifetime_at_end(False) or each.fit.lifetime for each in best],
        "lifetimes-high": [each.lifetime_at_end(True) or each.fit.lifetime for each in best],
    }
    return {
        name: Table.of("", [_row(*pair, unit) for pair in zip(names, lives, strict=True)])
        for name, lives in versions.items()
    }


def _row(name: str, life: Distribution, unit: str) -> dict[str, Any]:
    return {"name": name} | {
        f"{key} ({unit})" if unit and key in ("scale", "mean", "mu") else key: value
        for key, value in life.model_dump().items()
    }
