"""Arguments and options that several commands take."""

from collections.abc import Callable
from dataclasses import dataclass, fields, is_dataclass
from functools import wraps
from inspect import Signature, signature
from pathlib import Path
from typing import Annotated, Any

from typer import Argument, Option

File = Annotated[str, Argument(metavar="FILE", help="An experiment file, or an example's name.")]
Set = Annotated[
    list[str] | None,
    Option("--set", metavar="KEY=VALUE", help="Override a dotted key of the file. Repeatable."),
]
Out = Annotated[Path | None, Option(metavar="DIR", help="The results folder.")]
Json = Annotated[bool, Option("--json", help="Print one JSON document, and nothing else.")]
Seed = Annotated[int | None, Option(metavar="N", help="The seed of the random numbers.")]
Traced = Annotated[
    bool, Option("--traceback", help="Show the whole trace of an error in your own code.")
]
_MOST_WORKERS = 256
"""A larger number is taken for a slip. `genetic` has the same limit, but is slow to import."""


@dataclass
class Search:
    """What `run`, `compare`, `sweep` and `tune` all take."""

    file: File
    seed: Seed = None
    algorithm: Annotated[
        str | None,
        Option(metavar="NAME", help="The engine, such as ga, memetic, nsga2 or milp."),
    ] = None
    time_limit: Annotated[
        float | None, Option(metavar="SECONDS", help="Search time for a run.")
    ] = None
    max_evaluations: Annotated[int | None, Option(metavar="N", help="Plans to try in a run.")] = (
        None
    )
    workers: Annotated[
        int, Option(metavar="N", min=1, max=_MOST_WORKERS, help="How many cores to use.")
    ] = 1
    scheduler: Annotated[
        str | None, Option(metavar="ADDRESS", help="A Dask scheduler to run on.")
    ] = None
    overrides: Set = None
    traced: Traced = False

    @property
    def limits(self) -> dict[str, Any]:
        """The limits that were given, by their keys in `[solver]`."""
        limits = {"time_limit": self.time_limit, "max_evaluations": self.max_evaluations}
        return {key: value for key, value in limits.items() if value is not None}

    def changes(self, **solver: Any) -> dict[str, Any]:
        """What these options, and any further ones, change in the file."""
        solver |= {"seed": self.seed, "algorithm": self.algorithm}
        return changes(self.overrides, **solver, **self.limits)


@dataclass
class Output:
    """What the commands that fill a new folder take."""

    out: Out = None
    overwrite: Annotated[
        bool, Option("--overwrite", help="Replace the results in that folder.")
    ] = False
    as_json: Json = False


def with_groups(command: Callable[..., None]) -> Callable[..., None]:
    """A command as Typer needs it: each argument that is a dataclass is spread into its fields."""
    arguments = signature(command).parameters
    groups: Any = {
        k: each.annotation for k, each in arguments.items() if is_dataclass(each.annotation)
    }

    @wraps(command)
    def gathered(**given: Any) -> None:
        for name, group in groups.items():
            given[name] = group(**{field.name: given.pop(field.name) for field in fields(group)})
        command(**given)

    spread = [
        each.replace(kind=each.KEYWORD_ONLY)
        for name, argument in arguments.items()
        for each in (signature(groups[name]).parameters.values() if name in groups else [argument])
    ]
    vars(gathered)["__signature__"] = Signature(spread)
    gathered.__annotations__ = {each.name: each.annotation for each in spread}
    return gathered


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
