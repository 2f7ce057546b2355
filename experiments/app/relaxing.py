"""Applying one of the changes that would make a plan feasible."""

from typing import Any

import streamlit as st

from experiments.app.outcome import Outcome
from experiments.app.pins import broken, place_of
from experiments.app.visit import Visit
from experiments.output.reasons import asked_by, changes_in
from experiments.output.words import cell
from experiments.reading.overrides import slots
from experiments.reading.text.spelling import listed
from genetic import InputError
from genetic.results.findings import Relaxation


def offer_relaxations(visit: Visit, outcome: Outcome) -> None:
    """The user picks one, and goes on from the plan that proves it."""
    if not (options := outcome.result.relaxations):
        return
    names = [
        f"{number}. {asked_by(each)}: {changes_in(each, outcome.result.units)}"
        if each.changes
        else "None is needed: a feasible plan was found on the way"
        for number, each in enumerate(options, 1)
    ]
    with st.container(horizontal=True, vertical_alignment="bottom", border=True):
        picked = st.selectbox(
            "A change that gives a feasible plan",
            range(len(options)),
            format_func=names.__getitem__,
            key=f"{outcome.key}.relaxation",
        )
        if st.button("Apply it", type="primary", disabled=not visit.is_ready):
            with st.spinner("Evaluating"):
                apply_relaxation(visit, options[picked])


def apply_relaxation(visit: Visit, relaxation: Relaxation) -> None:
    """Change the parameters, show its plan, and let go of any pin that it gives up."""
    changes = _of_parameters(relaxation, visit.experiment.resolved())
    experiment = visit.experiment.changed(changes)
    visit.evaluate(relaxation.solution, experiment)
    visit.take_up(experiment)
    given_up = broken(visit.pins, visit.own.result.table if visit.own else None)
    news = [f"{key} is now {cell(value)}" for key, value in changes.items()]
    news += [f"{place_of(each)} is no longer pinned" for each in given_up]
    if news:
        visit.news[visit.inputs] = f"Relaxed: {listed(news)}. Optimise, to go on from its plan."
    for each in given_up:
        del visit.pins[each]


def _of_parameters(relaxation: Relaxation, document: dict[str, Any]) -> dict[str, Any]:
    """Its changes, but for those to the pins, which are rows that the user's tables do not have."""

    def exists(key: str) -> bool:
        try:
            return bool(slots(document, key))
        except InputError:
            return False

    return {key: value for key, value in relaxation.changes.items() if exists(key)}
