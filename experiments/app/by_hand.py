"""The tab "Change the plan": pick a cell, change it, see what that breaks, and pin it."""

from dataclasses import replace

import streamlit as st

from experiments.app.cell_fields import edit_cells
from experiments.app.edited_plan import EditedPlan
from experiments.app.messages import in_words, show_warnings
from experiments.app.pins import Pins
from experiments.app.plan_view import figure_text, figure_title
from experiments.app.reports import show_table
from experiments.app.searching import start_search
from experiments.app.uploads import TABLE_TYPES, on_disk
from experiments.app.values import Unreadable, counted, inert
from experiments.app.visit import Visit
from experiments.output.units import for_people
from experiments.output.words import cell, label
from experiments.reading.solutions import read_solution
from genetic import Result, Table
from genetic.contract.problem import offers
from genetic.results.findings import Violation

_TILES = 4
"""One row of figures, as on the tab "Plan"."""


def by_hand_tab(visit: Visit) -> None:
    """The verdict follows every change. Only Evaluate works out the work list and the charts."""
    plan, can_pin = visit.edited, offers(visit.experiment.problem, "pinned_parameters")
    if not plan.start:
        st.caption("This is the simplest plan. Optimise first, to start from a good one.")
    edit_cells(plan, visit.pins, can_pin)
    verdict, buttons, score = st.container(), st.container(horizontal=True), None
    with verdict, in_words():
        if not visit.faulty:
            score = plan.score(visit.pins)
            if not (visit.search_error and score.feasible):  # No green below that error.
                _show_verdict(plan, score, plan.is_changed(visit.pins))
    with buttons:
        evaluate = _buttons(visit, can_pin, visit.is_ready and score is not None)
    if not can_pin:
        st.caption("This problem's cells cannot be pinned. To narrow a search, use its Parameters.")
    if evaluate:
        with in_words(), st.spinner("Evaluating"):
            visit.evaluate(plan.solution(visit.pins))
    if score and score.violations:
        show_table(_missed(plan.before, score))
    if (table := _changes(plan, visit.pins)).rows:
        show_table(table)
    with in_words():
        _load_plan(visit)


def _buttons(visit: Visit, can_pin: bool, usable: bool) -> bool:
    """Says whether Evaluate was pressed."""
    plan, pins = visit.edited, visit.pins
    hint = "Put this plan on the tab Plan, with its work list and charts. A front is kept."
    evaluate = st.button("Evaluate", type="primary", disabled=not usable, help=hint)
    if can_pin:
        if st.button("Optimise around the pins", disabled=not (usable and pins)):
            start_search(visit)
        changes = plan.changes(pins)
        loose = changes.keys() - pins.keys()
        st.button("Pin every change", disabled=not loose, on_click=pins.update, args=[changes])
        st.button("Unpin all", disabled=not pins, on_click=_unpin, args=[visit])
    st.button("Undo unpinned changes" if pins else "Undo", on_click=plan.undo)
    return evaluate


def _unpin(visit: Visit) -> None:
    """The cells keep their values."""
    visit.edited.edits |= visit.edited.changes(visit.pins)
    visit.pins.clear()


def _show_verdict(plan: EditedPlan, score: Result, is_changed: bool) -> None:
    before = plan.before
    if score.feasible:
        st.success(
            "With your changes, it keeps every limit." if is_changed else "It keeps every limit."
        )
    else:
        new = [each for each in score.violations if _state(each, before) == "new"]
        first = (new or score.violations)[0]
        text = f"It misses {counted(len(score.violations), 'limit')}"
        text += f", of which your changes break {len(new):,}" * is_changed
        where = ", ".join(filter(None, [label(first.constraint), first.place]))
        st.error(
            inert(
                f"{text}. The first is {where}: {cell(first.value)}, against {cell(first.limit)}."
            )
        )
    show_warnings(text for text in score.warnings if text not in before.warnings)
    figures = score.objectives | {k: v for k, v in score.metrics.items() if isinstance(v, float)}
    goals = {goal.name: goal for goal in plan.experiment.problem.objectives}
    for place, (name, value) in zip(st.columns(_TILES), figures.items(), strict=False):
        step, goal = value - before.metrics.get(name, value), goals.get(name)
        place.metric(
            figure_title(name, score),
            figure_text(value),
            figure_text(step, "+") if step else None,
            delta_color="off" if not goal else "normal" if goal.maximise else "inverse",
        )


def _state(violation: Violation, before: Result) -> str:
    """How a missed limit compares with the plan before the changes."""
    for old in before.violations:
        if (old.constraint, old.place) == (violation.constraint, violation.place):
            worse, better = violation.amount > old.amount, violation.amount < old.amount
            return "worse" if worse else "better" if better else "as before"
    return "new"


def _missed(before: Result, score: Result) -> Table:
    rows = [[v.constraint, v.place, v.value, v.limit, _state(v, before)] for v in score.violations]
    rows.sort(key=lambda row: (row[-1] != "new", row[-1] != "worse"))
    columns = ["constraint", "place", "value", "limit", "with your changes"]
    return for_people(Table(title="What it breaks", columns=columns, rows=rows), score.units)


def _changes(plan: EditedPlan, pins: Pins) -> Table:
    rows = [
        [
            *at,
            plan.original.get(at),
            value.text if isinstance(value, Unreadable) else value,
            at in pins,
        ]
        for at, value in (plan.changes(pins) | dict(pins)).items()
    ]
    columns = [plan.table.columns[0], "column", "was", "now", "pinned"]
    return Table(title="Changes and pins", columns=columns, rows=rows)


def _load_plan(visit: Visit) -> None:
    """Such as last month's, to advance it."""
    with st.expander("Load a plan from a file"):
        upload = st.file_uploader(
            "A plan's table, or a result", [*TABLE_TYPES, "json"], key=f"{visit.key}.plan file"
        )
        if st.button("Load it", disabled=not (upload and visit.is_ready)) and upload:
            experiment, warnings = visit.experiment, list(visit.experiment.warnings)
            with on_disk(upload.name, upload.getvalue(), warnings) as path:
                solution = read_solution(path, experiment.problem, warnings, experiment.units)
            with st.spinner("Evaluating"):
                visit.evaluate(solution, replace(experiment, warnings=warnings))
