"""The `evomaint` command. Each subcommand imports what it needs only when it runs."""

import gc
from typing import Annotated

import typer

from experiments.cli import app as web
from experiments.cli import examples, fitting, runs, studies, tools
from experiments.cli.options import with_groups

__all__ = ["main"]

_OBJECTS_BETWEEN_COLLECTIONS = 100_000
"""At Python's default of 700, imports and long tables spend much of their time looking for garbage."""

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
    runs.advance,
    studies.compare,
    studies.sweep,
    studies.tune,
    studies.report,
    examples.examples,
    fitting.fit,
    tools.check,
    tools.schema,
    web.app,
):
    app.command()(with_groups(command))


def _show_version(wanted: bool) -> None:
    if wanted:
        from importlib.metadata import version

        print(f"evomaint {version('evomaint')}")
        raise typer.Exit


@app.callback()
def _options(
    version: Annotated[
        bool,
        typer.Option("--version", callback=_show_version, is_eager=True, help="Show the version."),
    ] = False,
) -> None:
    pass


def main() -> None:
    """Run the command line."""
    gc.set_threshold(_OBJECTS_BETWEEN_COLLECTIONS)
    app()
