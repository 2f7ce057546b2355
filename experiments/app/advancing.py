"""The tab "Plan again": move on by some missions, say what has failed, and search anew."""

from dataclasses import replace
from typing import Any

import streamlit as st

from experiments.app.drafts import Draft, inputs_digest
from experiments.app.messages import in_words
from experiments.app.pins import moved_on
from experiments.app.searching import start_search
from experiments.app.values import as_text, counted, inert, number_in
from experiments.app.visit import Pick, Visit
from experiments.output.words import printable
from experiments.reading.problem.files import plan_keys, table_keys
from experiments.tools.advancing import advanced, missed_limits
from genetic import InputError
from genetic.contract.problem import offers

_WORKING, _MAX_CHANGES = "working", "max_changes"
"""A table's column, and a key. Where a problem has them, this tab has a short way to set them."""
_ANY_COUNT = 1_000_000
"""More missions or changes than a plan has. The problem says what it allows."""


def advance_tab(visit: Visit) -> None:
    """As `evomaint advance` does, and then `run` with the corrections."""
    if not offers(visit.experiment.problem, "advanced"):
        st.caption("This problem cannot be advanced. Change its Parameters, and optimise again.")
        return
    st.subheader("1\\. Move on in time", anchor=False)
    with in_words():
        _move_on(visit)
    st.subheader("2\\. Say what has failed", anchor=False)
    with in_words():
        _correct(visit)


def _move_on(visit: Visit) -> None:
    pick = visit.current
    st.caption("Ages, money and rules move on, as if the plan that is shown had been followed.")
    with st.container(horizontal=True, vertical_alignment="bottom"):
        typed = st.text_input("Missions that have ended", key=f"{visit.key}.missions", width=200)
        pressed = st.button("Advance", disabled=not (pick and visit.is_ready))
        if visit.earlier and st.button("Go back", disabled=bool(visit.task)):
            _leave(visit, visit.earlier)
    missions = number_in(typed, "Missions that have ended", 1, _ANY_COUNT)
    if not pick:
        st.caption("It needs a plan: optimise, or load one under Change the plan.")
    elif visit.edited.is_changed(visit.pins):
        st.warning("Your changes to the plan are left out until you evaluate them.")
    if pressed and pick:
        if not missions:
            raise InputError("is empty", "Missions that have ended")
        with st.spinner("Advancing"):
            later = advance(visit, pick, missions)
        visit.take_up(visit.experiment)  # Its form is about to be forgotten, with what was typed.
        _leave(visit, later)


def advance(visit: Visit, pick: Pick, missions: int) -> Visit:
    """The visit for the missions that are left, which shows the rest of the plan."""
    rest = advanced(visit.experiment, pick.solution, missions)
    warnings = [f"before advancing, {w}" for w in missed_limits(visit.experiment, pick.solution)]
    name = f"{rest.name} after {counted(missions, 'mission')}"
    rest = replace(rest, name=name, warnings=[*rest.warnings, *warnings])
    later = Visit(Draft.of(rest), earlier=visit, pins=moved_on(visit.pins, visit.experiment, rest))
    for key in plan_keys(rest.problem.schema):
        if plan := getattr(rest.problem.parameters, key):
            later.evaluate(plan, rest)
    later.news[inputs_digest(rest)] = (
        "The parameters are now as they would be, had the plan been followed. The rest of the plan is "
        "shown."
    )
    return later


def _leave(visit: Visit, other: Visit) -> None:
    st.session_state.visit, visit.redraw = other, True


def _correct(visit: Visit) -> None:
    """The fields start from the parameters, and write to them at once."""
    experiment, key = visit.experiment, f"{visit.draft.key}.{visit.inputs}"
    given, schema = experiment.problem.parameters, experiment.problem.schema
    changes: dict[str, Any] = {}
    has_previous = any(getattr(given, name) is not None for name in plan_keys(schema))
    st.caption(
        "Advance first: a failure that is picked now dates from before the first mission. "
        * (not has_previous)
        + "Correct anything else, such as an age or the length of a stop, under Parameters."
    )
    with st.container(horizontal=True, vertical_alignment="bottom"):
        for table, row in table_keys(schema).items():
            if _WORKING in row.model_fields:
                changes |= _failures(table, getattr(given, table), key, visit.faulty)
        typed = None
        if has_previous and _MAX_CHANGES in schema.model_fields:
            typed = st.text_input(
                "Changes at most",
                as_text(getattr(given, _MAX_CHANGES)),
                placeholder="no limit",
                key=f"{key}.changes",
                width=160,
                disabled=visit.faulty,
                help="Cells that may differ from the previous plan. Moving a job counts as two.",
            )
        pressed = st.button("Plan again", type="primary", disabled=not visit.is_ready)
    if typed is not None:
        most = number_in(typed, "Changes at most", 0, _ANY_COUNT)
        if most != getattr(given, _MAX_CHANGES):
            changes[f"problem.{_MAX_CHANGES}"] = most
    if changes and not visit.faulty:
        visit.take_up(experiment.changed(changes))
    if pressed and visit.is_ready:
        start_search(visit)


def _failures(table: str, rows: Any, key: str, disabled: bool) -> dict[str, bool]:
    names = [printable(row.name) for row in rows]
    down = [place for place, row in enumerate(rows) if not getattr(row, _WORKING)]
    failed = st.multiselect(
        inert(f"Failed {table}"),
        range(len(rows)),
        down,
        format_func=names.__getitem__,
        key=f"{key}.{table}",
        disabled=disabled,
        help="Each stays down until the plan gives it an action.",
    )
    return {f"problem.{table}.{n + 1}.{_WORKING}": n in down for n in set(failed) ^ set(down)}
