"""The tab "Simulate": the plan that is shown, over many random histories."""

from functools import partial

import streamlit as st

from experiments.app.messages import show_error, show_warnings
from experiments.app.outcome import Reported
from experiments.app.reports import download, show_table
from experiments.app.tasks import Task
from experiments.app.values import number_in
from experiments.app.visit import Visit
from experiments.experiment import Experiment
from genetic import InputError, Solution
from genetic.contract.problem import offers
from genetic.evaluation.simulation import MOST_HISTORIES, Drawn, watching
from genetic.identity.digests import digest

_TOPIC = "simulate"
_USUAL_HISTORIES = 10_000
"""They give a probability to within about a percentage point."""


def simulate_tab(visit: Visit) -> None:
    """As `evomaint evaluate --simulate` does."""
    if not offers(visit.experiment.problem, "simulate"):
        st.caption("This problem has no simulator.")
        return
    pick = visit.current
    st.caption("Play the plan that is shown through random histories, to see its risks.")
    with st.container(horizontal=True, vertical_alignment="bottom"):
        typed = st.text_input(
            "Histories", str(_USUAL_HISTORIES), key=f"{visit.key}.histories", width=200
        )
        pressed = st.button("Simulate", type="primary", disabled=not (pick and visit.is_ready))
    if not (histories := number_in(typed, "Histories", 2, MOST_HISTORIES)):
        raise InputError("is empty", "Histories")
    if not pick:
        st.caption("It needs a plan: optimise, or evaluate one of your own.")
        return
    if visit.edited.is_changed(visit.pins):
        st.warning("Your changes to the plan are left out until you evaluate them.")
    question = digest(pick.key, histories, visit.experiment.solver.seed)
    if pressed:
        visit.start(
            _TOPIC, question, partial(_simulate, visit.experiment, pick.solution, histories)
        )
    elif (task := visit.answered(_TOPIC, question)) and task.error:
        show_error(task.error)
    elif task:
        reported: Reported = task.answer
        known = pick.outcome.at(pick.point).result.warnings
        show_warnings(text for text in reported.result.warnings if text not in known)
        for table in reported.report.tables:
            if table.title == "Simulation":
                show_table(table)
        name = f"{reported.name}-simulation.html"
        download("the simulation's report", reported.page, name)


def _simulate(experiment: Experiment, plan: Solution, histories: int, task: Task) -> Reported:
    def tell(now: Drawn) -> None:
        task.stop_if_asked()
        task.tell_simulated(now)

    with watching(tell):
        result = experiment.evaluate(plan, simulate=histories)
    # The risks of the whole plan go first, or the figures of each period would push them out of sight.
    estimates = sorted((result.simulation or {}).items(), key=lambda e: isinstance(e[1].mean, list))
    return Reported(experiment.name, result.model_copy(update={"simulation": dict(estimates)}))
