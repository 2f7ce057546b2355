"""The `[problem]` and `[solver]` tables, with the files and plug-ins that they name."""

import inspect
from pathlib import Path
from typing import Any

from experiments.reading.extending import find_file
from experiments.reading.plans import given_plan, read_plan
from experiments.reading.plugins import is_plugin, load_plugin, refuse_code, with_operators_loaded
from experiments.reading.problem.files import faults_located, plan_keys, read_files, section
from experiments.reading.problem.inputs import Inputs
from experiments.reading.problem.units import in_one_unit
from experiments.reading.solutions import read_solution
from genetic import InputError, Problem, Result, Solver
from genetic.contract.measures import check_measure
from operators.breeder import Breeder
from operators.core.errors import shown
from operators.core.frames import is_frame
from problems.registry import BUILT_IN, problem_class


def class_of(kind: Any, folder: Path | None) -> type[Problem[Any]]:
    """The class that a `[problem]` table's `kind` names."""
    if not isinstance(kind, str | type):
        raise InputError("is required, and should name the kind of problem", "kind")
    found: Any = kind
    if isinstance(kind, str):
        with section("kind"):
            if folder is None and kind not in BUILT_IN:
                refuse_code(kind)
            found = load_plugin(kind, folder) if is_plugin(kind) else problem_class(kind)
    if not (isinstance(found, type) and issubclass(found, Problem)):
        raise InputError(f"{kind} is not a subclass of genetic.Problem", "kind")
    return found


def read_problem(table: dict[str, Any], inputs: Inputs) -> Problem[Any]:
    """The problem that a `[problem]` table describes."""
    found = class_of(table.pop("kind", None), inputs.folder)
    objectives = table.pop("objectives", None)
    if isinstance(objectives, str):
        objectives = [name.strip() for name in objectives.split(",")]
    if objectives is not None and not (objectives and isinstance(objectives, list)):
        raise InputError(f"should list one name or more (got {shown(objectives)})", "objectives")
    try:
        inspect.signature(found).bind(table, objectives)
    except TypeError:
        cause = f"the __init__ of {found.__name__} should take parameters and objectives"
        raise InputError(f"{cause}; or leave it out, and write `setup`", "kind") from None
    keys = plan_keys(found.schema)
    plans = {key: table.pop(key) for key in keys if _is_unread(table.get(key))}
    read_files(table, found.schema, inputs)
    with faults_located(inputs):
        # A plan's file is read by its problem, which is first made with an empty plan in its place.
        table = in_one_unit(table, found.schema, inputs) | {key: {} for key in plans}
        problem = found(table, objectives or ())
    for key, file in plans.items():
        with section(key):
            table[key] = read_plan(file, problem, inputs)
            problem = found(table, objectives or ())
    for name, measure in problem.metric_measures.items():
        with section("kind", "metric_measures", name):
            check_measure(measure)
    return problem


def _is_unread(plan: Any) -> bool:
    return isinstance(plan, str | Path | Result) or is_frame(plan)


def read_solver(table: dict[str, Any], problem: Problem[Any], inputs: Inputs) -> Solver:
    """A `[solver]` table, with the files that it names read in."""
    start, folder = table.get("start", []), inputs.folder
    table["start"] = [
        read_solution(find_file(folder, plan), problem, inputs.warnings, inputs.units)
        if isinstance(plan, str)
        else given_plan(plan, problem, inputs.warnings, inputs.units)
        if _is_unread(plan)
        else plan
        for plan in (start if isinstance(start, list | tuple) else [start])
    ]
    for role in table.keys() & {"selection", "crossover", "mutation"}:
        with section(role):
            table[role] = with_operators_loaded(table[role], folder)
    solver = Solver.parse(table)
    Breeder(problem.genome, solver.crossover, solver.mutation)  # Refuses unsuitable operators.
    return solver
