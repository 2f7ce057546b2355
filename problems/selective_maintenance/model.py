"""The model's rules, for whole populations."""

import math
from typing import NamedTuple

import numpy as np

from genetic import Floats, Ints
from problems.common.components import lifetime_table
from problems.kernels.compiling import inlined, kernel
from problems.lifetimes.hazards import OLDEST, growth
from problems.selective_maintenance.parameters import SelectiveMaintenanceParameters
from problems.structures.gates import FIRST_COMPONENT
from problems.structures.structure import Structure, Wiring, system_reliability

DOWN = -2.0
"""Stands for the age of a component that has failed, and has had no action yet."""


class Model(NamedTuple):
    """The parameters as arrays. Action 0 is `none`, and an infinite limit is no limit.

    An opening break follows a mission of no length, which comes first in every array of missions.
    """

    lifetimes: Floats
    age: Floats
    first_age: Floats
    """The same, or `DOWN`."""
    repair_cost: Floats
    choices: Ints
    """How many actions each component has, `none` among them."""
    age_factor: Floats
    """By component and action, like `cost` and `duration`."""
    cost: Floats
    duration: Floats
    wear: Floats
    """Each mission's duration times severity."""
    min_reliability: Floats
    break_limit: Floats
    instalments: Floats
    """For the real missions alone."""
    carry_over: bool
    opens: int
    """1 if there is an opening break, and else 0."""
    opening_budget: float
    paying: int
    """1 if the first real period pays for an opening break too, and else 0."""

    def spending_limits(self) -> Floats:
        """The most to spend in each period or, if money carries over, up to its end."""
        limits = np.cumsum(self.instalments) if self.carry_over else self.instalments
        return np.append([self.opening_budget] * self.opens, limits)

    def spent(self, spending: Floats) -> Floats:
        """What those limits apply to, given the spending of each period along the last axis."""
        if self.carry_over:
            return spending.cumsum(axis=-1)
        spent = spending.copy()
        spent[..., self.paying] += self.paying * spending[..., 0]
        return spent

    def prices(self) -> Floats:
        """Everything that money is spent on."""
        return np.append(self.cost, self.repair_cost)


def build_model(parameters: SelectiveMaintenanceParameters) -> Model:
    """Lay the parameters out for the kernels."""
    components, missions, budget = parameters.components, parameters.missions, parameters.budget
    actions = parameters.actions_by_component()
    choices = np.array([1 + len(own) for own in actions])
    age_factor = np.ones((len(components), choices.max()))
    cost, duration = np.zeros_like(age_factor), np.zeros_like(age_factor)
    for row, own in enumerate(actions):
        for column, action in enumerate(own, 1):
            mean = sum(action.triangle) / 3
            age_factor[row, column] = mean if parameters.human_error else action.age_factor
            cost[row, column], duration[row, column] = action.cost, action.duration
    wear = np.array(
        [m.duration * (m.severity if parameters.use_severity else 1.0) for m in missions], float
    )
    limits = [math.inf if b.break_limit is None else b.break_limit for b in parameters.breaks]
    opening, ages = parameters.opening, np.array([component.age for component in components], float)
    before = [0.0] * bool(opening)
    return Model(
        lifetimes=lifetime_table(components),
        age=ages,
        first_age=np.where([component.working for component in components], ages, DOWN),
        repair_cost=np.array([component.repair_cost for component in components], float),
        choices=choices,
        age_factor=age_factor,
        cost=cost,
        duration=duration,
        wear=np.append(before, wear),
        min_reliability=np.array([*before, *(m.min_reliability for m in missions)], float),
        break_limit=np.array(limits, float),
        instalments=budget.instalments(wear) if budget else np.full(len(wear), math.inf),
        carry_over=budget.carry_over if budget else True,
        opens=len(before),
        opening_budget=float(opening.budget)
        if opening and opening.budget is not None
        else math.inf,
        paying=int(bool(opening and not opening.separate)),
    )


@inlined
def age_after(model: Model, component: int, age: float, stop: int, action: int) -> float:
    """A component's age after a break, from that at the start of the mission before it."""
    factor = float(model.age_factor[component, action])
    if age == DOWN:
        return float(model.age[component]) * factor if action else DOWN
    return min(age + float(model.wear[stop]), OLDEST) * factor


@inlined
def mission_figures(model: Model, component: int, age: float, mission: int) -> tuple[float, float]:
    """A component's expected failures in a mission, and its chance of surviving it."""
    if age == DOWN:
        return 0.0, 1.0 if mission < model.opens else 0.0
    failures = growth(model.lifetimes[component], age, model.wear[mission])
    return failures, math.exp(-failures)


class Figures(NamedTuple):
    """What `evaluate_plans` fills in. The first two are of the last plan."""

    nodes: Floats
    repairs: Floats
    reliability: Floats
    spending: Floats
    break_length: Floats


def figures_of(model: Model, structure: Structure, plans: Ints) -> Figures:
    """Without crews and stops."""
    count, components, breaks = plans.shape
    reliability, spending = np.zeros((2, count, breaks + 1))
    workspace = structure.blank_nodes(breaks + 1), np.empty((components, breaks + 1))
    figures = Figures(*workspace, reliability, spending, np.zeros((count, breaks)))
    evaluate_plans(model, structure.wiring, plans, *figures)
    return figures


@kernel
def evaluate_plans(
    model: Model,
    wiring: Wiring,
    plans: Ints,
    nodes: Floats,
    repairs: Floats,
    reliability: Floats,
    spending: Floats,
    break_length: Floats,
) -> None:
    """Fill in `reliability`, `spending` and `break_length`, by plan and period.

    The last two must start at zero. `nodes` is the structure's workspace, and `repairs` has room for
    each component's cost in each mission. Both keep a component's figures until its actions change.
    """
    count, components, breaks = plans.shape
    for plan in range(count):
        for component in range(components):
            if not (plan and _is_as_before(plans, plan, component)):
                _follow(model, component, plans[plan, component], nodes, repairs)
            for stop in range(breaks):
                action = plans[plan, component, stop]
                spending[plan, stop] += repairs[component, stop]
                spending[plan, stop] += model.cost[component, action]
                break_length[plan, stop] += model.duration[component, action]
            spending[plan, breaks] += repairs[component, breaks]
        for mission in range(breaks + 1):
            reliability[plan, mission] = system_reliability(wiring, nodes, mission)


@inlined
def _is_as_before(plans: Ints, plan: int, component: int) -> bool:
    differences = 0
    for stop in range(plans.shape[2]):
        differences += plans[plan, component, stop] != plans[plan - 1, component, stop]
    return differences == 0


@inlined
def _follow(model: Model, component: int, actions: Ints, nodes: Floats, repairs: Floats) -> None:
    """One component's survival and repair costs, mission by mission."""
    age = model.first_age[component]
    for mission in range(len(actions) + 1):
        failures, survival = mission_figures(model, component, age, mission)
        nodes[FIRST_COMPONENT + component, mission] = survival
        repairs[component, mission] = model.repair_cost[component] * failures
        if mission < len(actions):
            age = age_after(model, component, age, mission, actions[mission])
