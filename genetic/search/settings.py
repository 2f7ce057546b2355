"""The `[solver]` table."""

import math
from functools import partial
from typing import Annotated, Any, Literal, get_args

from pydantic import Field, PlainSerializer, PlainValidator, WithJsonSchema, field_validator

from genetic.contract.problem import Problem
from operators.base import Crossover, Mutation, Operator, Selection
from operators.core.errors import InputError, unknown_name
from operators.core.parameters import Parameters
from operators.registry import choose
from operators.survival import Cloning, Elitism, Recruitment

Algorithm = Literal["auto", "ga", "clone-recruit", "memetic", "nsga2", "exhaustive", "milp"]

MOST_PLANS = 100_000
"""The largest population. Each member is a Python object, however few its genes."""
_HOPELESS_SECONDS = 2.0
"""The default time limit if the problem knows that no plan is feasible. Only a near miss is sought."""


def _choose_all(role: Any, choices: Any) -> tuple[Operator, ...]:
    if not isinstance(choices, list | tuple):
        return (choose(role, choices),)
    chosen = []
    for index, choice in enumerate(choices):
        try:
            chosen.append(choose(role, choice))
        except InputError as error:
            raise error.under(index) from None
    return tuple(chosen)


_NAMED = {"anyOf": [{"type": "string"}, {"type": "object", "required": ["name"]}]}
_ONE = WithJsonSchema(_NAMED)
_SEVERAL = WithJsonSchema({"anyOf": [_NAMED, {"type": "array", "items": _NAMED}]})
_SWITCH = WithJsonSchema({"type": ["boolean", "number", "string", "object"]})
_DESCRIBE_ALL = PlainSerializer(lambda chosen: [operator.describe() for operator in chosen])


class Solver(Parameters):
    """How to search. The run ends at the first limit that it meets."""

    algorithm: Algorithm = "auto"
    """The engine."""
    seed: int = Field(0, ge=0, lt=2**63)
    """With a limit on evaluations or generations, a seed always gives the same result."""
    population: int | None = Field(None, ge=2, le=MOST_PLANS)
    """Plans in each generation. Each engine has its own default."""

    time_limit: float | None = Field(None, gt=0)
    """Seconds of search. With no other limit, 10 for most problems, or less once it has settled."""
    max_evaluations: int | None = Field(None, ge=1, lt=2**63)
    """Plans to try, counting repeats and the moves of local search."""
    generations: int | None = Field(None, ge=0)
    """Generations after the first population."""
    stagnation: int | None = Field(None, ge=1)
    """Generations in a row without improvement."""
    target: float | None = None
    """Stop at a feasible plan whose first objective is this good."""
    prove: float | None = Field(None, ge=0)
    """Further seconds in which to bound the best plan. By default, only a cheap bound; 0 for none."""

    selection: Annotated[
        Selection | None,
        PlainValidator(lambda choice: choice and choose(Selection, choice)),
        PlainSerializer(lambda operator: operator and operator.describe()),
        _ONE,
    ] = None
    """How parents are chosen: a name, or a table with a name and settings."""
    crossover: Annotated[
        tuple[Crossover, ...],
        PlainValidator(partial(_choose_all, Crossover)),
        _DESCRIBE_ALL,
        _SEVERAL,
    ] = ()
    """One crossover or a list, in place of the genome's default."""
    mutation: Annotated[
        tuple[Mutation, ...],
        PlainValidator(partial(_choose_all, Mutation)),
        _DESCRIBE_ALL,
        _SEVERAL,
    ] = ()
    """One mutation or a list, in place of the genome's default."""
    elitism: Annotated[Elitism, _SWITCH] = Field(default_factory=Elitism)
    """How many of the best parents survive unchanged."""
    cloning: Annotated[Cloning | None, _SWITCH] = None
    """True, false, a share or a table. On by default only in `clone-recruit`."""
    recruitment: Annotated[Recruitment | None, _SWITCH] = None
    """True, false, a share or a table. On by default only in `clone-recruit`."""
    local_search: int | None = Field(None, ge=0)
    """Evaluations in each local search, or 0 for none. By default they fit the run's limits."""
    reference_point: dict[str, float] | None = None
    """Where hypervolume is measured from. By default, a tenth beyond the front's worst values."""
    start: tuple[dict[str, Any], ...] = ()
    """Solutions to start from. In a file, each may be the path of a solution or a result."""

    @field_validator("algorithm", mode="before")
    @classmethod
    def _known_algorithm(cls, name: Any) -> Any:
        if name not in get_args(Algorithm):
            raise InputError(unknown_name("algorithm", name, get_args(Algorithm)))
        return name

    @property
    def open_ended(self) -> bool:
        """Whether the user set no limit that is sure to end the run."""
        limits = self.time_limit, self.max_evaluations, self.generations, self.stagnation
        return all(limit is None for limit in limits)

    @property
    def by_clock(self) -> bool:
        """Whether the search may adapt to its speed.

        Under a limit on evaluations or generations it may not, since it must then repeat exactly.
        """
        return self.max_evaluations is None and self.generations is None

    def seconds_for(self, problem: Problem[Any]) -> float:
        """The time limit that holds, which may be infinite."""
        if not self.open_ended:
            return self.time_limit or math.inf
        return _HOPELESS_SECONDS if problem.obstacles() else problem.default_seconds

    def editable(self) -> dict[str, Any]:
        """The keys that were set, as tables that a dotted key can reach into."""
        table = self.model_dump(exclude_unset=True, exclude_none=True)
        for key in table.keys() & {"selection", "crossover", "mutation"}:
            chosen: Any = [self.selection] if key == "selection" else getattr(self, key)
            tables = [each.describe() | {"name": type(each)} for each in chosen]
            table[key] = tables[0] if len(tables) == 1 else tables
        return table

    def updated(self, **changes: Any) -> "Solver":
        """The same settings with some changed."""
        given = {name: getattr(self, name) for name in self.model_fields_set}
        return Solver.parse(given | changes)
