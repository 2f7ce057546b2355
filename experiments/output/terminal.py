"""Results in the terminal. Everything goes through `Text`, so names are never read as markup."""

from rich.console import Console

from experiments.output.report import Report
from experiments.output.run_tables import front_sample, summary_tables
from experiments.output.terminal_grid import show_grid
from experiments.output.terminal_tables import MOST_ROWS, say, show_table
from experiments.output.units import for_people
from experiments.output.words import headline, provenance
from experiments.output.work_tables import dearest_jobs, relaxations_table, work_list
from genetic import Grid, Result

__all__ = ["say", "show_report", "show_result", "show_table"]

_MOST_JOBS, _MOST_REASONS = 100, 10
"""The work list is what a planner came for, so it may run to a few screens."""
_FEWER_ROWS = {"Pairs": 10, "Limits that bind": 12}
"""These grow with the square of the variants, or with the rules. What matters most comes first."""


def show_result(console: Console, result: Result) -> None:
    """The work, the plan and its figures, ending with the answer, where the eye rests."""
    for table in (*work_list(result, reasons=False), *dearest_jobs(result, _MOST_REASONS)):
        show_table(console, table, _MOST_JOBS)
    if result.work == []:
        say(console, "Work list: nothing is done.\n", "bold")
    grids = [chart for chart in result.charts if isinstance(chart, Grid)]
    if grids and not (result.work and len(grids[0].rows) > MOST_ROWS):
        show_grid(console, grids[0])
    elif result.table and not grids:
        show_table(console, for_people(result.table, result.units))
    for table in (*summary_tables(result), *front_sample(result), *relaxations_table(result)):
        show_table(console, table, _FEWER_ROWS.get(table.title, MOST_ROWS))
    for warning in result.warnings:
        say(console, f"Warning: {warning}", "yellow")
    say(console, headline(result), "bold green" if result.feasible else "bold red")
    if how := provenance(result):
        say(console, how, "dim")


def show_report(console: Console, report: Report) -> None:
    """A study's tables, ending with its answer."""
    for table in (*report.leading, *report.tables):
        show_table(console, table, _FEWER_ROWS.get(table.title, MOST_ROWS))
    for warning in report.warnings:
        say(console, f"Warning: {warning}", "yellow")
    say(console, report.answer, "bold")
