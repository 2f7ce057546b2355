"""The tab "Plan": the answer, the work list, the charts, and the files to take away."""

from functools import partial

import streamlit as st

from experiments.app.choices import cells_of
from experiments.app.fronts import show_front
from experiments.app.messages import show_warnings
from experiments.app.outcome import Reported
from experiments.app.pins import broken, place_of
from experiments.app.relaxing import offer_relaxations
from experiments.app.reports import download, pick_chart, show_charts, show_table
from experiments.app.values import counted, inert
from experiments.app.visit import SEARCH, Pick, Visit
from experiments.experiment import Experiment
from experiments.output.charts.types import StopChart
from experiments.output.plan_workbook import fits_a_sheet
from experiments.output.spreadsheets import to_csv
from experiments.output.words import label, titled
from experiments.reading.problem.files import plan_keys
from experiments.reading.text.spelling import listed
from genetic import Result, Table

_HEADLINE_FIGURES = 4
"""One row of tiles under the answer. The tables below have the other figures."""
_WHOLE_FROM = 1e4
"""From here on, four significant digits would need an exponent, so the whole number is shown."""
_SHORT_PLAN_ROWS = 8
"""A plan with no more rows is read at a glance, and so goes above the charts."""


def plan_tab(visit: Visit) -> None:
    """The plan that is picked, or why there is none to show."""
    if pick := visit.current:
        _show_plan(visit, pick)
    elif visit.task and visit.task.topic == SEARCH:
        st.caption("The plan comes here when the search ends.")
    elif visit.faulty or visit.search_error:
        st.caption("No plan is shown while the error above stands.")
    elif visit.pick:
        st.info("The parameters have changed since the last result, so it is not shown.")
        if st.button("Evaluate that plan under these parameters"):
            with st.spinner("Evaluating"):
                visit.evaluate(visit.pick.solution)
    else:
        st.caption(
            "Check the Parameters, and press Optimise. Or enter a plan under Change the plan."
        )


def _show_plan(visit: Visit, pick: Pick) -> None:
    with st.spinner("Working out the report"):
        reported = pick.outcome.at(pick.point)
        result, report = reported.result, reported.report
    _show_answer(visit, pick, reported)
    _offer_files(reported)
    show_front(visit, pick)
    offer_relaxations(visit, pick.outcome)
    first = [table for table in report.tables if _goes_first(table, result)]
    changes = _changes(pick.outcome.experiment, result)
    for table in [*changes, *report.leading, *first]:
        if "why" in table.columns:
            _show_reason(table, result, show_table(table, f"{pick.key}.why"))
        else:
            show_table(table)
    if stops := [chart for chart in report.charts if isinstance(chart, StopChart)]:
        pick_chart("Stop, team by team", stops, reported.drawings, f"{pick.key}.stop")
    others = [chart for chart in report.charts if not isinstance(chart, StopChart)]
    show_charts(others, reported.drawings, f"{pick.key}.chart")
    for table in report.tables:
        if not (_goes_first(table, result) or table.title in {each.title for each in changes}):
            show_table(table)


def _show_answer(visit: Visit, pick: Pick, reported: Reported) -> None:
    result, report, pins = reported.result, reported.report, pick.outcome.pins
    missed = broken(visit.pins, result.table) or broken(pins, result.table)
    answer = report.answer + f", with {counted(len(pins), 'cell')} pinned" * bool(
        pins and not missed
    )
    (st.error if not result.feasible else st.info if missed else st.success)(inert(answer))
    if missed:
        places = listed([f"{place_of(each)!r}" for each in missed])
        st.warning(inert(f"This plan does not keep the pin on {places}."))
    said = visit.built.warnings if visit.built else ()
    show_warnings(text for text in report.warnings if text not in said)
    figures = result.objectives | {k: v for k, v in result.metrics.items() if isinstance(v, float)}
    for place, (name, value) in zip(st.columns(_HEADLINE_FIGURES), figures.items(), strict=False):
        place.metric(figure_title(name, result), figure_text(value), border=True)
    for note in report.notes:
        st.caption(inert(note))
    if pins:
        st.caption("What is said of the best plan, or of none, holds only under those pins.")


def figure_title(name: str, result: Result) -> str:
    """The label of a tile, safe to show."""
    return inert(titled(name, result.units, label(name).capitalize()))


def figure_text(value: float, sign: str = "") -> str:
    """The number on a tile."""
    return f"{value:{sign},.0f}" if abs(value) >= _WHOLE_FROM else f"{value:{sign}.4g}"


def _offer_files(reported: Reported) -> None:
    data, name = reported.report.data, reported.name
    with st.container(horizontal=True):
        for what, stem in (("the work list", "work"), ("the reasons", "why"), ("the plan", "plan")):
            if stem in data:
                download(what, partial(to_csv, data[stem]), f"{name}-{stem}.csv")
        if "plan" in data and fits_a_sheet(data["plan"]):
            download("for Excel", reported.workbook, f"{name}-plan.xlsx")
        download("the report", reported.page, f"{name}-report.html")


def _show_reason(table: Table, result: Result, picked: list[int]) -> None:
    """Of the job that is picked, or else of the dearest. A grid would cut it short."""
    jobs = result.work or []
    row = picked[0] if picked else max(range(len(jobs)), key=lambda n: jobs[n].cost or 0)
    job, why = jobs[row], table.rows[row][table.columns.index("why")]
    what = f"{job.action} of {job.component} (break {job.when})"
    title = f"Why the {what}?" if picked else f"Why the dearest job, the {what}?"
    st.info(f"**{inert(title)}**\n\n{inert(why or 'The reason was not worked out.')}")
    st.caption("Click a job for its reason, or a header to sort.")


def _changes(experiment: Experiment, result: Result) -> list[Table]:
    """How the plan differs from the one that its parameters name, as after `advance`."""
    problem, tables = experiment.problem, []
    for key in plan_keys(problem.schema):
        if (earlier := getattr(problem.parameters, key)) and result.table:
            before = cells_of(problem.table(problem.encode(earlier)))
            now = cells_of(result.table)
            rows = [[*at, before[at], value] for at, value in now.items() if value != before[at]]
            columns = [result.table.columns[0], "when", "was", "now"]
            tables.append(
                Table(title=f"Changes from the {label(key)} plan", columns=columns, rows=rows)
            )
    return [table for table in tables if table.rows]


def _goes_first(table: Table, result: Result) -> bool:
    """Whether a table goes above the charts. A long plan does not, as its chart is easier to read."""
    is_short = len(table.rows) <= _SHORT_PLAN_ROWS and not result.work
    return table.title == "Limits missed" or (table.title == "Plan" and is_short)
