"""The `[compare]`, `[sweep]` and `[tune]` tables."""

import itertools
import json
import math
from collections.abc import Iterator, Mapping, Set
from typing import Annotated, Any, Self

from pydantic import BeforeValidator, Field, Tag, model_validator

from genetic import Decision, InputError, Parameters, Solver
from problems.fields import by_form

MOST_RUNS = 100_000
"""In one comparison or tuning. Each run has a file of its own, and the report reads them all."""
MOST_CASES = 2_000
"""Variants or scenarios in one study. All are built and checked before their runs start."""
_DEFAULT_SEEDS = 10
"""Enough runs for a 95% interval for the median, which takes six."""
_DEFAULT_TUNING_RUNS = 300
"""Enough to try about a hundred settings, and for a verdict from some twenty seeds."""
_SHARED_BY_ALL_RUNS = (
    *("seed", "start", "reference_point"),
    *("time_limit", "max_evaluations", "generations", "stagnation", "target", "prove"),
)
"""The solver keys that a tuning cannot search."""


def _dotted(table: Any, leaves: Set[str] = frozenset()) -> Any:
    """Turn nested tables back into dotted keys, since TOML reads an unquoted `a.b` as nesting.

    A table with any of the `leaves` among its keys is a value, and stays whole.
    """
    if not isinstance(table, Mapping):
        return table
    flat: dict[str, Any] = {}
    for key, value in table.items():
        if isinstance(value, Mapping) and leaves.isdisjoint(value):
            flat |= {f"{key}.{inner}": each for inner, each in _dotted(value, leaves).items()}
        else:
            flat[key] = value
    return flat


Lists = Annotated[dict[str, Annotated[list[Any], Field(min_length=1)]], BeforeValidator(_dotted)]
Seed = Annotated[int, Field(ge=0, lt=2**62)]
ByProblem = Annotated[
    Annotated[float, Tag("<value>")] | Annotated[dict[str, float], Tag("<table>")],
    by_form("a number, or a table with one for each problem"),
]


class Compare(Parameters):
    """Which solver settings to compare."""

    variants: tuple[dict[str, Any], ...] = Field((), max_length=MOST_CASES)
    """Each has a `name`, and the `[solver]` keys that it changes. By default, the engines."""
    grid: Lists = {}
    """Values for some solver keys. Every combination is tried, with every variant."""
    seeds: Annotated[
        Annotated[int, Field(ge=1, le=MOST_RUNS), Tag("<value>")]
        | Annotated[tuple[Seed, ...], Field(min_length=1, max_length=MOST_RUNS), Tag("<list>")],
        by_form("a count or a list"),
    ] = _DEFAULT_SEEDS
    """How many runs of each, with seeds from `solver.seed` on, or the seeds themselves."""
    problems: tuple[str, ...] = ()
    """Further experiment files or examples, whose problems are solved beside this file's."""
    best_known: ByProblem | None = None
    """The value that gaps are measured from."""
    target: ByProblem | None = None
    """The value to count evaluations to. By default, 1% short of the best known or found."""
    alpha: float = Field(0.05, gt=0, lt=1)
    """The significance level."""


class Sweep(Parameters):
    """Which inputs to vary. Keys are dotted, and a value such as "+20%" is relative to the file's."""

    vary: Lists = {}
    """Values for some keys, tried one at a time."""
    grid: Lists = {}
    """Values for some keys, tried in every combination."""
    scenarios: tuple[dict[str, Any], ...] = Field((), max_length=MOST_CASES)
    """Each has a `name`, and the keys that it changes."""


class SearchRange(Parameters):
    """Numbers from `min` to `max`, which are whole if the setting is."""

    min: float
    """The smallest."""
    max: float
    """The largest."""
    log: bool = False
    """Whether to search by ratios, so that 1 to 10 gets as many tries as 10 to 100."""

    @model_validator(mode="after")
    def _is_searchable(self) -> Self:
        if self.min >= self.max:
            raise InputError(f"min, {self.min:g}, should be below max, {self.max:g}")
        if self.log and self.min <= 0:
            raise InputError("should be above 0 where log is true", "min")
        return self


def _dotted_ranges(table: Any) -> Any:
    return _dotted(table, SearchRange.model_fields.keys())


Searched = Annotated[
    Annotated[bool | int | float | str, Tag("<value>")]
    | Annotated[list[Any], Field(min_length=1, max_length=MOST_CASES), Tag("<list>")]
    | Annotated[SearchRange, Tag("<table>")],
    by_form("a value, a list of values, or a range such as { min = 4, max = 40 }"),
]


class Tune(Parameters):
    """Which solver settings to search."""

    runs: int = Field(_DEFAULT_TUNING_RUNS, ge=1, le=MOST_RUNS)
    """The most solver runs in all, those of the verdict included. `--runs` sets it."""
    space: Annotated[dict[str, Searched], BeforeValidator(_dotted_ranges)] = {}
    """For some solver keys, a value, a list, or a range such as `{ min = 4, max = 40, log = true }`.
    Each replaces the usual search of that key and of those inside it."""
    only: bool = False
    """Whether to search the keys of `space` alone."""
    fixed: tuple[str, ...] = ()
    """Solver keys that stay as they are, with those inside them."""
    problems: tuple[str, ...] = ()
    """Further experiment files or examples, whose problems the settings should suit too."""
    alpha: float = Field(0.05, gt=0, lt=1)
    """The verdict's significance level."""

    @model_validator(mode="before")
    @classmethod
    def _point_to_the_space(cls, data: Any) -> Any:
        for key in data if isinstance(data, Mapping) else ():
            if key in Solver.model_fields:
                cause = "is a solver key; set it in [solver]"
                if key not in _SHARED_BY_ALL_RUNS:
                    cause += ", or list its values in [tune.space]"
                raise InputError(cause, key)
        return data


SECTIONS: dict[str, type[Parameters]] = {
    "solver": Solver,
    "decision": Decision,
    "compare": Compare,
    "sweep": Sweep,
    "tune": Tune,
}
"""The tables of an experiment file besides `[problem]`."""


def check_case_count(count: int, noun: str, *place: str) -> None:
    """Refuse a study with too many variants, scenarios or combinations."""
    if count > MOST_CASES:
        raise InputError(f"has {count:,} {noun}, above the limit of {MOST_CASES:,}", *place)


def combinations(grid: Mapping[str, list[Any]]) -> Iterator[dict[str, Any]]:
    """Every point of a grid. An empty grid has one."""
    check_case_count(math.prod(map(len, grid.values())), "combinations", "grid")
    return (dict(zip(grid, values, strict=True)) for values in itertools.product(*grid.values()))


def value_name(value: Any) -> str:
    """A setting, short enough for a label."""
    if isinstance(value, Mapping):
        return " ".join(
            value_name(v) if k == "name" else f"{k} {value_name(v)}" for k, v in value.items()
        )
    if isinstance(value, list | tuple):
        return "/".join(map(value_name, value))
    return json.dumps(value) if isinstance(value, bool) else str(getattr(value, "name", value))


def grid_levels(grid: Mapping[str, list[Any]]) -> dict[str, list[str]]:
    """The names of each key's values, as a study's manifest lists them."""
    return {key: list(map(value_name, values)) for key, values in grid.items()}


def changes_name(changes: Mapping[str, Any]) -> str:
    """A name for some settings."""
    return ", ".join(
        f"{key.removeprefix('problem.')}={value_name(v)}" for key, v in changes.items()
    )
