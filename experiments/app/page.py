"""The page, which Streamlit runs from the top after every change."""

from typing import Any

import streamlit as st

from experiments.app.advancing import advance_tab
from experiments.app.by_hand import by_hand_tab
from experiments.app.comparing import compare_tab
from experiments.app.drafts import Built
from experiments.app.fitting import fit_tab
from experiments.app.form import parameter_form
from experiments.app.messages import in_words, show_error, show_warnings
from experiments.app.plan_view import plan_tab
from experiments.app.searching import limit_fields, limits_in, pick_plan, start_search
from experiments.app.simulating import simulate_tab
from experiments.app.sources import choose_source, offer_experiment
from experiments.app.sweeping import sweep_tab
from experiments.app.tasks import watch
from experiments.app.values import counted, inert
from experiments.app.visit import Visit
from experiments.faults import explain
from experiments.output.units import units_line
from experiments.output.words import label

_TABS = [
    "Plan",
    "Change the plan",
    "Parameters",
    "Plan again",
    "Simulate",
    "Sweep",
    "Compare",
    "Fit",
]
_DRAWERS = {
    "Change the plan": by_hand_tab,
    "Plan again": advance_tab,
    "Simulate": simulate_tab,
    "Sweep": sweep_tab,
    "Compare": compare_tab,
    "Fit": fit_tab,
    "Plan": plan_tab,
}
"""In the order of drawing. The plan comes last, as its charts take longest."""


def edit_problem(visit: Visit) -> dict[str, Any]:
    """The `[problem]` table as the form has it."""
    draft, built = visit.draft, visit.built
    given = draft.document["problem"]
    offered = [goal.name for goal in built.experiment.problem.objectives] if built else []
    objectives = st.multiselect(
        "Objectives",
        list(dict.fromkeys([*given["objectives"], *(offered or draft.objectives)])),
        given["objectives"],
        format_func=label,
        key=f"{draft.key}.objectives",
        help="With two or more, you get the trade-offs between them.",
    )
    return parameter_form(draft.kind.schema, given, draft.key) | {"objectives": objectives}


def check(visit: Visit, form: dict[str, Any], limits: tuple[str, str], upload_error: str) -> None:
    """Build the experiment if the form has changed, and show what is wrong or doubtful."""
    visit.faulty = True
    if upload_error:
        show_error(upload_error)
    with in_words():
        if not visit.built or visit.built.form != form:
            visit.built = Built.of(form, visit.draft.experiment(form))
        visit.limits, visit.faulty = limits_in(*limits), bool(upload_error)
    if visit.built and not visit.faulty:
        if visit.search_error:
            show_error(visit.search_error)
        if news := visit.news.get(visit.inputs):
            st.info(inert(news))
        show_warnings(visit.built.warnings)
        if units := visit.built.experiment.units:
            st.caption(inert(units_line(units)))


def show_visit(visit: Visit, upload_error: str) -> None:
    """The search stands above the tabs, so that it can be started and watched from any of them."""
    visit.collect()
    st.header(inert(visit.draft.name), anchor=False)
    summary, _, _ = (visit.draft.kind.__doc__ or "").partition("\n")
    st.caption(inert(f"{visit.draft.kind.kind}: {summary}"))
    messages, search = st.container(), st.container(border=True)
    bar = search.container(horizontal=True, vertical_alignment="bottom")
    tabs = dict(zip(_TABS, st.tabs(_TABS), strict=True))
    with bar:
        limits = limit_fields(visit)
    with tabs["Parameters"]:
        form = edit_problem(visit)
    with messages:
        check(visit, form, limits, upload_error)
    if not visit.built:
        return
    with bar:
        if st.button("Optimise", type="primary", disabled=not visit.is_ready):
            with messages, in_words():
                start_search(visit)
        pick_plan(visit)
    if visit.pins:
        search.caption(f"Every search keeps {counted(len(visit.pins), 'pinned cell')}.")
    if not visit.faulty:
        with st.sidebar:
            offer_experiment(visit.experiment)
    for name, draw in _DRAWERS.items():
        with tabs[name], in_words():
            draw(visit)
    if visit.redraw:
        visit.redraw = False
        st.rerun()
    if visit.task:
        with search:
            watch(visit.task)


def main() -> None:
    """The source in the sidebar, and all else beside it."""
    st.set_page_config("EvoMaint", layout="wide")
    upload_error = ""
    with st.sidebar:
        st.title("EvoMaint", anchor=False)
        try:
            choose_source()
        except Exception as error:
            upload_error = explain(error)
    if "visit" in st.session_state:
        show_visit(st.session_state.visit, upload_error)
    else:
        show_error(upload_error)


if __name__ == "__main__":
    main()
