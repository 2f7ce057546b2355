"""The `[problem]` table of `selective-maintenance`."""

from collections.abc import Mapping
from typing import Annotated, Any, Self

from pydantic import Field, model_validator

from genetic import InputError, Measure, Parameters, Synonyms, unknown_name
from problems.common import components
from problems.fields import (
    ASSET,
    MOST_COMPONENTS,
    MOST_PERIODS,
    Money,
    Name,
    Positive,
    Reliability,
    Span,
    WorkTime,
    marked,
    require_unique,
)
from problems.selective_maintenance.budget import Budget
from problems.structures import Block

NO_ACTION = "none"
MOST_ACTIONS = 100
"""For one component. The model's tables give every component as many columns as the one with most."""

Factor = Annotated[float, Field(ge=0, le=1000), Measure("share", usual=(0.01, 3))]
"""An action that more than triples the age is more likely a percentage without its sign."""


class Component(components.Component):
    """A part of the system."""

    repair_cost: Annotated[Money, Synonyms("minimal repair cost", "cost per repair")] = 0
    """The cost of each minimal repair during a mission."""


class Action(Parameters):
    """Something that may be done to a component in a break."""

    component: Annotated[Name, marked(refers="components"), Synonyms("component name", *ASSET)]
    """The component's name."""
    name: Annotated[Name, Synonyms("action", "action name", "task", "activity")]
    """The action's name in plans."""
    cost: Annotated[Money, Synonyms("price", "action cost")]
    """What it costs."""
    duration: Annotated[WorkTime, Synonyms("action duration", "downtime", "time")]
    """How long it takes."""
    age_factor: Annotated[
        Factor, Synonyms("age factor most likely", "age factor likely", "age factor mode")
    ]
    """The most likely factor on the virtual age: 0 renews, and above 1 does harm."""
    age_factor_best: Annotated[Factor | None, Synonyms("age factor min")] = None
    """The smallest factor. By default, `age_factor`."""
    age_factor_worst: Annotated[Factor | None, Synonyms("age factor max")] = None
    """The largest factor. By default, `age_factor`."""

    @property
    def triangle(self) -> tuple[float, float, float]:
        """The smallest, the most likely and the largest factor."""
        best, mode, worst = self.age_factor_best, self.age_factor, self.age_factor_worst
        return mode if best is None else best, mode, mode if worst is None else worst

    @model_validator(mode="after")
    def _factors_are_in_order(self) -> Self:
        best, mode, worst = self.triangle
        if best > mode:
            raise InputError(f"is {best:g}, above age_factor, {mode:g}", "age_factor_best")
        if worst < mode:
            raise InputError(f"is {worst:g}, below age_factor, {mode:g}", "age_factor_worst")
        return self


class Mission(Parameters):
    """A mission, and the break after it."""

    duration: Annotated[
        Span, Synonyms("mission duration", "mission length", "mission time", "length")
    ]
    """How long it lasts."""
    severity: Annotated[
        Positive, Measure("share", usual=(0.01, 20)), Synonyms("severity factor")
    ] = 1
    """How much faster than the clock it ages the components."""
    min_reliability: Annotated[
        Reliability, Synonyms("minimum reliability", "required reliability", "reliability target")
    ] = 0
    """The least chance that the system survives it."""
    break_limit: Annotated[
        WorkTime | None, Synonyms("max break", "maximum break", "break time limit")
    ] = None
    """The longest that the following break may last. By default, no limit."""


class SelectiveMaintenanceParameters(Parameters):
    """A system, its missions, and what may be done between them."""

    components: tuple[Component, ...] = Field(min_length=1, max_length=MOST_COMPONENTS)
    """The parts of the system."""
    actions: tuple[Action, ...] = Field(max_length=20 * MOST_COMPONENTS)
    """What may be done to each component, besides `none`."""
    missions: tuple[Mission, ...] = Field(min_length=1, max_length=MOST_PERIODS)
    """The missions, in order."""
    budget: Budget | None = None
    """By default, spending has no limit."""
    structure: Block | None = None
    """The layout, if it is not parallel subsystems in series."""
    human_error: bool = True
    """Whether age factors vary. If not, each is its most likely value."""
    use_severity: bool = True
    """If false, every severity is 1."""

    @model_validator(mode="wrap")
    @classmethod
    def _carry_over_joins_the_budget(cls, data: Any, handler: Any) -> Any:
        if (
            isinstance(data, Mapping)
            and "carry_over" in data
            and isinstance(data.get("budget"), dict)
        ):
            data = dict(data)
            data["budget"] = data["budget"] | {"carry_over": data.pop("carry_over")}
        return handler(data)

    @model_validator(mode="after")
    def _names_agree(self) -> Self:
        require_unique((component.name for component in self.components), "components")
        taken: dict[str, set[str]] = {component.name: set() for component in self.components}
        for row, action in enumerate(self.actions):
            if action.component not in taken:
                cause = unknown_name("component", action.component, taken)
                raise InputError(cause, "actions", row, "component")
            names = taken[action.component]
            if action.name == NO_ACTION:
                cause = f"{NO_ACTION!r} is reserved for doing nothing"
            elif action.name in names:
                cause = f"duplicate action {action.name!r} for {action.component!r}"
            elif len(names) >= MOST_ACTIONS:
                cause = f"a component has at most {MOST_ACTIONS} actions"
            else:
                names.add(action.name)
                continue
            raise InputError(cause, "actions", row, "name")
        return self

    def actions_by_component(self) -> list[list[Action]]:
        """Each component's actions, in the order of the tables."""
        found: dict[str, list[Action]] = {component.name: [] for component in self.components}
        for action in self.actions:
            found[action.component].append(action)
        return list(found.values())
