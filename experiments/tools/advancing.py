"""`advance`: the experiment that is left after some missions of a plan, as files to correct and run."""

import tomllib
from collections.abc import Iterator
from copy import deepcopy
from dataclasses import replace
from pathlib import Path
from typing import Any

import tomli_w

from experiments.experiment import Experiment, build, rebuilt, scored
from experiments.output.folder import held, store
from experiments.output.plant_files import table_csv
from experiments.output.run_folder import stored_inputs
from experiments.output.spreadsheets import to_csv
from experiments.reading.plans import Plan, given_plan
from experiments.reading.problem.files import plan_keys, table_keys
from experiments.reading.problem.inputs import Inputs, warn_of
from experiments.reading.schemas import key_of
from experiments.reading.text.spelling import listed
from genetic import InputError, Solution
from genetic.results.plan_report import row_of
from operators.core.errors import shown

EXPERIMENT_FILE = "experiment.toml"
_OPENING_COMMENT = """\
# The plant after mission {missions}, had the plan been followed. Correct whatever has differed, here and
# in the tables, and run this file. `max_changes`, under [problem], limits the changes to the plan.
"""
_FROM_THE_START = (
    "is taken to date from before the first mission, so the plan's jobs may undo it; "
    "give a failure or any other later event to the new experiment instead"
)
_MOST_NAMED = 10
"""Constraints in one warning, which then still fits a few lines."""


def advance(
    experiment: Experiment,
    plan: Plan,
    missions: int,
    folder: str | Path | None = None,
    *,
    overwrite: bool = False,
) -> Experiment:
    """The experiment that is left after some missions of a plan, as `evomaint advance` makes it.

    `plan` is a result, a solution, a plan's DataFrame or a file. With a `folder`, the new experiment
    and its tables are written there too.
    """
    if isinstance(missions, bool) or not hasattr(missions, "__index__"):
        raise InputError(f"should be a whole number (got {shown(missions)})", "missions")
    warnings: list[str] = []
    solution = given_plan(plan, experiment.problem, warnings, experiment.units)
    rest = advanced(experiment, solution, int(missions))
    if isinstance(plan, str | Path):
        warnings += doubts_about(experiment, solution, Path(plan).parent)
    else:
        warnings += missed_limits(experiment, solution)
    if folder is not None:
        write_advanced(rest, int(missions), Path(folder), overwrite)
    warn_of(warnings)
    return replace(rest, warnings=[*experiment.warnings, *warnings], tables=())


def advanced(experiment: Experiment, solution: Solution, missions: int) -> Experiment:
    """The experiment for the missions that are left."""
    problem = experiment.problem
    parameters = problem.advanced(problem.genome.unpack(row_of(problem, solution)), missions)
    try:
        rest = type(problem)(
            parameters, [objective.name for objective in problem.chosen_objectives]
        )
    except InputError as error:
        cause = f"what the plan does by then leaves rules that cannot be kept: {error}"
        raise InputError(cause) from None
    solver = experiment.solver.updated(start=[], target=None, reference_point=None)
    return replace(experiment, problem=rest, solver=solver)


def doubts_about(
    experiment: Experiment, solution: Solution, folder: Path, overridden: bool = False
) -> Iterator[str]:
    """Signs that a plan, which was read from `folder`, was not made for this experiment.

    `overridden` says that the problem is not as its file has it.
    """
    if ran := rebuilt(stored_inputs(folder)):
        own, theirs = (each.problem.parameters.model_dump() for each in (experiment, ran))
        if keys := [key for key in own if own[key] != theirs.get(key)]:
            yield (
                f"the run in {folder} had other {listed(keys)}; "
                f"to keep those, advance {folder / 'inputs.toml'}. The difference {_FROM_THE_START}"
            )
    elif overridden:
        yield f"a change with --set {_FROM_THE_START}"
    yield from missed_limits(experiment, solution)


def missed_limits(experiment: Experiment, solution: Solution) -> Iterator[str]:
    """A warning that names each constraint, since a rule whose time has passed will be dropped."""
    missed, first = scored(experiment, solution).violations, dict[str, str]()
    for each in missed:
        first.setdefault(each.constraint, each.place)
    named = [f"{name}, first in {place}" for name, place in first.items()][:_MOST_NAMED]
    if more := len(first) - len(named):
        named.append(f"and {more:,} more constraints")
    if missed:
        yield f"the plan misses {len(missed):,} of its limits: {'; '.join(named)}"


def write_advanced(rest: Experiment, missions: int, folder: Path, overwrite: bool) -> list[str]:
    """Write the experiment and its tables, and give their names."""
    document, files = tomllib.loads(rest.to_toml()), dict[str, bytes]()
    document["solver"] = rest.solver.model_dump(
        mode="json", exclude_defaults=True, exclude_none=True
    )
    document["problem"] = {key: value for key, value in document["problem"].items() if value != []}
    for key, content in _tables(rest, document["problem"]).items():
        # A table whose text would be read otherwise stays in the experiment file.
        trial = document | {"problem": document["problem"] | {key: f"{key}.csv"}}
        if _reads_back(rest, trial, uploads := files | {f"{key}.csv": content}):
            document, files = trial, uploads
    text = _OPENING_COMMENT.format(missions=missions) + tomli_w.dumps(document)
    files = {EXPERIMENT_FILE: text.encode()} | files
    with held(folder):
        if not overwrite and (there := [name for name in files if (folder / name).exists()]):
            cause = f"already has {there[0]}; choose another folder with --out, or pass --overwrite"
            raise InputError(cause).inside(folder)
        store(folder, files)
    return list(files)


def _tables(rest: Experiment, given: dict[str, Any]) -> dict[str, bytes]:
    problem = rest.problem
    schema = key_of(problem.schema)
    keys = [key for key in table_keys(problem.schema) if key in given]
    tables = {key: table_csv(given[key], schema.keys[key].item) for key in keys}
    for key in filter(given.get, plan_keys(problem.schema)):
        tables[key] = to_csv(problem.table(problem.encode(given[key])))
    return tables


def _reads_back(rest: Experiment, document: dict[str, Any], files: dict[str, bytes]) -> bool:
    try:
        read = build(deepcopy(document), Inputs(rest.folder, files), "")
    except InputError:
        return False
    return bool(read.problem.parameters.model_dump() == rest.problem.parameters.model_dump())
