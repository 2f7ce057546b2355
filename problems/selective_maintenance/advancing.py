"""The plant at the end of a mission, had a plan been followed until then."""

from typing import Any

import numpy as np

from genetic import Floats, InputError, Ints
from problems.common.periods import Periods
from problems.common.rules.advancing import advanced_rules
from problems.common.rules.rulebook import Rulebook
from problems.lifetimes.hazards import OLDEST
from problems.selective_maintenance.model import Model
from problems.selective_maintenance.parameters import Opening, SelectiveMaintenanceParameters


def advanced(
    given: SelectiveMaintenanceParameters,
    model: Model,
    book: Rulebook,
    plan: Ints,
    done: int,
    spending: Floats,
) -> SelectiveMaintenanceParameters:
    """After `done` missions, whose last break is the opening. `spending` is the plan's, by period."""
    if not 1 <= done < len(given.missions):
        cause = f"should be at least 1 and below the {len(given.missions)} missions (got {done})"
        raise InputError(cause, "missions")
    now, keys = done - 1 + model.opens, given.model_dump(exclude_none=True)
    ages, working = _state_at(given, model, plan, now)
    for component, age, works in zip(
        keys["components"], ages.tolist(), working.tolist(), strict=True
    ):
        component |= {"age": age, "working": works}
    last, keys["missions"] = keys["missions"][done - 1], keys["missions"][done:]
    keys["opening"] = {key: value for key, value in last.items() if key in Opening.model_fields}
    if given.budget:
        in_the_break = model.cost[np.arange(len(plan)), plan[:, now]].sum()
        in_the_break += last["stop_cost"] * plan[:, now].any()
        left, release = _money_left(model, spending, done, in_the_break)
        keys["opening"] |= {"budget": left, "separate": not model.carry_over}
        keys["budget"] = {"release": release, "carry_over": model.carry_over}
    periods = book.schedule.periods
    keys["rules"] = list(advanced_rules(book, plan, now, Periods("break", periods.names[now:], 0)))
    rest: dict[str, Any] = book.schedule.decode(plan[:, now:])
    return SelectiveMaintenanceParameters.parse(keys | {"previous": rest})


def _state_at(
    given: SelectiveMaintenanceParameters, model: Model, plan: Ints, now: int
) -> tuple[Floats, Any]:
    """The ages just before a break, and which components work."""
    working = np.array([each.working for each in given.components])
    ages, everyone = model.age + model.wear[0] * working, np.arange(len(plan))
    for stop in range(now):
        working |= plan[:, stop] > 0
        ages = ages.clip(max=OLDEST) * model.age_factor[everyone, plan[:, stop]]
        ages += model.wear[stop + 1] * working
    return ages, working


def _money_left(
    model: Model, spending: Floats, done: int, in_the_break: float
) -> tuple[float, list[float]]:
    """The opening's budget, and the instalments.

    Where money carries over, the first of those holds that budget too, and a debt comes off them.
    """
    past = slice(0 if model.carry_over else done - 1, done)
    left = float(model.instalments[past].sum() - spending[past].sum() + in_the_break)
    release = model.instalments[done:].copy()
    if model.carry_over and left >= 0:
        release[0] += left
    elif model.carry_over:
        release = np.diff((release.cumsum() + left).clip(0), prepend=0)
    return max(left, 0.0), release.tolist()
