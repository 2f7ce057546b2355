"""`compare`, `sweep`, `tune` and `report`."""

from concurrent.futures import BrokenExecutor
from dataclasses import replace
from pathlib import Path
from typing import Annotated

import typer

from experiments.cli import options


def compare(search: options.Search, out: options.Out = None, as_json: options.Json = False) -> None:
    """Compare solver settings over many seeds. Repeat it to resume."""
    # Unlike a sweep, a comparison succeeds even if no run finds a feasible plan.
    _study("compare", search, out, as_json)


def sweep(search: options.Search, out: options.Out = None, as_json: options.Json = False) -> None:
    """See how the best plan responds to its inputs. Repeat it to resume."""
    from experiments.cli.session import NOTHING_FEASIBLE

    if not _study("sweep", search, out, as_json):
        raise typer.Exit(NOTHING_FEASIBLE)


def tune(
    search: options.Search,
    runs: Annotated[
        int | None,
        typer.Option(metavar="N", help="The most solver runs in all, the verdict's included."),
    ] = None,
    out: options.Out = None,
    as_json: options.Json = False,
) -> None:
    """Search for better solver settings, and write them to tuned.toml. Repeat it to resume."""
    if runs is not None:
        search = replace(search, overrides=[*(search.overrides or ()), f"tune.runs={runs}"])
    _study("tune", search, out, as_json)


def _study(name: str, search: options.Search, out: Path | None, as_json: bool) -> bool:
    """Run a study and show its report. Says whether any run found a feasible plan."""
    from experiments.cli.session import BAD_INPUT, INTERRUPTED, WORKER_LOST, session
    from experiments.experiment import input_warnings, load
    from experiments.output.folder import RESULTS, held
    from experiments.output.progress import progress_bar
    from experiments.output.terminal import show_report
    from experiments.studies.running import Runner
    from experiments.studies.store import Store
    from experiments.studies.study import STUDIES, sum_up

    with session(as_json, search.traced) as current:
        experiment = load(search.file, search.changes())
        current.warn(input_warnings(experiment))
        folder = current.enter_context(held(out or RESULTS / f"{experiment.name}-{name}"))
        workers = current.workers(search.workers, search.scheduler)
        runner = Runner(Store(folder), workers, note=current.note, limits=search.limits)
        kept = f"The finished runs are in {folder}; repeat the command to go on."
        try:
            with progress_bar(current.err, "starting") as move:
                runner.progress = lambda done, total: move(
                    done / total, f"{done:,} of {total:,} runs"
                )
                runner.activity = lambda doing, done, total: move(
                    done / total, f"{doing}, {done:,} of {total:,}"
                )
                STUDIES[name].run(experiment, runner)
                move(None, "writing the report")
                document, report = sum_up(folder)
        except KeyboardInterrupt:
            current.fail(f"Interrupted. {kept}", INTERRUPTED)
        except BrokenExecutor as error:
            current.fail(f"Error: {error}. {kept}", WORKER_LOST)
        current.answer(document, lambda console: show_report(console, report))
        current.note(f"The report is {folder / 'report.html'}")
        runs = document.get("scenarios") or [
            run for each in document["variants"] for run in each["runs"]
        ]
        if runner.deaths:
            lost = len(runner.deaths)
            current.fail(f"Error: {lost} of the runs lost their worker. {kept}", WORKER_LOST)
        if all(run["error"] for run in runs):
            current.fail(f"Error: every run failed: {runs[0]['error']}", BAD_INPUT)
    return any(run["feasible"] for run in runs)


def report(
    folder: Annotated[Path, typer.Argument(metavar="DIR", help="A results folder.")],
    as_json: options.Json = False,
) -> None:
    """Rebuild a report from stored results."""
    from experiments.cli.session import session
    from experiments.output.terminal import say
    from experiments.tools import rebuilding

    with session(as_json) as current:
        document = rebuilding.report(folder)
        current.answer(
            document, lambda console: say(console, f"The report is {folder / 'report.html'}")
        )
