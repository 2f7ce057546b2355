"""The `[problem]` table of `protection-inspection`, and its solutions."""

from typing import Annotated, Literal, Self

from pydantic import Field, model_validator

from genetic import InputError, Measure, Parameters
from problems.common.policies import Range, WholeRange
from problems.fields import (
    TIME,
    Amount,
    Money,
    Name,
    Positive,
    Work,
)
from problems.lifetimes import Lifetime

METRICS = ("cost_rate", "failure_chance", "failed_share")
MOST_INSPECTIONS = 10_000
"""An evaluation integrates over each interval between them, so its time grows with their number."""


class ProtectionInspectionParameters(Parameters):
    """A system that is needed only on demand."""

    lifetime: Lifetime
    """The time to a hidden failure."""
    demand_rate: Annotated[Amount, Measure("1/time")]
    """Demands in each unit of time."""
    inspection: Work
    """An inspection."""
    repair: Work
    """The minimal repair of a failure that an inspection finds."""
    downtime_cost: Annotated[Amount, Measure("money/work")] = 0
    """The cost of each unit of time that work takes."""
    restoration_cost: Money = 0
    """The cost of making the system new."""
    accident_cost: Money = 0
    """The cost of a demand that finds the system failed."""
    criticality: dict[Name, Amount] = Field({}, max_length=20)
    """How grave an accident is, in any respects that you name. Each is an objective."""
    criticality_per: Literal["interval", "time"] = "interval"
    """Whether those objectives count an inspection interval, as published, or a unit of time."""
    inspections: WholeRange
    """The numbers of inspections between restorations to search."""
    interval: Annotated[Range, TIME]
    """The times between inspections to search."""

    @model_validator(mode="after")
    def _is_workable(self) -> Self:
        if not 1 <= self.inspections.min <= self.inspections.max <= MOST_INSPECTIONS:
            raise InputError(f"should be from 1 to {MOST_INSPECTIONS:,}", "inspections")
        for name in self.criticality.keys() & METRICS:
            raise InputError("is the name of another metric", "criticality", name)
        return self


class Policy(Parameters):
    """A solution."""

    inspections: int = Field(ge=1, le=MOST_INSPECTIONS)
    interval: Positive
