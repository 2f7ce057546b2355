"""A plan that a parameter names, as `previous` does, or that a Python program hands in."""

from collections.abc import Mapping
from pathlib import Path
from typing import Any

from experiments.reading.extending import find_file
from experiments.reading.plan_units import check_same_units
from experiments.reading.problem.inputs import Inputs
from experiments.reading.solutions import plan_columns, read_solution, sample_table, solution_in
from experiments.reading.tables import TableFile, read_frame
from experiments.reading.tables.frames import frame_name
from genetic import InputError, Problem, Result, Solution
from genetic.results.plan_report import bare, row_of
from operators.core.frames import DataFrame, is_frame

Plan = Solution | Result | str | Path | DataFrame
"""In any form that Python may give it."""


def given_plan(
    plan: Plan, problem: Problem[Any], warnings: list[str], units: Mapping[str, str]
) -> Solution:
    """The solution in a result, a file or a DataFrame. It adds to the `warnings`."""
    if isinstance(plan, str | Path):
        return read_solution(Path(plan), problem, warnings, units)
    if isinstance(plan, Result):
        check_same_units(plan.solution, plan.units, problem.metric_measures, units)
    if not is_frame(plan):
        return bare(plan)
    try:
        columns = plan_columns(sample_table(problem), problem.metric_measures)
        rows = read_frame(plan, columns, "plan")
        warnings += rows.warnings
        solution = solution_in(rows, problem, units, warnings)
        row_of(problem.holding(solution), solution)
    except InputError as error:
        raise error.inside(frame_name("plan")) from None
    return solution


def read_plan(file: Plan, problem: Problem[Any], inputs: Inputs) -> Solution:
    """From JSON, or from a table, which may be an upload or a sheet of a workbook."""
    if not isinstance(file, str):
        return given_plan(file, problem, inputs.warnings, inputs.units)
    if file.lower().endswith(".json"):
        return read_solution(find_file(inputs.folder, file), problem, inputs.warnings, inputs.units)
    columns = plan_columns(sample_table(problem), problem.metric_measures)
    return solution_in(
        inputs.plan(TableFile(file=file), columns), problem, inputs.units, inputs.warnings
    )
