"""An experiment file, checked and ready to solve."""

from collections.abc import Iterator, Mapping
from contextlib import contextmanager
from dataclasses import dataclass
from pathlib import Path
from typing import Any

from experiments import examples
from experiments.reading.extending import read_experiment
from experiments.reading.overrides import changed
from experiments.reading.solutions import read_solution
from genetic import Decision, InputError, Parameters, Problem, Result, Solver, solve
from operators.errors import shown
from problems import problem_class

FILE_FORMAT = 1


class _Sections(Parameters):
    format: int = FILE_FORMAT
    problem: dict[str, Any]
    solver: dict[str, Any] = {}
    decision: Decision | None = None


@dataclass(frozen=True)
class Experiment:
    """A problem and how to solve it."""

    problem: Problem[Any]
    solver: Solver
    decision: Decision | None = None
    name: str = "experiment"
    source: str = ""
    """The file, for messages."""

    def solve(self, **options: Any) -> Result:
        """Search for the best plan. The options are those of `genetic.solve`."""
        try:
            return solve(self.problem, self.solver, decision=self.decision, **options)
        except InputError as error:
            if not error.source and error.faults[0].place:
                error.under("solver")
            raise error.inside(self.source) from None

    def resolved(self) -> dict[str, Any]:
        """The experiment as one document, with its defaults spelt out."""
        problem = self.problem
        head = {"kind": problem.kind, "objectives": [o.name for o in problem.chosen_objectives]}
        return {
            "format": FILE_FORMAT,
            "problem": head | problem.parameters.model_dump(mode="json", exclude_none=True),
            "solver": self.solver.model_dump(mode="json", exclude_none=True),
        } | (
            {"decision": self.decision.model_dump(mode="json", exclude_none=True)}
            if self.decision
            else {}
        )


def load(file: str | Path, changes: Mapping[str, Any] | None = None) -> Experiment:
    """Read an experiment file or a bundled example. `changes` holds new values by dotted key."""
    path = examples.locate(file)
    document = read_experiment(path)
    try:
        document = changed(document, changes or {})
        sections = _Sections.parse(document)
        if sections.format != FILE_FORMAT:
            raise InputError(f"{sections.format} needs a newer EvoMaint", "format")
        with _section("problem"):
            problem = _problem(dict(sections.problem))
        with _section("solver"):
            solver = _solver(dict(sections.solver), problem, path.parent)
        with _section("decision"):
            if sections.decision:
                sections.decision.check_against(problem)
    except InputError as error:
        raise error.inside(file, document) from None
    return Experiment(problem, solver, sections.decision, path.stem, str(file))


@contextmanager
def _section(name: str) -> Iterator[None]:
    try:
        yield
    except InputError as error:
        raise error if error.source else error.under(name) from None


def _problem(table: dict[str, Any]) -> Problem[Any]:
    kind, objectives = table.pop("kind", None), table.pop("objectives", None)
    if not isinstance(kind, str):
        raise InputError("is required, and should name the kind of problem", "kind")
    if objectives is not None and not (objectives and isinstance(objectives, list | str)):
        raise InputError(f"should list one name or more (got {shown(objectives)})", "objectives")
    with _section("kind"):
        found = problem_class(kind)
    return found(table, objectives or ())


def _solver(table: dict[str, Any], problem: Problem[Any], folder: Path) -> Solver:
    start = table.get("start", [])
    table["start"] = [
        read_solution(folder / plan, problem) if isinstance(plan, str) else plan
        for plan in (start if isinstance(start, list) else [start])
    ]
    return Solver.parse(table)
