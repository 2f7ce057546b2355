"""The three kinds of study, and the steps that they share: plan, run, and sum up."""

from collections.abc import Callable, Mapping
from concurrent.futures import Executor
from dataclasses import replace
from pathlib import Path
from typing import Any, NamedTuple

from experiments.experiment import Experiment
from experiments.notebook.document import ShownDocument
from experiments.output.folder import held, publish, to_json
from experiments.output.report import Report, report_files
from experiments.reading.study_settings import Compare, Sweep, Tune
from experiments.studies.compare.planning import run_comparison
from experiments.studies.compare.report import sum_up_comparison
from experiments.studies.frames import with_frames_read
from experiments.studies.running import Runner
from experiments.studies.store import Store
from experiments.studies.sweep.planning import run_sweep
from experiments.studies.sweep.report import sum_up_sweep
from experiments.studies.tune.planning import run_tuning
from experiments.studies.tune.report import sum_up_tuning
from genetic import Parameters

Document = dict[str, Any]
"""As JSON holds it."""


class Study(NamedTuple):
    """What sets one kind of study apart."""

    settings: type[Parameters]
    run: Callable[[Experiment, Runner], None]
    """Does the runs that are not stored yet."""
    sum_up: Callable[[Document, Store], tuple[Document, Report]]
    """From the manifest and the stored runs."""
    main: str
    """The table that `to_frame` gives by default."""


STUDIES = {
    "compare": Study(Compare, run_comparison, sum_up_comparison, "summary"),
    "sweep": Study(Sweep, run_sweep, sum_up_sweep, "scenarios"),
    "tune": Study(Tune, run_tuning, sum_up_tuning, "summary"),
}
"""By the name of the command, which is also that of its table in an experiment file."""


def sum_up(folder: Path) -> tuple[ShownDocument, Report]:
    """Write the report of whatever is stored."""
    store = Store(folder)
    manifest = store.manifest()
    study = STUDIES[manifest["study"]]
    document, report = study.sum_up(manifest, store)
    publish(folder, {"summary.json": to_json(document)} | report_files(report))
    return ShownDocument.of(document, report, study.main), report


def compare(
    experiment: Experiment,
    folder: str | Path,
    settings: Mapping[str, Any] | None = None,
    *,
    workers: int | Executor = 1,
    progress: Callable[[int, int], None] | None = None,
) -> ShownDocument:
    """Compare solver settings, write the report, and give the JSON document.

    `settings` stands in for the experiment's `[compare]` table. Runs stored in `folder` are reused.
    """
    return _conduct("compare", experiment, settings, Runner(Store(Path(folder)), workers, progress))


def sweep(
    experiment: Experiment,
    folder: str | Path,
    settings: Mapping[str, Any] | None = None,
    *,
    workers: int | Executor = 1,
    progress: Callable[[int, int], None] | None = None,
) -> ShownDocument:
    """Vary inputs, write the report, and give the JSON document.

    `settings` stands in for the experiment's `[sweep]` table. Runs stored in `folder` are reused.
    """
    return _conduct("sweep", experiment, settings, Runner(Store(Path(folder)), workers, progress))


def tune(
    experiment: Experiment,
    folder: str | Path,
    settings: Mapping[str, Any] | None = None,
    *,
    workers: int | Executor = 1,
    progress: Callable[[int, int], None] | None = None,
) -> ShownDocument:
    """Search for better solver settings, write `tuned.toml` and the report, and give the JSON document.

    `settings` stands in for the experiment's `[tune]` table. Runs stored in `folder` are reused.
    """
    return _conduct("tune", experiment, settings, Runner(Store(Path(folder)), workers, progress))


def _conduct(
    name: str, experiment: Experiment, settings: Mapping[str, Any] | None, runner: Runner
) -> ShownDocument:
    if settings is not None:
        settings = with_frames_read(settings, experiment) if name == "sweep" else settings
        table: Any = {name: STUDIES[name].settings.parse(settings)}
        experiment = replace(experiment, **table)
    with held(runner.store.folder) as folder:
        STUDIES[name].run(experiment, runner)
        document, _ = sum_up(folder)
        return document
