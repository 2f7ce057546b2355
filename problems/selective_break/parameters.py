"""The `[problem]` table of `selective-break`, most of which `selective-lifecycle` shares."""

from typing import Annotated, Self

from pydantic import Field, model_validator

from genetic import InputError, Measure, Parameters, Probability
from problems.common import components
from problems.fields import (
    MOST_COMPONENTS,
    Age,
    Amount,
    Money,
    Positive,
    Reliability,
    Span,
    WorkTime,
    require_unique,
)
from problems.structures import Block

Count = Annotated[int, Field(ge=0, le=1000)]
Exponent = Annotated[float, Field(ge=0, le=100)]


class Component(components.Component):
    """A part of the system, and the state that it is in."""

    real_age: Age | None = None
    """Running time since it was new. By default, `age`."""
    imperfect_count: Count = 0
    """Imperfect actions since it was new."""
    working: bool = True
    """False if it has failed."""
    max_imperfect: Count = 0
    """Imperfect actions allowed between replacements."""
    setup_cost: Money = 0
    """A break pays the largest of these among the components touched."""
    imperfect_duration: WorkTime | None = None
    """Required if `max_imperfect` is above 0."""
    imperfect_cost: Money | None = None
    """The price of an imperfect action, from which its age factor follows."""
    age_factor: Annotated[Probability | None, Measure(usual=(0.01, 1))] = None
    """Its own factor, in place of `imperfect.age_factor`."""
    preventive_cost: Money
    """Of replacing it while it works."""
    preventive_duration: WorkTime
    """Of replacing it while it works."""
    corrective_cost: Money
    """Of replacing it once it has failed."""
    corrective_duration: WorkTime
    """Of replacing it once it has failed."""
    repair_cost: Money | None = None
    """Of restarting it at the same age. Without this it cannot be repaired."""
    repair_duration: WorkTime | None = None
    """Goes with `repair_cost`."""

    @model_validator(mode="after")
    def _is_possible(self) -> Self:
        if self.real_age is not None and self.real_age < self.age:
            raise InputError(
                f"is {self.real_age:g}, below the virtual age, {self.age:g}", "real_age"
            )
        if self.imperfect_count > self.max_imperfect:
            cause = f"is {self.imperfect_count}, above max_imperfect, {self.max_imperfect}"
            raise InputError(cause, "imperfect_count")
        if self.max_imperfect and self.imperfect_duration is None:
            raise InputError("is required, since max_imperfect is above 0", "imperfect_duration")
        if (self.repair_cost is None) != (self.repair_duration is None):
            raise InputError("repair_cost and repair_duration go together")
        if self.imperfect_cost is not None and self.age_factor is not None:
            raise InputError("give imperfect_cost or age_factor; the other follows")
        return self


class Imperfect(Parameters):
    """The tie between quality and price. K = alpha real_age^beta + gamma (count + 1)^delta."""

    age_factor: Annotated[Probability | None, Measure(usual=(0.01, 1))] = None
    """The factor on the virtual age, for components that give neither their own nor a price."""
    alpha: Annotated[Amount, Measure("by time")]
    """The weight of age in K."""
    beta: Exponent
    """The exponent of age."""
    gamma: Amount
    """The weight of earlier imperfect actions in K."""
    delta: Exponent
    """The exponent of their count."""
    price_weight: Positive = Field(1, alias="lambda")
    """How far money goes."""


class BreakParameters(Parameters):
    """A system, and what a break allows."""

    components: tuple[Component, ...] = Field(min_length=1, max_length=MOST_COMPONENTS)
    """The parts of the system."""
    structure: Block | None = None
    """The layout, if it is not parallel subsystems in series."""
    mission_duration: Span
    """The length of a mission."""
    break_limit: WorkTime | None = None
    """The longest that a break may last. By default, no limit."""
    budget: Money | None = None
    """The most that a break may cost. By default, no limit."""
    group_time_saving: float = Field(0, ge=0, lt=1)
    """The share of time saved when a break has two or more actions."""
    imperfect: Imperfect | None = None
    """Required if any component allows imperfect actions."""

    @model_validator(mode="after")
    def _imperfect_actions_are_priced(self) -> Self:
        require_unique((component.name for component in self.components), "components")
        for row, each in enumerate(self.components):
            if not each.max_imperfect:
                continue
            if self.imperfect is None:
                raise InputError(
                    f"is required, since {each.name!r} allows such actions", "imperfect"
                )
            if (self.imperfect.age_factor, each.age_factor, each.imperfect_cost) == (None,) * 3:
                cause = "needs imperfect_cost or age_factor, or else set imperfect.age_factor"
                raise InputError(cause, "components", row)
        return self


class SelectiveBreakParameters(BreakParameters):
    """A system at one break."""

    min_reliability: Reliability = 0
    """The least chance that the system survives the next mission."""
