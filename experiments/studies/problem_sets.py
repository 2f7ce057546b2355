"""The problems on which a study tries solver settings: the file's own, and those of other files."""

from collections.abc import Iterable, Mapping, Sequence
from dataclasses import replace
from typing import Any

from experiments.experiment import Experiment, input_warnings, load
from experiments.output.units import units_by_name
from experiments.reading.extending import find_file
from experiments.reading.overrides import changed
from experiments.reading.problem.inputs import Inputs
from experiments.reading.sections import read_solver
from experiments.reading.study_settings import MOST_RUNS
from experiments.studies.running import Activity, counted
from genetic import InputError, Problem, Solver
from genetic.engines.base import Engine
from genetic.engines.registry import make_engine
from genetic.search.search import Search
from genetic.search.stopping import StoppingRule

DEFAULT_SECONDS = 2.0
"""For each run that has no limit. It is short because a study makes many runs."""


def read_problems(
    experiment: Experiment, files: Sequence[str], runs_each: int, activity: Activity | None
) -> dict[str, Experiment]:
    """The experiments whose problems are solved, by name. Reading stops once the runs are too many."""
    problems, own = {experiment.name: experiment}, experiment.resolved()["problem"]
    for file in counted(files, "reading problems", activity):
        if runs_each * len(problems) > MOST_RUNS:
            break
        beside = find_file(experiment.folder, file)
        other = load(beside if beside.is_file() or beside.name != file or beside.suffix else file)
        if other.resolved()["problem"] != own:
            problems[file if other.name in problems else other.name] = other
    if (count := runs_each * len(problems)) > MOST_RUNS:
        more = " or more" * bool(files)
        raise InputError(f"asks for {count:,} runs{more}, above the limit of {MOST_RUNS:,}")
    return problems


def with_solver(study: Experiment, other: Experiment, changes: Mapping[str, Any]) -> Experiment:
    """Another file's problem, under the study's solver with some changes.

    Its warnings are only those of the files that the changes name.
    """
    table = changed(study.solver.editable(), changes) | {"seed": 0}
    solver = read_solver(table, other.problem, inputs := Inputs(study.folder))
    if solver.open_ended:
        solver = solver.updated(time_limit=DEFAULT_SECONDS)
    engine_for(other.problem, solver)  # Refuses, before any run, settings that do not suit it.
    return replace(other, solver=solver, warnings=inputs.warnings)


def engine_for(problem: Problem[Any], solver: Solver) -> Engine:
    """The engine that a run would start with."""
    stopping = StoppingRule(solver.seconds_for(problem), None, None)
    return make_engine(Search(problem, solver, stopping))


def describe_problem(name: str, case: Experiment) -> dict[str, Any]:
    """A problem, as a study's manifest lists it."""
    objectives = case.problem.chosen_objectives
    return {
        "name": name,
        "objectives": [objective.name for objective in objectives],
        "signs": [objective.sign for objective in objectives],
        "inputs": case.resolved()["problem"],
        "units": units_by_name(case.problem.metric_measures, case.units),
        "best_known": None,
        "target": None,
    }


def warnings_about(problems: Mapping[str, Experiment], cases: Iterable[Experiment]) -> list[str]:
    """About each problem's input, and then about the files that the cases' settings name.

    The first problem is the study's own, so only the others' warnings begin with their names.
    """
    texts = [
        f"{name}: " * bool(place) + text
        for place, (name, each) in enumerate(problems.items())
        for text in input_warnings(each)
    ]
    return list(dict.fromkeys([*texts, *(text for case in cases for text in case.warnings)]))
