"""An experiment, checked and ready to solve."""

import os
from collections.abc import Mapping
from dataclasses import dataclass, field, replace
from pathlib import Path
from typing import Any

import tomli_w

from experiments import examples
from experiments.output.folder import fresh_folder
from experiments.output.run_folder import publish_report, store_result
from experiments.reading.extending import EXAMPLES, read_experiment
from experiments.reading.overrides import changed
from experiments.reading.sections import read_in_table, read_problem, read_solver, section
from experiments.reading.study_settings import Compare, Sweep
from genetic import Decision, InputError, Parameters, Problem, Result, Solver, solve
from genetic.identity.digests import digest, is_own, problem_digest, solver_digest
from operators.base import origin

FILE_FORMAT = 1
"""The `format` of experiment files. It lets a release refuse a file meant for a later one."""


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
        with fresh_folder(Path(folder), self.name, overwrite) as held:
            store_result(held, self.name, self.to_toml(), result)
            publish_report(held, self.name, result)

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
        plugin = origin(type(problem)).removeprefix(f"{EXAMPLES}{os.sep}")
        head = {
            "kind": problem.kind if is_own(type(problem)) else plugin,
            "objectives": [o.name for o in problem.chosen_objectives],
        }
        return {"format": FILE_FORMAT, **tables, "problem": head | tables["problem"]}

    def to_toml(self) -> str:
        """An experiment file that holds every input, and needs no tables beside it."""
        return tomli_w.dumps(_without_nulls(self.resolved()))

    def digest(self) -> str:
        """A short name that changes with anything that could change the result."""
        decision = self.decision and self.decision.model_dump()
        return digest(
            problem_digest(self.problem, by_hand=not self.source),
            solver_digest(self.solver),
            decision,
        )


def _without_nulls(node: Any) -> Any:
    """A document without its None values, which TOML cannot write."""
    if isinstance(node, dict):
        return {key: _without_nulls(value) for key, value in node.items() if value is not None}
    if isinstance(node, list):
        return [_without_nulls(item) for item in node if item is not None]
    return node


def load(file: str | Path, changes: Mapping[str, Any] | None = None) -> Experiment:
    """Read an experiment file or a bundled example. `changes` holds new values by dotted key."""
    path = examples.locate(file)
    try:
        if path.suffix.lower() in (".csv", ".xlsx", ".xls", ".ods"):
            raise InputError(
                'is a table; name it in a TOML experiment file, as in components = "..."'
            )
        document = read_experiment(path)
        for key, value in (changes or {}).items():
            read_in_table(document, key, path.parent)
            document = changed(document, {key: value})
    except InputError as error:
        raise error.inside(file) from None
    return replace(build(document, path.parent, str(file)), name=path.stem)


def build(document: dict[str, Any], folder: Path | None, source: str) -> Experiment:
    """The experiment that a file's tables describe."""
    try:
        sections = _Sections.parse(document)
        if sections.format != FILE_FORMAT:
            raise InputError(f"{sections.format} needs a newer EvoMaint", "format")
        with section("problem"):
            problem = read_problem(dict(sections.problem), folder)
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
