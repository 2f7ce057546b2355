"""A result on the page: the answer, the plan, the charts, and the files to take away."""

from collections.abc import Collection
from dataclasses import dataclass, field
from itertools import filterfalse
from typing import NamedTuple

import pandas as pd
import streamlit as st

from experiments.app.values import inert
from experiments.experiment import Experiment
from experiments.output.report import Report, report_files
from experiments.output.run_folder import run_report
from experiments.output.words import brief, cell, label, titled
from genetic import Result, Table

_HEADLINE_FIGURES = 4
"""One row of tiles under the answer. The tables below have the other figures."""
_WHOLE_FROM = 1e4
"""From here on, four significant digits would need an exponent, so the whole number is shown."""
_SHORT_PLAN_ROWS = 8
"""A plan with no more rows is read at a glance, and so goes above the charts."""


class _Reported(NamedTuple):
    """One plan's result, its report, and the report's files by name."""

    result: Result
    report: Report
    files: dict[str, bytes]


@dataclass
class Outcome:
    """A result, and the reports made of it so far, by the point of its front that they show."""

    experiment: Experiment
    result: Result
    key: str
    _made: dict[int | None, _Reported] = field(default_factory=dict)

    def at(self, point: int | None) -> _Reported:
        """The recommended plan, or another point of the front."""
        if point not in self._made:
            result, name = self.result, self.experiment.name
            if point is not None and result.front:
                own = self.experiment.evaluate(result.front[point].solution)
                result = own.model_copy(update={"front": result.front})
            report = run_report(name, result)
            self._made[point] = _Reported(result, report, report_files(report, ("png", "svg")))
        return self._made[point]


def show_outcome(outcome: Outcome, said: Collection[str]) -> None:
    """The result, or the point of its front that the user picks. Warnings `said` above are left out."""
    point = _pick_point(outcome)
    with st.spinner("Drawing"):
        result, report, files = outcome.at(point)
    _show_answer(result, report, said)
    with st.container(horizontal=True):
        for what, file in (("plan", "plan.csv"), ("report", "report.html")):
            name = f"{outcome.experiment.name}-{file}"
            st.download_button(f"Download the {what}", files[file], name, on_click="ignore")

    for table in filter(_goes_first, report.tables):
        _show_table(table)
    images = [content for file, content in files.items() if file.endswith(".png")]
    for start in range(0, len(images), 2):
        for place, image in zip(st.columns(2), images[start : start + 2], strict=False):
            place.image(image, width="stretch")
    for table in filterfalse(_goes_first, report.tables):
        _show_table(table)


def _pick_point(outcome: Outcome) -> int | None:
    if not outcome.result.front:
        return None
    names: dict[int | None, str] = {None: "The recommended plan"}
    for index, point in enumerate(outcome.result.front):
        names[index] = f"Point {index + 1}: {brief(point.objectives)}"
    question = "Pick a point of the front"
    return st.selectbox(question, list(names), format_func=names.__getitem__, key=outcome.key)


def _show_answer(result: Result, report: Report, said: Collection[str]) -> None:
    (st.success if result.feasible else st.error)(inert(report.answer))
    for warning in filterfalse(said.__contains__, report.warnings):
        st.warning(inert(warning))
    figures = result.objectives | {k: v for k, v in result.metrics.items() if isinstance(v, float)}
    for place, (name, value) in zip(st.columns(_HEADLINE_FIGURES), figures.items(), strict=False):
        rounded = f"{value:,.0f}" if abs(value) >= _WHOLE_FROM else f"{value:.4g}"
        place.metric(
            inert(titled(name, result.units, label(name).capitalize())), rounded, border=True
        )
    for note in report.notes:
        st.caption(inert(note))


def _goes_first(table: Table) -> bool:
    """Whether a table goes above the charts. A long plan does not, as its chart is easier to read."""
    return table.title == "Limits missed" or (
        table.title == "Plan" and len(table.rows) <= _SHORT_PLAN_ROWS
    )


def _show_table(table: Table) -> None:
    st.subheader(inert(table.title), anchor=False)
    rows = [[cell(value) for value in row] for row in table.rows]
    looks = {str(place): label(name) or " " for place, name in enumerate(table.columns)}
    st.dataframe(pd.DataFrame(rows, columns=list(looks)), hide_index=True, column_config=looks)
