"""What a result says about its plan: the limits missed, the work and its reasons, and the options."""

from typing import Any

from pydantic import ConfigDict, Field

from genetic.contract.json_data import JsonModel


class Violation(JsonModel):
    """A limit that a plan misses."""

    constraint: str
    place: str
    amount: float
    value: float
    limit: float


class _FromAProblem(JsonModel):
    """What a plug-in fills in. A name may be a number, and JSON has no NaN."""

    model_config = ConfigDict(coerce_numbers_to_str=True, allow_inf_nan=False)


class Work(_FromAProblem):
    """A job, and why it is in the plan. The reasons are None if they were not worked out."""

    model_config = ConfigDict(populate_by_name=True, serialize_by_alias=True)

    when: str = Field(alias="break")
    component: str
    action: str
    crew: str | None = None
    team: int | None = None
    start: float | None = None
    end: float | None = None
    cost: float | None = None
    misses: list[Violation] | None = None
    """For each constraint that would be missed without it, or missed by more: the worst place."""
    saves: dict[str, float] | None = None
    """How much worse each objective would be without it. Below 0, it would be better."""


class Limit(JsonModel):
    """A constraint, at the place where the plan has least room."""

    constraint: str
    place: str
    value: float
    limit: float
    room: float
    """Below 0, it is missed."""
    tight: list[str]
    """All the places that have no room to speak of."""
    jobs: int
    """How many jobs cannot be left out without missing it."""
    binds: bool


class CostSplit(_FromAProblem):
    """Checks what `cost_parts` gives."""

    parts: dict[str, float]


class Weakest(_FromAProblem):
    """The subsystem or machine that is likeliest to fail in a mission or period."""

    when: str
    name: str
    reliability: float


class Baseline(JsonModel):
    """A simple plan, to hold the result against."""

    name: str
    feasible: bool
    missed: int
    """How many limits it misses, counting each place."""
    worst: Violation | None
    objectives: dict[str, float]
    """All that the problem offers, the chosen ones first."""
    solution: dict[str, Any]


class Relaxation(JsonModel):
    """A change to the inputs, and the feasible plan that shows it to be enough."""

    changes: dict[str, Any]
    """New values by dotted key. With none, the plan is feasible as the inputs are."""
    before: dict[str, Any]
    """The present values."""
    violations: list[Violation]
    """The present limits that the plan misses."""
    objectives: dict[str, float]
    solution: dict[str, Any]
