"""The `[problem]` table of `opportunistic-inspection`."""

from typing import Annotated, Any, Literal

from pydantic import Field, PlainValidator, WithJsonSchema

from genetic import InputError, Measure, Parameters, Probability
from problems.fields import (
    Amount,
    Money,
    Span,
)
from problems.lifetimes import Lifetime

VARIABLES = ("inspections", "window_opens", "replace_at")
MOST_VISITS = 1000
"""The model's tables grow with the square of the number of visits."""


def _visit(value: Any) -> Any:
    if value in ("inf", float("inf")):
        return "inf"
    if type(value) not in (int, float) or value not in range(MOST_VISITS + 1):
        raise ValueError(f'should be "inf" or a whole number from 0 to {MOST_VISITS}')
    return int(value)


Visit = Annotated[int | Literal["inf"], PlainValidator(_visit)]


class Visits(Parameters):
    """A range of visit numbers."""

    min: int = Field(0, ge=0, le=MOST_VISITS)
    """The earliest."""
    max: int = Field(ge=0, le=MOST_VISITS)
    """The latest."""


def _freedom(value: Any) -> Any:
    if isinstance(value, dict | Visits):
        visits = Visits.parse(value)
        if visits.min > visits.max:
            raise InputError(f"the range is empty: min, {visits.min}, is above max, {visits.max}")
        return visits.model_dump()
    return value if value is None or value in VARIABLES else _visit(value)


Freedom = Annotated[
    Any, PlainValidator(_freedom), WithJsonSchema({"type": ["integer", "string", "object"]})
]


class Costs(Parameters):
    """What things cost."""

    inspection: Money
    """An inspection."""
    preventive: Money
    """Replacing a unit that has not failed, at a visit."""
    corrective: Money
    """Replacing a failed unit at a visit."""
    opportunistic: Money
    """Replacing a unit at an opportunity."""
    downtime: Annotated[Amount, Measure("money/time")]
    """Each unit of time between a failure and the replacement."""


class OpportunisticInspectionParameters(Parameters):
    """A unit that is visited at fixed intervals."""

    visit_interval: Span
    """The time between visits."""
    max_visits: int = Field(20, ge=1, le=MOST_VISITS)
    """The latest visit to search."""
    default_probability: Probability = 0
    """The chance that the first replacement called for in a cycle is prevented."""
    opportunity_rate: Annotated[Amount, Measure("1/time")] = 0
    """Opportunities in each unit of time."""
    defect: Lifetime
    """The time from new to a defect."""
    delay: Lifetime
    """The time from a defect to a failure."""
    costs: Costs
    """What things cost."""
    inspections: Freedom = None
    """Narrows the search: a number, "inf", `{ min, max }`, or the name of a variable to equal."""
    window_opens: Freedom = None
    """Narrows the search, like `inspections`."""
    replace_at: Freedom = None
    """Narrows the search, like `inspections`."""


class Policy(Parameters):
    """A solution."""

    inspections: Visit
    window_opens: Visit
    replace_at: Visit
