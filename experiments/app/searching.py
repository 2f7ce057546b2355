"""A search that runs in the background, so that the page can show its progress and stop it."""

import threading
from time import perf_counter

import streamlit as st

from experiments.app.values import inert
from experiments.experiment import Experiment
from experiments.faults import explain
from experiments.output.progress import simulated
from experiments.output.words import standing
from genetic import Progress, Result
from genetic.evaluation.simulation import Drawn, Stage, watching

_REFRESH_SECONDS = 0.4
"""Often enough for the bar to move steadily. Each redrawing takes time from the search's thread."""


class BackgroundSearch(threading.Thread):
    """A thread that solves one experiment. When it ends, either `result` or `error` is set."""

    def __init__(self, experiment: Experiment) -> None:
        super().__init__(daemon=True)
        self.experiment, self.cancel = experiment, threading.Event()
        self.progress: Progress | None = None
        self.drawn: Drawn | None = None
        self.result: Result | None = None
        self.error = ""
        self.began = 0.0

    def run(self) -> None:
        try:
            with watching(lambda now: setattr(self, "drawn", now)):
                self.result = self.experiment.solve(callback=self._note, cancel=self.cancel)
        except KeyboardInterrupt:
            self.error = "It was stopped before it had a plan."
        except Exception as error:
            self.error = explain(error)

    def _note(self, progress: Progress) -> None:
        self.progress, self.began = progress, perf_counter() - progress.seconds


@st.fragment(run_every=_REFRESH_SECONDS)
def watch(search: BackgroundSearch) -> None:
    """The progress bar and the stop button, until the search ends."""
    if not search.is_alive():
        st.rerun()
    problem, solver = search.experiment.problem, search.experiment.solver
    if search.drawn and (search.drawn.stage != Stage.SCREEN or not search.progress):
        done, line = simulated(search.drawn)
        st.progress(done or 0.0, line.capitalize())
    elif search.progress:
        share = (perf_counter() - search.began) / solver.seconds_for(problem)
        share = share if search.progress.proving is None else search.progress.proving
        st.progress(
            min(1.0, share), inert(standing(search.progress, problem.chosen_objectives[0].name))
        )
    else:
        st.progress(
            0.0, "Starting. The first time, the model is compiled, which takes some seconds."
        )
    st.button("Stop", on_click=search.cancel.set, help="Stop now, and keep the best plan so far.")
