"""An experiment, checked and ready to solve."""

import math
import os
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field, replace
from pathlib import Path
from typing import Any

import tomli_w

from experiments import examples
from experiments.notebook.document import short_repr
from experiments.notebook.frames import problem_frame
from experiments.output.folder import fresh_folder
from experiments.output.run_folder import publish_report, store_result, without_nulls
from experiments.output.units import with_units
from experiments.reading.changes import with_changes
from experiments.reading.extending import EXAMPLES, read_experiment
from experiments.reading.overrides import changed
from experiments.reading.plans import Plan, given_plan
from experiments.reading.problem.accounts import account_of
from experiments.reading.problem.files import section, table_keys
from experiments.reading.problem.inputs import Inputs, warn_of
from experiments.reading.problem.sense import questions
from experiments.reading.problem.units import takes_units
from experiments.reading.sections import read_problem, read_solver
from experiments.reading.sheets import WORKBOOK_SUFFIXES
from experiments.reading.study_settings import Compare, Sweep, Tune
from experiments.reading.text.decoding import as_on_this_system
from experiments.reading.workbook import Workbook
from experiments.relaxing.alternatives import with_alternatives
from genetic import (
    Decision,
    InputError,
    Parameters,
    Problem,
    Result,
    Solution,
    Solver,
    evaluate,
    solve,
)
from genetic.identity.digests import digest, problem_digest, solver_digest
from genetic.results.plan_report import report_on, row_of
from genetic.search.stopping import UNFINISHED
from genetic.system.tracebacks import is_own
from operators.base import origin
from operators.core.frames import DataFrame, is_frame

FILE_FORMAT = 1
"""The `format` of experiment files. It lets a release refuse a file meant for a later one."""


class _Sections(Parameters):
    format: int = FILE_FORMAT
    problem: dict[str, Any]
    solver: dict[str, Any] = {}
    decision: Decision | None = None
    compare: Compare | None = None
    sweep: Sweep | None = None
    tune: Tune | None = None


@dataclass(frozen=True, repr=False)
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
    units: Mapping[str, str] = field(default_factory=dict)
    """Of `time`, `work` and `money`, where they are known. The problem's numbers are in these."""
    warnings: Sequence[str] = ()
    """What was assumed, converted or left out in reading it."""
    tables: Sequence[Mapping[str, Any]] = field(default=(), repr=False)
    """How each table in a file was understood, as `evomaint check` shows it."""
    tune: Tune | None = None

    def solve(self, *, relax: float | None = None, **options: Any) -> Result:
        """Search for the best plan, as `evomaint run` does.

        With no feasible plan, it looks for what to relax, for at most `relax` seconds. The other
        options are those of `genetic.solve`.
        """
        if relax is not None and not 0 <= relax < math.inf:
            raise InputError("should be 0 or more seconds", "relax")
        try:
            result = solve(self.problem, self.solver, decision=self.decision, **options)
        except InputError as error:
            if not error.source and set(error.faults[0].place[:1]) & set(Solver.model_fields):
                error.under("solver")
            raise error.inside(self.source) from None
        if options.get("views", True) and result.stopped_by not in UNFINISHED:
            watchers = options.get("cancel"), options.get("callback")
            result = with_alternatives(self.problem, self.solver, result, relax, *watchers)
        return explained(result, self)

    def evaluate(self, solution: Plan, *, simulate: int = 0, baselines: bool = False) -> Result:
        """Score a solution, a result, or a plan's DataFrame or file.

        `evomaint evaluate` adds the `baselines` too, which take about a second to find.
        """
        warnings = list(self.warnings)
        solution = given_plan(solution, self.problem, warnings, self.units)
        result = evaluate(self.problem, solution, simulate=simulate, seed=self.solver.seed)
        if baselines:
            result = with_alternatives(self.problem, self.solver, result, relax=0)
        return explained(result, replace(self, warnings=warnings))

    def save(self, result: Result, folder: str | Path, overwrite: bool = False) -> None:
        """Write a result, its inputs and its report, as `evomaint run` does."""
        result = explained(result, self)
        with fresh_folder(Path(folder), self.name, overwrite) as held:
            store_result(held, self.name, self.to_toml(), result)
            publish_report(held, self.name, result)

    def changed(self, changes: Mapping[str, Any]) -> "Experiment":
        """The same experiment with new values at some dotted keys."""
        document = self.resolved()
        document["problem"]["kind"] = type(self.problem)
        document["solver"] = self.solver.editable()
        inputs = Inputs(self.folder)
        if any(map(is_frame, changes.values())):
            made = build(with_changes(document, changes, inputs), inputs, self.source)
            warn_of(made.warnings)
        else:  # This copies the document once, however many cells a sweep changes.
            made = build(changed(document, changes), inputs, self.source)
        return replace(
            self,
            problem=made.problem,
            solver=made.solver,
            decision=made.decision,
            units=made.units if takes_units(self.problem.schema) else self.units,
            warnings=list(dict.fromkeys([*self.warnings, *made.warnings])),
        )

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
        head: dict[str, Any] = {
            "kind": problem.kind if is_own(type(problem)) else plugin,
            "objectives": [o.name for o in problem.chosen_objectives],
        }
        if self.units and takes_units(problem.schema):
            head["units"] = dict(self.units)
        return {"format": FILE_FORMAT, **tables, "problem": head | tables["problem"]}

    def to_frame(self, name: str) -> DataFrame:
        """One of the problem's tables, such as `components`, as a new DataFrame in its `units`."""
        return problem_frame(self.problem, name)

    def __repr__(self) -> str:
        problem = self.problem
        given = getattr(problem, "parameters", ())
        sizes = [
            f"{len(rows):,} {key}"
            for key, rows in given
            if key in table_keys(problem.schema) and rows and isinstance(rows, list | tuple)
        ]
        goals = ", ".join(objective.name for objective in problem.chosen_objectives)
        parts = [f"Experiment {self.name}: {problem.kind} for {goals}", ", ".join(sizes)]
        return short_repr("; ".join(filter(None, parts)), len(self.warnings))

    def to_toml(self) -> str:
        """An experiment file that holds every input, and needs no tables beside it."""
        return tomli_w.dumps(without_nulls(self.resolved()))

    def digest(self) -> str:
        """A short name that changes with anything that could change the result."""
        decision = self.decision and self.decision.model_dump()
        return digest(
            problem_digest(self.problem, by_hand=not self.source),
            solver_digest(self.solver),
            decision,
        )


