"""`check`, `schema` and `fit`."""

from pathlib import Path
from typing import Annotated, Any

import typer

from experiments.cli import options


def check(
    file: options.File,
    overrides: options.Set = None,
    as_json: options.Json = False,
    traced: options.Traced = False,
) -> None:
    """Show how a file is read, and test its problem against the contract."""
    from rich.console import Console

    from experiments.cli.session import session
    from experiments.experiment import input_warnings, load
    from experiments.output.accounts import show_account
    from experiments.output.terminal import say
    from experiments.output.units import units_line
    from experiments.tools import checking

    with session(as_json, traced) as current:
        experiment = load(file, options.changes(overrides))
        warnings = [*input_warnings(experiment), *checking.plan_studies(experiment)]
        outcomes = checking.check_problem(experiment)
        failed = [f"{file}: {error}" for error in outcomes.values() if error]
        warnings = list(dict.fromkeys([*warnings, *experiment.problem.obstacles()]))
        checks = [
            {"name": name, "passed": not error, "error": error} for name, error in outcomes.items()
        ]
        lines = [f"{'FAILED' if error else 'ok':6}  {name}" for name, error in outcomes.items()]
        lines += [f"Warning: {warning}" for warning in warnings]
        document: dict[str, Any] = {"passed": not failed, "checks": checks, "warnings": warnings}
        document |= {"units": experiment.units, "tables": experiment.tables}
        if experiment.units:
            lines.insert(0, f"{units_line(experiment.units)}\n")

        def show(console: Console) -> None:
            values = experiment.problem.parameters.model_dump() if experiment.tables else {}
            for account in experiment.tables:
                show_account(console, account, values.get(account["key"]) or [])
            say(console, "\n".join(lines))

        current.answer(document, show)
        if failed:
            current.fail("Error: " + "\n".join(dict.fromkeys(failed)))


def schema(as_json: options.Json = True) -> None:
    """Print the JSON Schema of experiment files, for editors."""
    import json

    from experiments.tools.schema import file_schema

    print(json.dumps(file_schema(), indent=2))


def _column(meaning: str) -> object:
    return typer.Option(metavar="COLUMN", help=meaning)


def fit(
    table: Annotated[Path, typer.Argument(metavar="TABLE", help="A CSV or Excel file of records.")],
    time: Annotated[str | None, _column("The age at failure, or when last seen working.")] = None,
    event: Annotated[str | None, _column("1 or failed; 0 or censored.")] = None,
    entry: Annotated[str | None, _column("The age from which the item was watched.")] = None,
    count: Annotated[str | None, _column("How many items the row stands for.")] = None,
    component: Annotated[str | None, _column("Fit each value of this column apart.")] = None,
    distribution: Annotated[
        list[str] | None,
        typer.Option(
            metavar="NAME", help="weibull, exponential, lognormal or gamma. By default all."
        ),
    ] = None,
    *,
    output: options.Output,
) -> None:
    """Fit lifetimes to failure records. Columns default to the options' own names."""
    from experiments.cli.session import session
    from experiments.output.folder import fresh_folder, publish, to_json
    from experiments.output.report import report_files
    from experiments.output.terminal import show_report
    from experiments.reading.records import read_records
    from experiments.tools import fitting
    from genetic import InputError
    from problems.lifetimes.fitting import FAMILIES

    with session(output.as_json) as current:
        names = {
            "time": time,
            "event": event,
            "entry": entry,
            "count": count,
            "component": component,
        }
        families = [
            name.strip().lower() for given in distribution or FAMILIES for name in given.split(",")
        ]
        try:
            groups, unit, warnings = read_records(table, names)
            fits = fitting.fit_groups(groups, list(dict.fromkeys(families)), warnings)
        except InputError as error:
            raise error.inside(table) from None
        folder = current.enter_context(
            fresh_folder(output.out, f"{table.stem}-fit", output.overwrite)
        )
        document, report = fitting.fit_report(table.name, groups, fits, unit, warnings)
        current.answer(document, lambda console: show_report(console, report))
        publish(folder, {"fits.json": to_json(document)} | report_files(report))
        current.note(f"The report is {folder / 'report.html'}")
