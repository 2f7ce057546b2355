"""The rules of a break: what each action costs and does, and what a plan adds up to."""

import math
from typing import NamedTuple

import numpy as np

from genetic import ROUNDING, TIE, Floats, Ints
from problems.common.components import lifetime_table
from problems.common.limits import smallest
from problems.kernels.compiling import inlined, kernel
from problems.lifetimes.hazards import growth
from problems.selective_break.parameters import BreakParameters, Imperfect
from problems.structures.gates import FIRST_COMPONENT
from problems.structures.structure import Wiring, system_reliability

OBJECTIVES = ("gain_per_cost", "reliability", "cost", "downtime")
ACTIONS = 3
"""How many a component can choose from."""
NONE, PARTIAL, REPLACE = range(ACTIONS)
"""Actions from weakest to strongest. A partial one is `imperfect` if working, else `repair`."""
AGE, REAL_AGE, IMPERFECT_COUNT, WORKING = range(4)
"""The columns of the components' states."""
SURVIVAL, COST, DURATION, AGE_AFTER = range(4)
"""The last axis of the options, by component and action. An action not allowed lasts for ever."""
IMPERFECT, REPAIR, PREVENTIVE, CORRECTIVE = range(4)
"""The kinds of work."""
_FREE = 1e-12
"""A plan that costs nothing counts as costing this share of the lowest price, for a finite ratio."""
_LEAST_WEAR, _MOST_WEAR = 1e-300, 1e300
"""K is kept between these, so that it can be divided by, and multiplied by 0."""


class Model(NamedTuple):
    """The parameters as arrays. An infinite limit is no limit."""

    lifetimes: Floats
    costs: Floats
    """By component and kind of work, like `durations`. An imperfect action's cost is NaN where it
    is to follow from the age factor."""
    durations: Floats
    age_factor: Floats
    setup_cost: Floats
    imperfect: tuple[float, float, float, float, float]
    """Alpha, beta, gamma, delta and lambda of the law that links an action's price and effect."""
    mission: float
    break_limit: float
    budget: float
    time_share: float
    """What is left of the durations' sum when there are two or more."""
    least_cost: float
    """What a free plan counts as costing."""
    time_price: float
    """Money for a unit of time, at which the cheapest and the shortest work are alike."""


def build_model(parameters: BreakParameters) -> Model:
    """Lay the parameters out for the kernels."""
    components, given = parameters.components, parameters.imperfect

    def columns(*names: str) -> Floats:
        return np.array([[getattr(each, name) for name in names] for each in components], float)

    law = given or Imperfect(alpha=0, beta=0, gamma=0, delta=0)
    works = "imperfect", "repair", "preventive", "corrective"
    factors = [
        given.age_factor if given and c.age_factor is None else c.age_factor for c in components
    ]
    costs, setup_cost = columns(*(f"{work}_cost" for work in works)), columns("setup_cost").ravel()
    durations = np.nan_to_num(columns(*(f"{work}_duration" for work in works)), nan=np.inf)
    lowest_price = smallest(np.append(costs, setup_cost))
    return Model(
        lifetimes=lifetime_table(components),
        costs=costs,
        durations=durations,
        age_factor=np.array(factors, float),
        setup_cost=setup_cost,
        imperfect=(law.alpha, law.beta, law.gamma, law.delta, float(law.price_weight)),
        mission=float(parameters.mission_duration),
        break_limit=math.inf if parameters.break_limit is None else parameters.break_limit,
        budget=math.inf if parameters.budget is None else parameters.budget,
        time_share=1.0 - parameters.group_time_saving,
        least_cost=_FREE * lowest_price,
        time_price=lowest_price / smallest(durations),
    )


def present_states(parameters: BreakParameters) -> Floats:
    """A row for each component."""
    return np.array(
        [
            [c.age, c.age if c.real_age is None else c.real_age, c.imperfect_count, c.working]
            for c in parameters.components
        ],
        float,
    )


@inlined
def _imperfect_terms(model: Model, component: int, state: Floats) -> tuple[float, float]:
    """Age factor and cost: 1 - factor = exp(-K (1 - lambda cost / preventive cost)).

    One of the two is given, and the other follows. `wear` is K.
    """
    alpha, beta, gamma, delta, weight = model.imperfect
    wear = gamma * math.pow(state[IMPERFECT_COUNT] + 1, delta)
    if alpha:
        wear += alpha * math.pow(state[REAL_AGE], beta)
    wear = min(max(wear, _LEAST_WEAR), _MOST_WEAR)
    factor, cost = model.age_factor[component], model.costs[component, IMPERFECT]
    full = model.costs[component, PREVENTIVE]
    if math.isnan(cost):
        return factor, full * min(max((1 + math.log1p(-factor) / wear) / weight, 0.0), 1.0)
    return -math.expm1(-wear * max(1 - weight * cost / max(full, model.least_cost), 0.0)), cost


