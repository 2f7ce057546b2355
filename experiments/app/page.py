"""The page, which Streamlit runs from the top after every change."""

from collections.abc import Iterator
from contextlib import contextmanager
from typing import Any
from uuid import uuid4

import streamlit as st

from experiments.app import drafts
from experiments.app.by_hand import plan_form, solution_of
from experiments.app.form import parameter_form
from experiments.app.outcome import Outcome, show_outcome
from experiments.app.searching import BackgroundSearch, watch
from experiments.app.values import inert
from experiments.experiment import Experiment, input_warnings
from experiments.faults import explain
from experiments.output.units import units_line
from experiments.output.words import label
from experiments.reading.solutions import sample_table
from genetic.identity.digests import digest

state = st.session_state
_DEFAULT_SECONDS, _MOST_SECONDS = 10, 3600
"""Somebody waits at the page for the search. Longer runs belong on the command line, which resumes."""
_HIGHEST_SEED = 10**9
"""Well within the whole numbers that a browser holds exactly."""


def show_error(text: str) -> None:
    """An error in words, a line for each fault."""
    st.error("\n\n".join(map(inert, text.splitlines())))


@contextmanager
def in_words() -> Iterator[None]:
    """Show whatever goes wrong inside, and carry on with the page."""
    try:
        yield
    except Exception as error:
        show_error(explain(error))


def choose_source() -> None:
    """Take up an example or an upload. A new one starts a new form."""
    examples = drafts.plain_examples()
    name = st.selectbox(
        "Start from an example", list(examples), list(examples).index("wind-gearbox")
    )
    st.caption(inert(examples[name]))
    uploads = st.file_uploader(
        "Or upload a workbook, or an experiment file with its tables",
        ["toml", "csv", "tsv", "txt", "xlsx", "xls", "ods"],
        accept_multiple_files=True,
        key=f"uploads.{name}",
    )
    source = name, [upload.file_id for upload in uploads]
    if state.get("source") != source:
        files = {upload.name: upload.getvalue() for upload in uploads}
        draft = drafts.from_uploads(files) if files else drafts.from_example(name)
        if "search" in state:
            state.pop("search").cancel.set()
        state.pop("outcome", None)
        state.update(source=source, draft=draft, form=uuid4().hex, built=None)


def edit_problem(draft: drafts.Draft) -> dict[str, Any]:
    """The `[problem]` table as the form has it."""
    given = draft.document["problem"]
    offered = (
        [goal.name for goal in state.built.experiment.problem.objectives] if state.built else []
    )
    objectives = st.multiselect(
        "Objectives",
        list(dict.fromkeys([*given["objectives"], *(offered or draft.objectives)])),
        given["objectives"],
        format_func=label,
        key=f"{state.form}.objectives",
        help="With two or more, you get the trade-offs between them.",
    )
    return parameter_form(draft.kind.schema, given, state.form) | {"objectives": objectives}


def checked(draft: drafts.Draft, problem: dict[str, Any]) -> Experiment:
    """The experiment, built again only when the form has changed."""
    if not state.built or state.built.form_digest != digest(problem):
        built = draft.experiment(problem)
        state.built = drafts.Built(digest(problem), built, input_warnings(built))
    experiment: Experiment = state.built.experiment
    return experiment


def optimise(experiment: Experiment | None) -> None:
    """Start a search, watch it, and take its result."""
    with st.container(horizontal=True, vertical_alignment="bottom"):
        seconds = st.number_input("Seconds at most", 1, _MOST_SECONDS, _DEFAULT_SECONDS, width=160)
        seed = st.number_input(
            "Seed", 0, _HIGHEST_SEED, 0, width=160, help="Another seed gives another search."
        )
        busy = "search" in state and state.search.is_alive()
        if st.button("Optimise", type="primary", disabled=busy or not experiment) and experiment:
            state.search = BackgroundSearch(
                experiment.changed({"solver.time_limit": seconds, "solver.seed": seed})
            )
            state.search.start()
            st.rerun()
    if busy:
        watch(state.search)
    elif search := state.pop("search", None):
        if search.result:
            state.outcome = Outcome(search.experiment, search.result, uuid4().hex)
        else:
            show_error(search.error)


def try_by_hand(experiment: Experiment, usable: bool) -> None:
    """Score a plan that the user types. It starts as the last one that was optimised."""
    table, key = sample_table(experiment.problem), f"{state.form}.plan"
    if (outcome := state.get("outcome")) and outcome.result.algorithm:
        state.start_plan = state.form, outcome.key, outcome.result.table
    form, found, best = state.get("start_plan", (None, None, None))
    if form == state.form and (best.columns, len(best.rows)) == (table.columns, len(table.rows)):
        table, key = best, f"{key}.{found}"
    rows = plan_form(table, key)
    if st.button("Evaluate", type="primary", disabled=not usable):
        with st.spinner("Evaluating"):
            result = experiment.evaluate(solution_of(experiment.problem, table, rows))
        state.outcome = Outcome(experiment, result, uuid4().hex)


def main() -> None:
    """Parameters on one tab, and plans on the other."""
    st.set_page_config("EvoMaint", layout="wide")
    with st.sidebar:
        st.title("EvoMaint", anchor=False)
        with in_words():
            choose_source()
    if "draft" not in state:
        return
    draft, experiment = state.draft, None
    st.header(inert(draft.name), anchor=False)
    summary, _, _ = (draft.kind.__doc__ or "").partition("\n")
    st.caption(inert(f"{draft.kind.kind}: {summary}"))
    errors = st.container()
    planning, editing = st.tabs(["Plan", "Parameters"])
    with editing:
        problem = edit_problem(draft)
    with errors, in_words():
        experiment = checked(draft, problem)
        for warning in state.built.warnings:
            st.warning(inert(warning))
        if experiment.units:
            st.caption(inert(units_line(experiment.units)))
    if experiment:
        file = experiment.to_toml()
        st.sidebar.download_button(
            "Download the experiment file", file, f"{draft.name}.toml", on_click="ignore"
        )
    with planning:
        with st.container(border=True), in_words():
            optimise(experiment)
        with st.expander("Or evaluate a plan of your own"), in_words():
            if state.built:
                try_by_hand(state.built.experiment, usable=bool(experiment))
        if outcome := state.get("outcome"):
            if (
                not experiment
                or experiment.resolved()["problem"] != outcome.experiment.resolved()["problem"]
            ):
                st.info("The parameters have changed since this result.")
            with in_words():
                show_outcome(outcome, state.built.warnings if experiment else ())


if __name__ == "__main__":
    main()
