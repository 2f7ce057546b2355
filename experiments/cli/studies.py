"""`compare`, `sweep` and `report`."""

from collections.abc import Callable
from concurrent.futures import BrokenExecutor
from pathlib import Path
from typing import Annotated

import typer

from experiments.cli import options


def _study_command(name: str, summary: str) -> Callable[..., None]:
    def command(
        file: options.File,
        seed: options.Seed = None,
        algorithm: options.Algorithm = None,
        time_limit: options.TimeLimit = None,
        max_evaluations: options.MaxEvaluations = None,
        workers: options.Workers = 1,
        scheduler: options.Scheduler = None,
        overrides: options.Set = None,
        out: options.Out = None,
        as_json: options.Json = False,
    ) -> None:
        from experiments.cli.session import (
            BAD_INPUT,
            INTERRUPTED,
            NOTHING_FEASIBLE,
            WORKER_LOST,
            session,
        )
        from experiments.experiment import load
        from experiments.output.folder import RESULTS, held
        from experiments.output.progress import progress_bar
        from experiments.output.terminal import show_report
        from experiments.studies.compare.planning import run_comparison
        from experiments.studies.running import Runner
        from experiments.studies.store import Store
        from experiments.studies.study import sum_up
        from experiments.studies.sweep.planning import run_sweep

        with session(as_json) as current:
            limits = {"time_limit": time_limit, "max_evaluations": max_evaluations}
            experiment = load(
                file, options.changes(overrides, seed=seed, algorithm=algorithm, **limits)
            )
            folder = current.enter_context(held(out or RESULTS / f"{experiment.name}-{name}"))
            runner = Runner(Store(folder), current.workers(workers, scheduler), note=current.note)
            kept = f"The finished runs are in {folder}; repeat the command to go on."
            try:
                with progress_bar(current.err, "starting") as move:
                    runner.progress = lambda done, total: move(
                        done / total, f"{done:,} of {total:,} runs"
                    )
                    runner.activity = lambda doing, done, total: move(
                        done / total, f"{doing}, {done:,} of {total:,}"
                    )
                    if name == "sweep":
                        run_sweep(experiment, runner)
                    else:
                        run_comparison(experiment, runner, {k: v for k, v in limits.items() if v})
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
                current.fail(
                    f"Error: {len(runner.deaths)} of the runs lost their worker. {kept}",
                    WORKER_LOST,
                )
            if all(run["error"] for run in runs):
                current.fail(f"Error: every run failed: {runs[0]['error']}", BAD_INPUT)
        # That no variant finds a plan is an answer to a comparison. A sweep is after plans.
        if name == "sweep" and not any(run["feasible"] for run in runs):
            raise typer.Exit(NOTHING_FEASIBLE)

    command.__name__, command.__doc__ = name, summary
    return command


compare = _study_command("compare", "Compare solver settings over many seeds. Repeat it to resume.")
sweep = _study_command(
    "sweep", "See how the best plan responds to its inputs. Repeat it to resume."
)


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