@inlined
def _offer(
    model: Model, component: int, option: Floats, age: float, cost: float, duration: float
) -> None:
    """Fill in one option, which leaves the component at `age`."""
    if duration == math.inf:
        option[SURVIVAL] = 0.0
    elif option[AGE_AFTER] != age or not option[SURVIVAL]:  # Else it is known from the last break.
        option[SURVIVAL] = math.exp(-growth(model.lifetimes[component], age, model.mission))
    option[COST], option[DURATION], option[AGE_AFTER] = cost, duration, age


@kernel
def list_options(model: Model, states: Floats, limits: Ints, options: Floats) -> None:
    """Work out every action on every component, given the limits on imperfect actions."""
    for component in range(len(states)):
        state, own = states[component], options[component]
        costs, durations = model.costs[component], model.durations[component]
        age, cost, duration = state[AGE], 0.0, math.inf
        if state[WORKING]:
            _offer(model, component, own[NONE], age, 0.0, 0.0)
            if state[IMPERFECT_COUNT] < limits[component]:
                factor, cost = _imperfect_terms(model, component, state)
                age, duration = age * factor, durations[IMPERFECT]
        else:
            own[NONE, SURVIVAL], own[NONE, AGE_AFTER] = 0.0, age
            if durations[REPAIR] < math.inf:
                cost, duration = costs[REPAIR], durations[REPAIR]
        _offer(model, component, own[PARTIAL], age, cost, duration)
        work = PREVENTIVE if state[WORKING] else CORRECTIVE
        _offer(model, component, own[REPLACE], 0.0, costs[work], durations[work])


@inlined
def carry_out(state: Floats, action: int, age_after: float) -> None:
    """Change a component's state as an action does."""
    state[AGE] = age_after
    if action == REPLACE:
        state[REAL_AGE] = state[IMPERFECT_COUNT] = 0.0
    elif action == PARTIAL:
        state[IMPERFECT_COUNT] += state[WORKING]
    if action != NONE:
        state[WORKING] = 1.0


@inlined
def break_length(model: Model, durations: float, actions: int) -> float:
    """How long actions with this sum of durations take."""
    return durations * model.time_share if actions > 1 else durations


@inlined
def reliability_tie(reliability: float) -> float:
    """How far another reliability may be from this one, and still equal it."""
    return max(TIE * min(reliability, 1 - reliability), ROUNDING * reliability)


@inlined
def gain_per_cost(model: Model, reliability: float, before: float, cost: float) -> float:
    """Reliability gained for each unit of money. A free gain counts as very large."""
    gain = reliability - before
    if abs(gain) <= reliability_tie(before):  # Or rounding would pay for useless work.
        return 0.0
    return gain / max(cost, model.least_cost)


@inlined
def add_up(
    model: Model, wiring: Wiring, options: Floats, plan: Ints, nodes: Floats
) -> tuple[float, float, float]:
    """A plan's reliability, cost and length."""
    cost = setup = durations = 0.0
    actions = 0
    for component in range(len(plan)):
        action = plan[component]
        nodes[FIRST_COMPONENT + component, 0] = options[component, action, SURVIVAL]
        if action != NONE:
            cost += options[component, action, COST]
            durations += options[component, action, DURATION]
            setup, actions = max(setup, model.setup_cost[component]), actions + 1
    return (
        system_reliability(wiring, nodes, 0),
        cost + setup,
        break_length(model, durations, actions),
    )


@kernel
def evaluate_plans(
    model: Model,
    wiring: Wiring,
    options: Floats,
    before: float,
    plans: Ints,
    nodes: Floats,
    figures: Floats,
) -> None:
    """Fill in each plan's `OBJECTIVES`."""
    for plan in range(len(plans)):
        reliability, cost, length = add_up(model, wiring, options, plans[plan], nodes)
        gain = gain_per_cost(model, reliability, before, cost)
        for column, figure in enumerate((gain, reliability, cost, length)):
            figures[plan, column] = figure
