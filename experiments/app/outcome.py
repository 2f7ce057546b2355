"""A result on the page: the answer, the plan, the charts, and the files to take away."""

from dataclasses import dataclass, field

import pandas as pd
import streamlit as st

from experiments.app.values import inert
from experiments.experiment import Experiment
from experiments.output.report import Report, report_files
from experiments.output.run_folder import run_report
from experiments.output.words import brief, cell, label
from genetic import Result, Table, evaluate


@dataclass
class Outcome:
    """A result, and the reports made of it so far, by the point of its front that they show."""

    experiment: Experiment
    result: Result
    key: str
    _made: dict[int | None, tuple[Result, Report, dict[str, bytes]]] = field(default_factory=dict)

    def at(self, point: int | None) -> tuple[Result, Report, dict[str, bytes]]:
        """The recommended plan, or another point of the front."""
        if point not in self._made:
            result, name = self.result, self.experiment.name
            if point is not None and result.front:
                own = evaluate(
                    self.experiment.problem, result.front[point].solution, seed=result.seed or 0
                )
                result = own.model_copy(update={"front": result.front})
            report = run_report(name, result)
            self._made[point] = result, report, report_files(report, ("png", "svg"))
        return self._made[point]


def show_outcome(outcome: Outcome) -> None:
    """Everything about the result, or about the point of its front that the user picks."""
    point = None
    if front := outcome.result.front:
        names: dict[int | None, str] = {
            index: f"Point {index + 1}: {brief(each.objectives)}"
            for index, each in enumerate(front)
        }
        options: dict[int | None, str] = {None: "The recommended plan", **names}
        point = st.selectbox(
            "Pick a point of the front",
            list(options),
            format_func=options.__getitem__,
            key=outcome.key,
        )
    with st.spinner("Drawing"):
        result, report, files = outcome.at(point)

    (st.success if result.feasible else st.error)(inert(report.answer))
    for warning in report.warnings:
        st.warning(inert(warning))
    figures = result.objectives | {k: v for k, v in result.metrics.items() if isinstance(v, float)}
    for place, (name, value) in zip(st.columns(4), figures.items(), strict=False):
        place.metric(
            inert(label(name).capitalize()),
            f"{value:,.0f}" if abs(value) >= 1e4 else f"{value:.4g}",
            border=True,
        )
    for note in report.notes:
        st.caption(inert(note))

    name = outcome.experiment.name
    with st.container(horizontal=True):
        st.download_button(
            "Download the plan",
            files["plan.csv"],
            f"{name}-plan.csv",
            "text/csv",
            on_click="ignore",
        )
        st.download_button(
            "Download the report",
            files["report.html"],
            f"{name}.html",
            "text/html",
            on_click="ignore",
        )

    first = [
        t
        for t in report.tables
        if t.title == "Limits missed" or (t.title == "Plan" and len(t.rows) <= 8)
    ]
    for table in first:
        _show_table(table)
    images = [content for file, content in files.items() if file.endswith(".png")]
    for start in range(0, len(images), 2):
        for place, image in zip(st.columns(2), images[start : start + 2], strict=False):
            place.image(image, width="stretch")
    for table in report.tables:
        if table not in first:
            _show_table(table)


def _show_table(table: Table) -> None:
    st.subheader(inert(table.title), anchor=False)
    rows = [[cell(value) for value in row] for row in table.rows]
    looks = {str(place): label(name) or " " for place, name in enumerate(table.columns)}
    st.dataframe(pd.DataFrame(rows, columns=list(looks)), hide_index=True, column_config=looks)
