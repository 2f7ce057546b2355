"""The `[problem]` table of `fleet-renewal`."""

from typing import Annotated, Any, Self, TypeVar

import numpy as np
from pydantic import Field, Tag, model_validator

from genetic import InputError, Measure, Parameters, Probability, Synonyms
from problems.common.rules.rule import MOST_RULES, MachineRule
from problems.fields import (
    ASSET,
    MONEY,
    MOST_COMPONENTS,
    MOST_PERIODS,
    Amount,
    Money,
    Name,
    Reliability,
    by_form,
    require_unique,
)

T = TypeVar("T")
ByPeriod = Annotated[
    Annotated[T, Tag("<value>")] | Annotated[tuple[T, ...], Tag("<list>")],
    by_form("a number, or a list with one for each period"),
]


class Machine(Parameters):
    """A machine. Costs, wear and gain are one number, or a list with one for each period."""

    name: Annotated[Name, Synonyms("machine", "machine name", *ASSET)]
    """Its name in plans."""
    reliability: Annotated[Reliability, Synonyms("initial reliability", "current reliability")]
    """Its reliability at the start."""
    maintenance_cost: Annotated[ByPeriod[Amount], MONEY]
    """The cost of maintaining it."""
    replacement_cost: Annotated[ByPeriod[Amount], MONEY]
    """The cost of replacing it."""
    breakdown_cost: Annotated[ByPeriod[Amount], MONEY]
    """The risk of a period is this times one minus the reliability after it."""
    wear: Annotated[ByPeriod[Probability], Measure(usual=(0, 0.5))]
    """The reliability lost in a period of operation."""
    maintenance_gain: ByPeriod[Probability]
    """The reliability gained by maintenance, up to 1."""


class FleetRenewalParameters(Parameters):
    """A fleet, and the work asked of it."""

    machines: tuple[Machine, ...] = Field(min_length=1, max_length=MOST_COMPONENTS)
    """The machines."""
    periods: int = Field(ge=1, le=MOST_PERIODS)
    """How many periods to plan."""
    demand: ByPeriod[Annotated[int, Field(ge=0, le=10**9)]]
    """How many machines must operate: one number, or one for each period."""
    budget: Money | None = None
    """The most to spend on maintenance and replacement. By default, no limit."""
    min_reliability: Reliability = 0
    """No machine may end a period below this."""
    rules: tuple[MachineRule, ...] = Field((), max_length=MOST_RULES)
    """What must or must not be done, and when."""

    @model_validator(mode="after")
    def _lists_fit(self) -> Self:
        require_unique((machine.name for machine in self.machines), "machines")
        self._check_length(self.demand, "demand")
        for row, machine in enumerate(self.machines):
            for key, value in machine:
                self._check_length(value, "machines", row, key)
        if (most := np.max(self.demand)) > len(self.machines):
            raise InputError(
                f"is {most}, but the fleet has only {len(self.machines)} machines", "demand"
            )
        return self

    def _check_length(self, value: Any, *place: str | int) -> None:
        if isinstance(value, tuple) and len(value) != self.periods:
            raise InputError(
                f"has {len(value)} values, and needs {self.periods}: one for each period", *place
            )
