"""An experiment, checked and ready to solve."""

import os
from collections.abc import Iterator, Mapping
from contextlib import contextmanager
from dataclasses import dataclass, field, replace
from pathlib import Path
from typing import Any

import tomli_w

from experiments import examples
from experiments.reading.extending import EXAMPLES, find_file, read_experiment
from experiments.reading.overrides import changed
from experiments.reading.plugins import is_plugin, load_plugin, refuse_code, with_operators_loaded
from experiments.reading.problem_files import faults_located, read_files
from experiments.reading.solutions import read_solution
from experiments.studies.settings import Compare, Sweep
from genetic import Decision, InputError, Parameters, Problem, Result, Solver, solve
from genetic.storage import digest, problem_digest, solver_digest
from operators.base import origin
from operators.breeder import Breeder
from operators.errors import shown
from problems.registry import BUILT_IN, problem_class

FILE_FORMAT = 1


class _Sections(Parameters):
    format: int = FILE_FORMAT
    problem: dict[str, Any]
    solver: dict[str, Any] = {}
    decision: Decision | None = None
    compare: Compare | None = None
    sweep: Sweep | None = None


@dataclass(frozen=True)
class Experiment:
    """A problem and how to solve it. `load` makes one from a file."""

    problem: Problem[Any]
    solver: Solver = field(default_factory=Solver)
    decision: Decision | None = None
    compare: Compare | None = None
    sweep: Sweep | None = None
    name: str = "experiment"
    source: str = ""
    """The file, for messages."""
    folder: Path | None = Path()
    """Where relative paths start. With None, it may name neither files nor code."""

    def solve(self, **options: Any) -> Result:
        """Search for the best plan. The options are those of `genetic.solve`."""
        try:
            return solve(self.problem, self.solver, decision=self.decision, **options)
        except InputError as error:
            if not error.source and set(error.faults[0].place[:1]) & set(Solver.model_fields):
                error.under("solver")
            raise error.inside(self.source) from None

    def save(self, result: Result, folder: str | Path, overwrite: bool = False) -> None:
        """Write a result, its inputs and its report, as `evomaint run` does."""
        from experiments.output.run_folder import run_folder, save_run

        with run_folder(Path(folder), self, overwrite) as held:
            save_run(held, self, result)

    def changed(self, changes: Mapping[str, Any]) -> "Experiment":
        """The same experiment with new values at some dotted keys."""
        document = self.resolved()
        document["problem"]["kind"] = type(self.problem)
        document["solver"] = self.solver.editable()
        made = build(changed(document, changes), self.folder, self.source)
        return replace(self, problem=made.problem, solver=made.solver, decision=made.decision)

    def resolved(self) -> dict[str, Any]:
        """The problem, solver and decision as one document, with their defaults spelt out."""
        problem = self.problem
        parts = {"problem": problem.parameters, "solver": self.solver, "decision": self.decision}
        tables = {
            k: v.model_dump(mode="json", exclude_none=True)
            for k, v in parts.items()
            if v is not None
        }
        head = {
            "kind": problem.kind
            if problem.kind in BUILT_IN
            else origin(type(problem)).removeprefix(f"{EXAMPLES}{os.sep}"),
            "objectives": [o.name for o in problem.chosen_objectives],
        }
        return {"format": FILE_FORMAT, **tables, "problem": head | tables["problem"]}

    def to_toml(self) -> str:
        """An experiment file that holds every input, and needs no tables beside it."""
        return tomli_w.dumps(_without_nulls(self.resolved()))

    def digest(self) -> str:
        """A short name that changes with anything that could change the result."""
        decision = self.decision and self.decision.model_dump()
        return digest(problem_digest(self.problem), solver_digest(self.solver), decision)


def _without_nulls(node: Any) -> Any:
    """TOML has none."""
    if isinstance(node, dict):
        return {key: _without_nulls(value) for key, value in node.items() if value is not None}
    return (
        [_without_nulls(item) for item in node if item is not None]
        if isinstance(node, list)
        else node
    )


def load(file: str | Path, changes: Mapping[str, Any] | None = None) -> Experiment:
    """Read an experiment file or a bundled example. `changes` holds new values by dotted key."""
    path = examples.locate(file)
    try:
        document = read_experiment(path)
        for key, value in (changes or {}).items():
            _read_in_table(document, key, path.parent)
            document = changed(document, {key: value})
    except InputError as error:
        raise error.inside(file) from None
    return replace(build(document, path.parent, str(file)), name=path.stem)


def _read_in_table(document: dict[str, Any], key: str, folder: Path) -> None:
    """A key that reaches into a table which is still a path needs the table's rows."""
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


def build(document: dict[str, Any], folder: Path | None, source: str) -> Experiment:
    """The experiment that a file's tables describe."""
    try:
        sections = _Sections.parse(document)
        if sections.format != FILE_FORMAT:
            raise InputError(f"{sections.format} needs a newer EvoMaint", "format")
        with section("problem"):
            problem = _problem(dict(sections.problem), folder)
        with section("solver"):
            solver = read_solver(dict(sections.solver), problem, folder)
        with section("decision"):
            if sections.decision:
                sections.decision.check_against(problem)
    except InputError as error:
        raise error.inside(source, document) from None
    return Experiment(
        problem,
        solver,
        sections.decision,
        sections.compare,
        sections.sweep,
        source=source,
        folder=folder,
    )


@contextmanager
def section(*place: str | int) -> Iterator[None]:
    """Place the faults that arise inside, unless they are another file's."""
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


def _problem(table: dict[str, Any], folder: Path | None) -> Problem[Any]:
    found, objectives = _class_of(table.pop("kind", None), folder), table.pop("objectives", None)
    if objectives is not None and not (objectives and isinstance(objectives, list | str)):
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
    Breeder(problem.genome, solver.crossover, solver.mutation)
    return solver
