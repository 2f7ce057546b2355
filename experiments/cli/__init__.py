"""The `evomaint` command. Each subcommand imports what it needs only when it runs."""

import typer

from experiments.cli import examples, runs, studies, tools

__all__ = ["main"]

app = typer.Typer(
    help="Find maintenance plans with genetic algorithms. Try: evomaint run selective-14",
    no_args_is_help=True,
    add_completion=False,
    rich_markup_mode=None,
    pretty_exceptions_enable=False,
)
for command in (
    runs.run,
    runs.evaluate,
    studies.compare,
    studies.sweep,
    studies.report,
    examples.examples,
    tools.fit,
    tools.check,
):
    app.command()(command)


def main() -> None:
    """Run the command line."""
    app()
