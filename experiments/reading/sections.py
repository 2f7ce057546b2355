"""The `[problem]` and `[solver]` tables, with the files and plug-ins that they name."""

from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import Any

from experiments.reading.extending import find_file
from experiments.reading.plugins import is_plugin, load_plugin, refuse_code, with_operators_loaded
from experiments.reading.problem_files import faults_located, read_files
from experiments.reading.solutions import read_solution
from genetic import InputError, Problem, Solver
from operators.breeder import Breeder
from operators.core.errors import shown
from problems.registry import BUILT_IN, problem_class


@contextmanager
def section(*place: str | int) -> Iterator[None]:
    """Put `place` before the key of any error raised inside, unless the error names its own file."""
    try:
        yield
    except InputError as error:
        raise error if error.source else error.under(*place) from None


def _class_of(kind: Any, folder: Path | None) -> type[Problem[Any]]:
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


def read_problem(table: dict[str, Any], folder: Path | None) -> Problem[Any]:
    """The problem that a `[problem]` table describes."""
    found, objectives = _class_of(table.pop("kind", None), folder), table.pop("objectives", None)
    if isinstance(objectives, str):
        objectives = [name.strip() for name in objectives.split(",")]
    if objectives is not None and not (objectives and isinstance(objectives, list)):
        raise InputError(f"should list one name or more (got {shown(objectives)})", "objectives")
    with faults_located(read_files(table, found.schema, folder)):
        return found(table, objectives or ())


def read_solver(table: dict[str, Any], problem: Problem[Any], folder: Path | None) -> Solver:
    """A `[solver]` table, with the files that it names read in."""
    start = table.get("start", [])
    table["start"] = [
        read_solution(find_file(folder, plan), problem) if isinstance(plan, str) else plan
        for plan in (start if isinstance(start, list | tuple) else [start])
    ]
    for role in table.keys() & {"selection", "crossover", "mutation"}:
        with section(role):
            table[role] = with_operators_loaded(table[role], folder)
    solver = Solver.parse(table)
    Breeder(problem.genome, solver.crossover, solver.mutation)  # Refuses unsuitable operators.
    return solver


def read_in_table(document: dict[str, Any], key: str, folder: Path) -> None:
    """If a dotted key points inside a table that the document gives as a path, read that table in.

    `problem.components.C3.shape` can only be changed once `components` holds rows.
    """
    top, name, *inside = [*key.replace("[", ".").split("."), "", ""]
    table = document.get("problem")
    if (
        top == "problem"
        and any(inside)
        and isinstance(table, dict)
        and isinstance(table.get(name), str)
    ):
        with section("problem"):
            read_files(
                part := {name: table[name]}, _class_of(table.get("kind"), folder).schema, folder
            )
        table |= part
