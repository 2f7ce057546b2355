"""The tables and charts of any report, on the page."""

from collections.abc import Collection, Sequence
from typing import Any

import pandas as pd
import streamlit as st

from experiments.app.messages import in_words, lines, show_warnings
from experiments.app.values import inert
from experiments.output.charts.fonts import missing_letters_warning
from experiments.output.charts.render import render
from experiments.output.report import Report
from experiments.output.words import cell, label, printable
from genetic import Grid, Table
from genetic.contract.charts import Chart

Drawings = dict[int, bytes]
"""The images that have been drawn, by the `id` of their chart in a report that is kept."""

_LONGEST_NAME = 40
"""A column of longer text is cut short until it is dragged open, so that those after it stay in view."""
_MOST_CHARTS = 8
"""Each takes a moment to draw. Of more than these, the user picks one."""


def show_table(table: Table, key: str | None = None) -> list[int]:
    """A grid that can be sorted and searched. With a `key`, it gives the row that is picked."""
    if table.title:
        st.subheader(inert(table.title), anchor=False)
    data, looks = {}, dict[str, Any]()
    for place, name in enumerate(table.columns):
        values, title = [row[place] for row in table.rows], label(name) or " "
        if all(value is None or type(value) in (int, float) for value in values):
            # They stay numbers, so that sorting puts 9 before 10.
            data[str(place)] = pd.Series(
                [value and float(cell(value)) for value in values], dtype=float
            )
            looks[str(place)] = st.column_config.NumberColumn(title, format="%.12g")
        else:
            data[str(place)] = pd.Series(list(map(cell, values)), dtype="string")
            is_long = data[str(place)].str.len().max() > _LONGEST_NAME if values else False
            width: Any = "medium" if is_long and name != table.columns[-1] else None
            looks[str(place)] = st.column_config.TextColumn(title, width=width)
    picking: Any = (
        {"key": key, "on_select": "rerun", "selection_mode": "single-cell"} if key else {}
    )
    shown = st.dataframe(
        pd.DataFrame(data),
        hide_index=True,
        column_config=looks,
        placeholder="",
        **picking,
    )
    return [row for row, _ in shown.selection.cells] if key else []


def show_charts(charts: Sequence[Chart], drawings: Drawings, key: str) -> None:
    """Two abreast, or one to pick if they are many."""
    if len(charts) > _MOST_CHARTS:
        pick_chart("Chart", charts, drawings, key)
        return
    for grid in (chart for chart in charts if isinstance(chart, Grid)):
        with st.columns([3, 1])[0]:  # It names every row, which half the page would make too small.
            _show_chart(grid, drawings)
    charts = [chart for chart in charts if not isinstance(chart, Grid)]
    for start in range(0, len(charts), 2):
        for place, chart in zip(st.columns(2), charts[start : start + 2], strict=False):
            with place:
                _show_chart(chart, drawings)


def pick_chart(question: str, charts: Sequence[Chart], drawings: Drawings, key: str) -> None:
    """Only the chart that is picked gets drawn."""
    place, _ = st.columns([2, 1])
    with place:
        titles = [printable(chart.title) for chart in charts]
        picked = st.selectbox(question, range(len(charts)), format_func=titles.__getitem__, key=key)
        _show_chart(charts[picked], drawings)


def _show_chart(chart: Chart, drawings: Drawings) -> None:
    with in_words():
        if id(chart) not in drawings:
            drawings[id(chart)] = render(chart, ["png"])["png"]
        show_warnings(filter(None, [missing_letters_warning([chart])]))
        st.image(drawings[id(chart)], width="stretch")


def show_words(report: Report, said: Collection[str] = ()) -> None:
    """A study's or a fit's answer. Warnings that were `said` above are left out."""
    st.info(lines(report.answer))
    show_warnings(text for text in report.warnings if text not in said)
    for note in report.notes:
        st.caption(inert(note))


def show_body(report: Report, drawings: Drawings, key: str) -> None:
    """Its tables and charts."""
    for table in report.leading:
        show_table(table)
    show_charts(report.charts, drawings, key)
    for table in report.tables:
        show_table(table)


def download(what: str, content: Any, file: str, key: str | None = None) -> None:
    """A button for a file. `content` may be a function, which is called only on a click."""
    st.download_button(f"Download {what}", content, file, key=key, on_click="ignore")
