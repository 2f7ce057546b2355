"""The `[problem]` table of `selective-maintenance`."""

from collections.abc import Mapping
from typing import Annotated, Any, Self

from pydantic import Field, model_validator

from genetic import InputError, Measure, Parameters, Synonyms, unknown_name
from problems.common import components
from problems.common.rules.rule import MOST_RULES, ComponentRule, Count
from problems.fields import (
    ASSET,
    MOST_COMPONENTS,
    MOST_PERIODS,
    TASK,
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
MOST_CREWS = 200
"""A move looks at every crew of the breaks that it touches."""
LOWEST_CONFIDENCE, HIGHEST_CONFIDENCE = 0.5, 0.999
"""Below the first, a miss would be the likely outcome. Each further nine takes ten times as many
histories to confirm."""

Factor = Annotated[float, Field(ge=0, le=1000), Measure("share", usual=(0.01, 3))]
"""An action that more than triples the age is more likely a percentage without its sign."""
Level = Annotated[float, Field(ge=LOWEST_CONFIDENCE, le=HIGHEST_CONFIDENCE), Measure("share")]


class Component(components.Component):
    """A part of the system."""

    repair_cost: Annotated[Money, Synonyms("minimal repair cost", "cost per repair")] = 0
    """The cost of each minimal repair during a mission."""
    working: bool = True
    """If false, it has failed, and stays down until it gets an action."""


class Crew(Parameters):
    """People of one trade, who work side by side with the other crews."""

    name: Annotated[Name, Synonyms("crew", "crew name", "trade")]
    """Its name in `actions`."""
    teams: int = Field(1, ge=1, le=MOST_COMPONENTS)
    """How many actions it can work on at once."""


class Action(Parameters):
    """Something that may be done to a component in a break."""

    component: Annotated[Name, marked(refers="components"), Synonyms("component name", *ASSET)]
    """The component's name."""
    name: Annotated[Name, Synonyms("action", *TASK)]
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
    crew: Annotated[Name | None, marked(refers="crews")] = None
    """Who does it. Actions with no crew share one team."""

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

    name: Annotated[Name | None, Synonyms("mission name")] = None
    """Its name, and that of the following break, in rules and results."""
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
    stop_duration: WorkTime = 0
    """How much longer that break lasts if anything is done in it."""
    stop_cost: Money = 0
    """How much more it then costs."""


class Opening(Parameters):
    """Break 0, before the first mission. Its spending counts in the first period, unless `separate`."""

    break_limit: WorkTime | None = None
    """The longest that it may last. By default, no limit."""
    stop_duration: WorkTime = 0
    """How much longer it lasts if anything is done in it."""
    stop_cost: Money = 0
    """How much more it then costs."""
    budget: Money | None = None
    """The most to spend in it. By default, only the first period's limit holds."""
    separate: bool = False
    """Whether that alone pays for it, and not the first period. Money must then not carry over."""
    name: Name | None = None
    """Its name in rules and results."""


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
    opening: Opening | None = None
    """A break before the first mission. By default, there is none."""
    crews: tuple[Crew, ...] = Field((), max_length=MOST_CREWS)
    """By default, all actions run one after another."""
    rules: tuple[ComponentRule, ...] = Field((), max_length=MOST_RULES)
    """What must or must not be done, and when."""
    previous: Annotated[dict[str, Any] | None, marked(plan=True)] = None
    """An earlier plan, or its file. The entries that differ from it are the `changes`."""
    max_changes: Count | None = None
    """The most `changes`. By default, no limit."""
    confidence: Level | None = None
    """The least chance of missing no target, and that of not overspending."""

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

    @model_validator(mode="after")
    def _planning_keys_agree(self) -> Self:
        require_unique((crew.name for crew in self.crews), "crews")
        crews = [crew.name for crew in self.crews]
        for row, action in enumerate(self.actions if crews else ()):
            if action.crew and action.crew not in crews:
                raise InputError(unknown_name("crew", action.crew, crews), "actions", row, "crew")
        if self.max_changes is not None and self.previous is None:
            raise InputError("needs `previous`, the plan to count changes from", "max_changes")
        if self.opening and self.opening.separate and (not self.budget or self.budget.carry_over):
            raise InputError("needs a budget with carry_over = false", "opening", "separate")
        return self

    @property
    def breaks(self) -> list[Opening | Mission]:
        """What holds the keys of each break."""
        return [*filter(None, [self.opening]), *self.missions[:-1]]

    def subsystems(self) -> dict[str, list[int]]:
        """The rows of each one's components."""
        found: dict[str, list[int]] = {}
        for row, component in enumerate(self.components):
            if component.subsystem:
                found.setdefault(component.subsystem, []).append(row)
        return found

    def actions_by_component(self) -> list[list[Action]]:
        """Each component's actions, in the order of the tables."""
        found: dict[str, list[Action]] = {component.name: [] for component in self.components}
        for action in self.actions:
            found[action.component].append(action)
        return list(found.values())
