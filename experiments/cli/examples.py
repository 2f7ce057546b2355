"""The `examples` command."""

from pathlib import Path
from typing import Annotated

import typer

from experiments.cli import options


def examples(
    name: Annotated[
        str | None, typer.Argument(metavar="[NAME]", help="The example to copy.")
    ] = None,
    out: Annotated[Path, typer.Option(metavar="DIR", help="Where to copy it.")] = Path(),
    as_json: options.Json = False,
) -> None:
    """List the bundled examples, or copy one out to edit."""
    from experiments.cli.session import session
    from experiments.examples import catalogue, copy_example
    from experiments.output.terminal import say

    with session(as_json) as current:
        if name is None:
            found = catalogue()
            document = {"examples": [{"name": n, "description": text} for n, text in found.items()]}
            lines = [f"{n:{max(map(len, found))}}  {text}" for n, text in found.items()]
            current.answer(document, lambda console: say(console, "\n".join(lines)))
        else:
            files = [str(path) for path in copy_example(name, out)]
            lines = [f"Wrote {file}" for file in files]
            current.answer({"files": files}, lambda console: say(console, "\n".join(lines)))
