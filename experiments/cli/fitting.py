"""`fit`."""

from dataclasses import asdict, dataclass
from pathlib import Path
from typing import Annotated

import typer

from experiments.cli import options


def _column(meaning: str) -> object:
    return typer.Option(metavar="COLUMN", help=meaning)


@dataclass
class Columns:
    """Where the records hold what."""

    time: Annotated[str | None, _column("The age at failure, or when last seen working.")] = None
    event: Annotated[str | None, _column("1, yes or failed for a failure.")] = None
    censored: Annotated[str | None, _column("1, yes or censored for one still working.")] = None
    entry: Annotated[str | None, _column("The age from which the item was watched.")] = None
    count: Annotated[str | None, _column("How many items the row stands for.")] = None
    component: Annotated[str | None, _column("Fit each value of this column apart.")] = None
    mode: Annotated[str | None, _column("Fit each failure mode, the rest being censored.")] = None
    last_good: Annotated[str | None, _column("The failure came after this age.")] = None
    system: Annotated[str | None, _column("The repaired unit whose failure the row is.")] = None
    installed: Annotated[str | None, _column("The date on which it was new.")] = None
    ended: Annotated[str | None, _column("The date of its end; empty if still working.")] = None
    as_of: Annotated[str | None, typer.Option(metavar="DATE", help="The records' date.")] = None


def fit(
    table: Annotated[Path, typer.Argument(metavar="TABLE", help="A CSV or Excel file of records.")],
    columns: Columns,
    distribution: Annotated[
        list[str] | None,
        typer.Option(
            metavar="NAME", help="weibull, exponential, lognormal or gamma. By default all."
        ),
    ] = None,
    shape: Annotated[float | None, typer.Option(metavar="X", help="A known Weibull shape.")] = None,
    repair: Annotated[
        str | None, typer.Option(metavar="KIND", help="With --system: minimal, or imperfect.")
    ] = None,
    *,
    output: options.Output,
) -> None:
    """Fit lifetimes to failure records. The first six columns default to their options' names."""
    from experiments.cli.session import session
    from experiments.output.folder import fresh_folder
    from experiments.output.terminal import show_report
    from experiments.reading.records import Layout
    from experiments.tools import fitting

    with session(output.as_json) as current:
        layout = Layout(**asdict(columns))
        choices = fitting.Choices.of(distribution or (), shape, repair, bool(layout.system))
        fitted = fitting.fit_table(table, layout, choices)
        folder = current.enter_context(
            fresh_folder(output.out, f"{table.stem}-fit", output.overwrite)
        )
        current.answer(fitted, lambda console: show_report(console, fitting.report_of(fitted)))
        fitting.write_fitted(fitted, folder)
        current.note(f"Results are in {folder}")
