"""What `genetic` loads by name: how a `Result` shows itself, and how a plan's DataFrame is read."""

from typing import Any

from experiments.notebook.document import short_repr
from experiments.notebook.view import View
from experiments.output.run_folder import run_report
from experiments.output.words import headline
from experiments.reading.plans import given_plan
from genetic import Problem, Result, Solution
from operators.core.frames import DataFrame

_DISPLAYED = ("Limits missed", "Simulation")
"""Tables that are too important to wait until they are asked for."""


def view_of(result: Result) -> View:
    """Under the answer come any limits that it misses, and its work list or else its plan."""
    report = run_report("Result", result)
    urgent = [table for table in report.tables if table.title in _DISPLAYED]
    plan = [table for table in report.tables if table.title == "Plan"]
    return View(report, "plan", [*urgent, *(report.leading or plan)])


def repr_of(result: Result) -> str:
    """Its answer on one line."""
    return short_repr(f"Result of {result.kind}. {headline(result)}", len(result.warnings))


def plan_in(frame: DataFrame, problem: Problem[Any]) -> tuple[Solution, list[str]]:
    """The solution, and what was assumed in reading it."""
    warnings: list[str] = []
    return given_plan(frame, problem, warnings, {}), warnings
