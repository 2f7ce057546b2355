"""The tables that a planner acts on: the work list, its reasons, and what to relax."""

from typing import Any

from experiments.output.reasons import asked_by, changes_in, why
from experiments.output.units import for_people, for_programs
from genetic import Result, Table
from genetic.results.findings import Work

WORK_COLUMNS = ["break", "component", "action", "crew", "team", "start", "end", "cost"]
RELAXATION_FILE = "relaxation-{}.toml"
"""The experiment with one relaxation made, by its number from 1."""
_NAMING = WORK_COLUMNS[:3]
_SURE_DIGITS = 12
"""The later digits of a sum of durations are noise."""


def work_list(result: Result, reasons: bool = True) -> list[Table]:
    """Without the columns that no job has. There is none for a plan with no jobs."""
    if not result.work:
        return []
    rows = [
        _cells(job) | {"why": (reasons and why(job, result.units)) or None} for job in result.work
    ]
    title = "Work list" if result.feasible else "Work list, of a plan that misses its limits"
    return [for_people(Table.of(title, rows), result.units)]


def dearest_jobs(result: Result, most: int) -> list[Table]:
    """With their reasons, from the dearest down."""
    explained = [job for job in result.work or () if job.misses is not None]
    jobs = sorted(explained, key=lambda job: -(job.cost or 0))[:most]
    rows = [
        dict(zip(_NAMING, [job.when, job.component, job.action], strict=True))
        | {"why": why(job, result.units)}
        for job in jobs
    ]
    title = (
        "Why" if len(jobs) == len(explained) else f"Why: the {most} dearest jobs; why.csv has all"
    )
    return [Table.of(title, rows)] if rows else []


def work_data(result: Result) -> dict[str, Table]:
    """For `work.csv` and `why.csv`, whose columns are always the same."""
    if result.work is None:
        return {}
    work, reasons = [], []
    for job in result.work:
        work.append(row := list(_cells(job).values()))
        first = [[v.constraint, v.place, v.amount] for v in job.misses or ()] or [[None] * 3]
        reasons.append([*row[: len(_NAMING)], *first[0], why(job, result.units)])
    tables = {
        "work": Table(columns=WORK_COLUMNS, rows=work),
        "why": Table(columns=[*_NAMING, "constraint", "place", "by", "why"], rows=reasons),
    }
    return {name: for_programs(table, result.units) for name, table in tables.items()}


def _cells(job: Work) -> dict[str, Any]:
    cells = job.model_dump(exclude={"misses", "saves"})
    return {k: float(f"{v:.{_SURE_DIGITS}g}") if type(v) is float else v for k, v in cells.items()}


def relaxations_table(result: Result) -> list[Table]:
    """Any one row is enough."""
    rows = [
        [number, asked_by(each), changes_in(each, result.units)]
        for number, each in enumerate(result.relaxations or (), 1)
        if each.changes
    ]
    columns = ["option", "loosens", "changes"]
    return [Table(title="What to relax", columns=columns, rows=rows)] if rows else []
