"""Running a sweep or a comparison from the page, and showing its report."""

import threading
from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import dataclass, field, replace
from functools import partial
from pathlib import Path
from typing import Any

import streamlit as st

from experiments.app.messages import show_error
from experiments.app.reports import Drawings, download, show_body, show_words
from experiments.app.tasks import Task
from experiments.app.visit import Visit
from experiments.experiment import Experiment
from experiments.output.folder import held
from experiments.output.report import Report
from experiments.output.spreadsheets import to_csv
from experiments.studies.running import Runner
from experiments.studies.store import Store
from experiments.studies.study import STUDIES, sum_up
from genetic import InputError, Parameters
from genetic.identity.digests import digest
from genetic.system.processes import start_processes

_GLANCE_SECONDS = 0.2
"""How soon the worker is ended after Stop."""
_STOPPED = "It was stopped. Run it again to go on from the runs that are finished."


@dataclass
class _Studied:
    report: Report
    page: bytes
    drawings: Drawings = field(default_factory=dict)


def study_button(visit: Visit, name: str, title: str, settings: Parameters | None) -> None:
    """The button, and below it the report, for as long as nothing that it rests on changes."""
    if visit.pins:
        st.caption("A study leaves the pins out.")
    pressed = st.button(title, type="primary", disabled=not (settings and visit.is_ready))
    if not settings or visit.faulty:
        return
    question = digest(visit.inputs, visit.limits, settings.model_dump())
    if pressed:
        table: Any = {name: settings}
        experiment, folder = replace(visit.experiment, **table), Path(visit.folder.name, question)
        visit.start(name, question, partial(_conduct, name, experiment, folder))
    elif (task := visit.answered(name, question)) and task.error:
        show_error(task.error)
    elif task:
        _show(task.answer, f"{visit.draft.name}-{name}", visit, question)


def _show(studied: _Studied, stem: str, visit: Visit, key: str) -> None:
    show_words(studied.report, visit.built.warnings if visit.built else ())
    with st.container(horizontal=True):
        download("the study's report", studied.page, f"{stem}.html", key)
        for name, table in studied.report.data.items():
            download(f"{name}.csv", partial(to_csv, table), f"{stem}-{name}.csv", f"{key}.{name}")
    show_body(studied.report, studied.drawings, f"{key}.chart")


def _conduct(name: str, experiment: Experiment, folder: Path, task: Task) -> _Studied:
    def heed_stop() -> None:
        if task.cancel.is_set():
            raise KeyboardInterrupt(_STOPPED)

    def tell(doing: str, done: int, total: int) -> None:
        heed_stop()
        task.tell(done / max(1, total), f"{doing.capitalize()}: {done:,} of {total:,}")

    with held(folder), _worker(task) as worker:
        runner = Runner(Store(folder), worker, partial(tell, "runs"), activity=tell)
        try:
            STUDIES[name].run(experiment, runner)
        finally:  # Ending the worker may show as any error.
            heed_stop()
        task.tell(1.0, "The runs are done")
        document, report = sum_up(folder)
    runs = document.get("scenarios") or [r for each in document["variants"] for r in each["runs"]]
    if all(run["error"] for run in runs):
        raise InputError(f"every run failed: {runs[0]['error']}")
    return _Studied(report, (folder / "report.html").read_bytes())


@contextmanager
def _worker(task: Task) -> Iterator[Any]:
    """A process of its own, so that Stop can end it within a run, and the page does not slow it."""
    pool, done = start_processes(1), threading.Event()

    def end_it() -> None:
        while not (done.wait(_GLANCE_SECONDS) or task.cancel.is_set()):
            pass
        pool.shutdown(kill_workers=True)

    threading.Thread(target=end_it, daemon=True).start()
    try:
        yield pool
    finally:
        done.set()
