"""`check` and `schema`."""

from typing import Any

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
