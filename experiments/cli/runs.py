"""`run`, `evaluate` and `advance`."""

import shlex
from dataclasses import replace
from pathlib import Path
from threading import Event
from typing import Annotated

import typer

from experiments.cli import options

_Solution = Annotated[
    Path,
    typer.Option(metavar="FILE", help="A solution or result as JSON, or a plan as CSV or Excel."),
]


def run(
    search: options.Search,
    output: options.Output,
    prove: Annotated[
        float | None,
        typer.Option(
            metavar="SECONDS", help="Further time, to prove how near the best the plan is."
        ),
    ] = None,
    relax: Annotated[
        float | None,
        typer.Option(
            metavar="SECONDS", min=0, help="With no feasible plan, the time to find what to relax."
        ),
    ] = None,
) -> None:
    """Search for the best plan. Repeat it to resume, or with --out and a larger limit to go on."""
    from experiments.cli.session import INTERRUPTED, NOTHING_FEASIBLE, WORKER_LOST, session
    from experiments.experiment import input_warnings, load
    from experiments.output.progress import search_progress
    from experiments.output.run_folder import publish_report
    from experiments.output.terminal import show_result
    from experiments.output.work_tables import RELAXATION_FILE
    from experiments.resuming import folder_to_run_in
    from genetic.search.stopping import UNFINISHED
    from genetic.system.signals import gentle_interrupt

    with session(output.as_json, search.traced) as current:
        experiment = load(search.file, search.changes(prove=prove))
        folder = current.enter_context(folder_to_run_in(output.out, experiment, output.overwrite))
        current.warn([*input_warnings(experiment), *experiment.problem.obstacles()])
        if folder.news:
            current.note(folder.news)
        spread = current.workers(search.workers, search.scheduler)
        with search_progress(current.err, experiment.solver, experiment.problem) as callback:
            result = experiment.solve(
                relax=relax,
                callback=callback,
                workers=spread,
                checkpoint=folder.checkpoint,
                keep_checkpoint=True,
            )
        try:
            # Hold off Ctrl-C and requests to terminate, so that the result gets stored.
            with gentle_interrupt(Event()):
                folder.store(experiment, result)
        finally:
            current.answer(result.to_dict(), lambda console: show_result(console, result))
        publish_report(folder.path, experiment.name, result)
        current.note(f"Results are in {folder.path}")
        if result.relaxations:
            aim = "take option 1" if result.relaxations[0].changes else "go on from that plan"
            file = shlex.quote((folder.path / RELAXATION_FILE.format(1)).as_posix())
            current.note(f"To {aim}: evomaint run {file}")
        if result.stopped_by in UNFINISHED:
            lost = result.stopped_by == "worker_lost"
            cause = "Error: a worker was lost" if lost else "Interrupted"
            advice = "; repeat the command to go on" if folder.checkpoint.exists() else ""
            current.fail(
                f"{cause}. The best plan so far is kept{advice}.",
                WORKER_LOST if lost else INTERRUPTED,
            )
    if not result.feasible:
        raise typer.Exit(NOTHING_FEASIBLE)


def evaluate(
    file: options.File,
    solution: _Solution,
    simulate: Annotated[
        int, typer.Option(metavar="N", help="Add this many simulated histories.")
    ] = 0,
    seed: options.Seed = None,
    overrides: options.Set = None,
    traced: options.Traced = False,
    *,
    output: options.Output,
) -> None:
    """Score a given plan."""
    from experiments.cli.session import session
    from experiments.experiment import input_warnings, load
    from experiments.output.folder import fresh_folder
    from experiments.output.progress import simulation_progress
    from experiments.output.run_folder import publish_report, store_result
    from experiments.output.terminal import show_result
    from experiments.reading.solutions import read_solution

    with session(output.as_json, traced) as current:
        experiment = load(file, options.changes(overrides, seed=seed))
        warnings = list(experiment.warnings)
        plan = read_solution(solution, experiment.problem, warnings, experiment.units)
        experiment = replace(experiment, warnings=warnings)
        if output.as_json:
            current.warn(input_warnings(experiment))
        folder = output.out and current.enter_context(
            fresh_folder(output.out, experiment.name, output.overwrite)
        )
        with simulation_progress(current.err):
            result = experiment.evaluate(plan, simulate=simulate, baselines=True)
        current.answer(result.to_dict(), lambda console: show_result(console, result))
        if folder:
            store_result(folder, experiment.name, experiment.to_toml(), result)
            publish_report(folder, experiment.name, result)
            current.note(f"Results are in {folder}")


def advance(
    file: options.File,
    solution: _Solution,
    missions: Annotated[int, typer.Option(metavar="N", help="How many missions have ended.")],
    out: Annotated[Path, typer.Option(metavar="DIR", help="The folder for the new experiment.")],
    overwrite: Annotated[
        bool, typer.Option("--overwrite", help="Replace its files there.")
    ] = False,
    overrides: options.Set = None,
    as_json: options.Json = False,
    traced: options.Traced = False,
) -> None:
    """Write the experiment that is left after some missions of a plan, to plan again."""
    from experiments.cli.session import session
    from experiments.experiment import input_warnings, load
    from experiments.output.terminal import say
    from experiments.reading.solutions import read_solution
    from experiments.tools.advancing import EXPERIMENT_FILE, advanced, doubts_about, write_advanced
    from genetic import InputError

    with session(as_json, traced) as current:
        experiment = load(file, changes := options.changes(overrides))
        warnings = input_warnings(experiment)
        plan = read_solution(solution, experiment.problem, warnings, experiment.units)
        try:
            rest = advanced(experiment, plan, missions)
        except InputError as error:
            raise error.inside(file) from None
        overridden = any(key.startswith("problem.") for key in changes)
        warnings += doubts_about(experiment, plan, solution.parent, overridden)
        files, path = write_advanced(rest, missions, out, overwrite), out / EXPERIMENT_FILE
        current.warn(warnings)
        text = f"Wrote {', '.join(files)}. Correct what has differed, and then: evomaint run {path}"
        document = {"experiment": str(path), "files": files, "warnings": warnings}
        current.answer(document, lambda console: say(console, text))
