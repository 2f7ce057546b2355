"""Work that runs in the background, so that the page can show its progress and stop it."""

import threading
from collections.abc import Callable
from typing import Any

import streamlit as st

from experiments.app.values import inert
from experiments.faults import explain
from experiments.output.progress import simulated
from genetic.evaluation.simulation import Drawn

_REFRESH_SECONDS = 0.4
"""Often enough for the bar to move steadily. Each redrawing takes time from the task's thread."""


class Task(threading.Thread):
    """A thread that answers one question. When it ends, either `answer` or `error` is set.

    `topic` is the part of the page that asked, and `question` a digest of all that it asked with.
    """

    def __init__(self, topic: str, question: str, work: Callable[["Task"], Any]) -> None:
        super().__init__(daemon=True)
        self.topic, self.question, self._work = topic, question, work
        self.cancel = threading.Event()
        self.share: Callable[[], float] = lambda: 0.0
        self.doing = "Working. The first time, the model is compiled, which takes some seconds."
        self.answer: Any = None
        self.error = ""

    def run(self) -> None:
        try:
            self.answer = self._work(self)
        except KeyboardInterrupt as stop:
            self.error = str(stop) or "It was stopped before it had an answer."
        except Exception as error:
            self.error = explain(error)

    def tell(self, share: float, doing: str) -> None:
        """Move the progress bar."""
        self.share, self.doing = lambda: share, doing

    def tell_simulated(self, now: Drawn) -> None:
        """Move it with a simulation."""
        done, line = simulated(now)
        self.tell(done or 0.0, line.capitalize())

    def stop_if_asked(self) -> None:
        """End work that has nothing to hand in when it is stopped."""
        if self.cancel.is_set():
            raise KeyboardInterrupt


@st.fragment(run_every=_REFRESH_SECONDS)
def watch(task: Task) -> None:
    """The progress bar and the stop button, until the task ends."""
    if not task.is_alive():
        st.rerun()
    share = min(1.0, task.share())
    doing = task.doing + "; now working out the report" * (share == 1)
    st.progress(share, "Stopping" if task.cancel.is_set() else inert(doing))
    st.button("Stop", on_click=task.cancel.set, help="A search keeps its best plan so far.")
