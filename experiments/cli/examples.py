"""The `examples` command."""

from pathlib import Path
from typing import Annotated

import typer

from experiments.cli import options


def _workbook(example: Path) -> bytes:
    from experiments.experiment import load
    from experiments.output.workbook import to_workbook
    from experiments.reading.extending import read_experiment

    opening = example.read_text(encoding="utf-8").partition("\n[")[0].splitlines()
    title = " ".join(line.removeprefix("# ") for line in opening if line.startswith("#"))
    return to_workbook(read_experiment(example, []), load(example).problem, title)


def examples(
    name: Annotated[
        str | None, typer.Argument(metavar="[NAME]", help="The example to copy.")
    ] = None,
    out: Annotated[Path, typer.Option(metavar="DIR", help="Where to copy it.")] = Path(),
    xlsx: Annotated[bool, typer.Option("--xlsx", help="Write it as one Excel workbook.")] = False,
    as_json: options.Json = False,
) -> None:
    """List the bundled examples, or copy one out to edit."""
    from experiments.cli.session import session
    from experiments.examples import catalogue, copy_example
    from experiments.output.terminal_tables import say, show_list

    with session(as_json) as current:
        if name is None and xlsx:
            current.fail(
                "Error: --xlsx needs the name of an example; `evomaint examples` lists them"
            )
        if name is None:
            found = catalogue()
            document = {"examples": [{"name": n, "description": text} for n, text in found.items()]}
            current.answer(document, lambda console: show_list(console, found))
        else:
            files = [str(path) for path in copy_example(name, out, _workbook if xlsx else None)]
            lines = [f"Wrote {file}" for file in files]
            current.answer({"files": files}, lambda console: say(console, "\n".join(lines)))
