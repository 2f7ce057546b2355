"""The charts of a tuning."""

from collections.abc import Mapping, Sequence
from typing import Any

import numpy as np

from experiments.output.charts.types import Bars, Boxes
from experiments.output.words import titled
from experiments.studies.compare.standings import Standings
from experiments.studies.tune.importance import Evidence
from genetic import Plot, Series
from genetic.contract.charts import Chart

_MOST_SHOWN = 4
"""Settings that get a chart of their own, the weightiest first."""


def importance_chart(importance: Sequence[Mapping[str, Any]]) -> Bars:
    """Every setting's share."""
    return Bars(
        title="Which settings mattered",
        x_label="% of the variance of the candidates' ranks; grey could be chance",
        rows=[each["setting"] for each in importance],
        values=[100 * each["share"] for each in importance],
        faint=[not each["mattered"] for each in importance],
    )


def setting_charts(
    settings: Sequence[Mapping[str, Any]], evidence: Evidence, race: Sequence[Standings]
) -> list[Chart]:
    """The results against each setting that mattered. Ranks stand in where some have no common scale."""
    results: Sequence[Any] = evidence.ranks.tolist()
    axis = "rank among the candidates, from 0 (best) to 1"
    if len(race) == 1 and None not in evidence.scores:
        results, axis = evidence.scores, titled(race[0].measure, race[0].problem["units"])
    charts = []
    for setting in [each for each in settings if each["mattered"]][:_MOST_SHOWN]:
        key = setting["setting"]
        pairs = [(v[key], y) for v, y in zip(evidence.values, results, strict=True) if key in v]
        charts.append((_by_option if "options" in setting else _by_number)(setting, pairs, axis))
    return charts


def _by_option(setting: Mapping[str, Any], pairs: Sequence[tuple[Any, float]], axis: str) -> Chart:
    values = {option: [y for x, y in pairs if x == option] for option in setting["options"]}
    tried = {option: own for option, own in values.items() if own}
    title = f"Candidates by {setting['setting']}"
    return Boxes(title=title, x_label=axis, rows=list(tried), values=list(tried.values()))


def _by_number(setting: Mapping[str, Any], pairs: Sequence[tuple[Any, float]], axis: str) -> Chart:
    x, y = zip(*pairs, strict=True)
    return Plot(
        title=f"Candidates by {setting['setting']}",
        x_label=setting["setting"],
        y_label=axis,
        series=[Series(x=x, y=y, style="points")],
        log_x=setting["log"],
    )


def race_chart(candidates: Sequence[Mapping[str, Any]], winner: str) -> Plot:
    """Every candidate in the order that it was proposed, which shows whether the search still gained."""
    numbers = np.arange(len(candidates))
    places = np.array([each["place"] for each in candidates])
    seeds = np.array([each["seeds"] for each in candidates])
    won = np.array([each["name"] == winner for each in candidates])
    others, went_on = (numbers > 0) & ~won, seeds > seeds.min()
    groups: list[tuple[str, Any, Any]] = [
        ("dropped at once", others & ~went_on, "points"),
        ("given more seeds", others & went_on, "points"),
        ("default", numbers == 0, "points"),
        ("winner", won, "highlight"),
    ]
    return Plot(
        title="The race",
        x_label="candidate",
        y_label="place by all its runs (1 is best)",
        series=[
            Series(label=name, x=numbers[among], y=places[among], style=style)
            for name, among, style in groups
            if among.any()
        ],
    )
