"""`run` and `evaluate`."""

from pathlib import Path
from typing import Annotated

import typer

from experiments.cli import options


def run(
    file: options.File,
    seed: options.Seed = None,
    algorithm: options.Algorithm = None,
    time_limit: options.TimeLimit = None,
    max_evaluations: options.MaxEvaluations = None,
    workers: options.Workers = 1,
    scheduler: options.Scheduler = None,
    overrides: options.Set = None,
    out: options.Out = None,
    overwrite: options.Overwrite = False,
    as_json: options.Json = False,
) -> None:
    """Search for the best plan. Repeat it to resume an unfinished run."""
    from experiments.cli.session import INTERRUPTED, NOTHING_FEASIBLE, session
    from experiments.experiment import load
    from experiments.output.progress import search_progress
    from experiments.output.run_folder import checkpoint_of, run_folder, save_run
    from experiments.output.terminal import show_result

    with session(as_json) as current:
        changes = options.changes(
            overrides,
            seed=seed,
            algorithm=algorithm,
            time_limit=time_limit,
            max_evaluations=max_evaluations,
        )
        experiment = load(file, changes)
        folder = current.enter_context(run_folder(out, experiment, overwrite))
        for obstacle in experiment.problem.obstacles():
            current.note(f"Warning: {obstacle}", "yellow")
        if (checkpoint := checkpoint_of(folder, experiment)).exists():
            current.note(f"Resuming the unfinished run in {folder}")
        spread = current.workers(workers, scheduler)
        with search_progress(current.err, experiment.solver, experiment.problem) as callback:
            result = experiment.solve(callback=callback, workers=spread, checkpoint=checkpoint)
        try:
            current.answer(result.to_dict(), lambda console: show_result(console, result))
        finally:
            save_run(folder, experiment, result)
        current.note(f"Results are in {folder}")
    if result.stopped_by == "interrupt":
        raise typer.Exit(INTERRUPTED)
    if not result.feasible:
        raise typer.Exit(NOTHING_FEASIBLE)


def evaluate(
    file: options.File,
    solution: Annotated[
        Path,
        typer.Option(
            metavar="FILE", help="A solution or result as JSON, or a plan as CSV or Excel."
        ),
    ],
    simulate: Annotated[
        int, typer.Option(metavar="N", help="Add this many simulated histories.")
    ] = 0,
    seed: options.Seed = None,
    overrides: options.Set = None,
    out: options.Out = None,
    overwrite: options.Overwrite = False,
    as_json: options.Json = False,
) -> None:
    """Score a given plan."""
    import genetic
    from experiments.cli.session import session
    from experiments.experiment import load
    from experiments.output.run_folder import run_folder, save_run
    from experiments.output.terminal import show_result
    from experiments.reading.solutions import read_solution

    with session(as_json) as current:
        experiment = load(file, options.changes(overrides, seed=seed))
        plan = read_solution(solution, experiment.problem)
        folder = out and current.enter_context(run_folder(out, experiment, overwrite))
        result = genetic.evaluate(
            experiment.problem, plan, simulate=simulate, seed=experiment.solver.seed
        )
        current.answer(result.to_dict(), lambda console: show_result(console, result))
        if folder:
            save_run(folder, experiment, result)
            current.note(f"Results are in {folder}")
