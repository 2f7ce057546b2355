"""Plans that users hand in: a JSON solution or result, or the plan's table as CSV or Excel."""

from collections.abc import Mapping
from pathlib import Path
from typing import Any

from experiments.reading.plan_units import check_same_units, in_units, units_noted
from experiments.reading.tables import Column, Rows, read_table
from experiments.reading.text.decoding import as_on_this_system, read_bytes
from experiments.reading.text.documents import read_json
from genetic import InputError, Problem, Solution, Table
from genetic.results.plan_report import bare, row_of

_NOTHING_DONE = "none"
"""Where the simplest plan has this throughout a column, an empty cell there means it too."""
_SNIFFED_BYTES = 200
"""Enough of a file's start to find the brace that opens JSON."""
_BEFORE_JSON = b"\xef\xbb\xbf\xff\xfe\0 \t\r\n"
"""What may come before that brace: byte-order marks, the zeros of UTF-16, and white space."""


def read_solution(
    path: Path,
    problem: Problem[Any],
    warnings: list[str] | None = None,
    units: Mapping[str, str] | None = None,
) -> Solution:
    """The solution in a file, once it is known to fit the problem. It adds to the `warnings`."""
    path, notes, units = as_on_this_system(path), [] if warnings is None else warnings, units or {}
    try:
        if _is_json(path):
            solution = bare(document := read_json(path, notes))
            if "solution" in document:
                check_same_units(solution, document.get("units"), problem.metric_measures, units)
        else:
            rows = read_table(
                path, plan_columns(sample_table(problem), problem.metric_measures), "plan"
            )
            notes += rows.warnings
            solution = solution_in(rows, problem, units, notes)
        row_of(problem.holding(solution), solution)
    except InputError as error:
        raise error.inside(path) from None
    return solution


def _is_json(path: Path) -> bool:
    if path.suffix.lower() in (".json", ".toml"):
        return True
    return path.is_file() and read_bytes(path)[:_SNIFFED_BYTES].lstrip(_BEFORE_JSON)[:1] == b"{"


def sample_table(problem: Problem[Any]) -> Table:
    """The table of the genome's simplest plan. Every plan's table has the same columns."""
    return problem.table(problem.genome.unpack(problem.genome.plainest()))


def plan_columns(table: Table, measures: Mapping[str, str] | None = None) -> list[Column]:
    """The columns of the simplest plan's table. Those that only inform are not needed, nor read."""
    columns = []
    for place, name in enumerate(table.columns):
        types = {type(row[place]) for row in table.rows}
        needed = place < (table.inputs or len(table.columns))
        kind: Any = "truth" if types == {bool} else "any"
        if (types == {str} and name != "value") or not needed:
            kind = "text"
        aliases = [alias] if (alias := table.aliases.get(name, name)) != name else []
        column = Column(name, kind, required=needed, share=True, synonyms=aliases)
        if needed and place and (measure := (measures or {}).get(name, "share")) != "share":
            column = column._replace(kind=(kind := "any"), share=False, measure=measure)
        cells = list(dict.fromkeys(row[place] for row in table.rows)) if kind == "text" else []
        if needed and (kind == "truth" or (cells == [_NOTHING_DONE] and place)):
            column = column._replace(blank=_NOTHING_DONE if cells else False)
        elif needed and not place:
            column = column._replace(names=cells)
        columns.append(column)
    return columns


def solution_in(
    rows: Rows, problem: Problem[Any], units: Mapping[str, str], warnings: list[str]
) -> Solution:
    """The solution in a plan's table, in the experiment's units."""
    in_units(rows, units, warnings)
    try:
        solution = problem.from_rows(rows.values)
        check_same_units(solution, units_noted(rows), problem.metric_measures, units)
    except InputError as error:
        raise rows.locate(error.faults) from None
    return solution
