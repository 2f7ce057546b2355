"""A parameter that names the file of a plan, as `previous` does."""

from typing import Any

from experiments.reading.extending import find_file
from experiments.reading.problem.inputs import Inputs
from experiments.reading.solutions import plan_columns, read_solution, sample_table, solution_in
from experiments.reading.tables import TableFile
from genetic import Problem, Solution


def read_plan(file: str, problem: Problem[Any], inputs: Inputs) -> Solution:
    """From JSON, or from a table, which may be an upload or a sheet of a workbook."""
    if file.lower().endswith(".json"):
        return read_solution(find_file(inputs.folder, file), problem, inputs.warnings, inputs.units)
    columns = plan_columns(sample_table(problem), problem.metric_measures)
    return solution_in(
        inputs.plan(TableFile(file=file), columns), problem, inputs.units, inputs.warnings
    )