def rebuilt(inputs: dict[str, Any]) -> Experiment | None:
    """A stored experiment, unless it names code or files, which are never taken from a folder."""
    try:
        return build(inputs, Inputs(None), "inputs.toml")
    except InputError:
        return None


def input_warnings(experiment: Experiment) -> list[str]:
    """Those of its reading, and the values that look like slips."""
    return [*experiment.warnings, *questions(experiment.problem)]


def explained(result: Result, experiment: Experiment) -> Result:
    """A result with the units of its experiment's input, and the warnings about it."""
    warnings = list(dict.fromkeys([*input_warnings(experiment), *result.warnings]))
    result = result.model_copy(update={"warnings": warnings})
    return with_units(result, experiment.problem.metric_measures, experiment.units)


def scored(experiment: Experiment, solution: Solution) -> Result:
    """A plan's figures and the limits that it misses, without reasons, tables or charts."""
    problem = experiment.problem.holding(solution)
    row, seed = row_of(problem, solution), experiment.solver.seed
    return explained(report_on(problem, row, seed, views=False), experiment)


def load(file: str | Path, changes: Mapping[str, Any] | None = None) -> Experiment:
    """Read an experiment file, a workbook or a bundled example. `changes` are by dotted key."""
    path = examples.locate(as_on_this_system(Path(file)) if "\\" in str(file) else file)
    inputs = Inputs(path.parent)
    try:
        if path.suffix.lower() in (".csv", ".tsv"):
            raise InputError(
                'is a table; name it in a TOML experiment file, as in components = "..."'
            )
        if path.suffix.lower() in WORKBOOK_SUFFIXES:
            experiment = from_workbook(path.name, str(file), inputs, changes or {})
        else:
            document = with_changes(read_experiment(path, inputs.warnings), changes or {}, inputs)
            experiment = build(document, inputs, str(file))
    except InputError as error:
        raise error.inside(file) from None
    warn_of(experiment.warnings)
    return replace(experiment, name=path.stem)


def from_workbook(name: str, source: str, inputs: Inputs, changes: Mapping[str, Any]) -> Experiment:
    """The experiment in a workbook's settings and sheets."""
    workbook = Workbook(name, source, inputs)
    with workbook.faults_located(changes):
        document, of_rows = workbook.contents()
        experiment = build(with_changes(document, {**of_rows, **changes}, inputs), inputs, source)
    return replace(experiment, warnings=[*experiment.warnings, *workbook.unused_sheets()])


def build(document: dict[str, Any], inputs: Inputs, source: str) -> Experiment:
    """The experiment that a file's tables describe."""
    try:
        sections = _Sections.parse(document)
        if sections.format != FILE_FORMAT:
            raise InputError(f"{sections.format} needs a newer EvoMaint", "format")
        with section("problem"):
            problem = read_problem(dict(sections.problem), inputs)
        with section("solver"):
            solver = read_solver(dict(sections.solver), problem, inputs)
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
        folder=inputs.folder,
        units=inputs.units,
        warnings=list(dict.fromkeys(inputs.warnings)),
        tables=[
            account_of(key, rows, inputs.units)
            for key, rows in inputs.tables.items()
            if rows.values
        ],
        tune=sections.tune,
    )
