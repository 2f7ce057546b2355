"""Arguments and options that several commands take."""

from pathlib import Path
from typing import Annotated, Any

from typer import Argument, Option

File = Annotated[str, Argument(metavar="FILE", help="An experiment file, or an example's name.")]
Set = Annotated[
    list[str] | None,
    Option("--set", metavar="KEY=VALUE", help="Override a dotted key of the file. Repeatable."),
]
Out = Annotated[Path | None, Option(metavar="DIR", help="The results folder.")]
Overwrite = Annotated[bool, Option("--overwrite", help="Replace the results in that folder.")]
Json = Annotated[bool, Option("--json", help="Print one JSON document, and nothing else.")]
Seed = Annotated[int | None, Option(metavar="N", help="The seed of the random numbers.")]
Algorithm = Annotated[
    str | None,
    Option(metavar="NAME", help="auto, ga, clone-recruit, memetic, nsga2, exhaustive or milp."),
]
TimeLimit = Annotated[float | None, Option(metavar="SECONDS", help="Search time for a run.")]
MaxEvaluations = Annotated[int | None, Option(metavar="N", help="Plans to try in a run.")]
Workers = Annotated[int, Option(metavar="N", min=1, max=256, help="How many cores to use.")]
Scheduler = Annotated[str | None, Option(metavar="ADDRESS", help="A Dask scheduler to run on.")]


def changes(overrides: list[str] | None, **solver: Any) -> dict[str, Any]:
    """What the command line changes in the file. Options win over `--set`."""
    from experiments.reading.overrides import parse_override

    pairs = [parse_override(text) for text in overrides or ()]
    pairs += [(f"solver.{key}", value) for key, value in solver.items() if value is not None]
    latest: dict[str, Any] = {}
    for key, value in pairs:
        latest.pop(key, None)  # A repeated key takes its last value, and is applied in that place.
        latest[key] = value
    return latest
