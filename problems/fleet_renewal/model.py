"""The model's rules."""

import math
from collections.abc import Mapping
from typing import NamedTuple

import numpy as np

from genetic import ROUNDING, TOLERANCE, Floats, Ints, target_slack
from problems.fleet_renewal.parameters import FleetRenewalParameters
from problems.kernels.compiling import inlined, kernel
from problems.kernels.randomness import Stream, below

ACTIONS = ("idle", "operate", "maintain", "replace")
IDLE, OPERATE, MAINTAIN, REPLACE = range(len(ACTIONS))
"""The actions' numbers in a plan."""
MACHINE_FIGURES = 3
SPEND, RISK, LOWEST_RELIABILITY = range(MACHINE_FIGURES)
"""What `run_machine` gives, in order."""
_CALL_UP_ROUNDS = 3
"""Unmet demand calls up idle machines that would stay above the floor, then any that would, then
any at all."""


class Model(NamedTuple):
    """The parameters as arrays, by machine, period and action."""

    start: Floats
    change: Floats
    """What an action adds to reliability, before the cap at 1."""
    price: Floats
    breakdown_cost: Floats
    demand: Ints
    budget: float
    floor: float
    """`min_reliability`."""
    floor_slack: float
    """How far below the floor a machine may end. Each period's sum adds its rounding."""


def build_model(fleet: FleetRenewalParameters) -> Model:
    """Lay the parameters out for the kernels."""

    def table(key: str) -> Floats:
        return np.array(
            [np.broadcast_to(getattr(m, key), fleet.periods) for m in fleet.machines], float
        )

    nothing = 0 * table("wear")
    return Model(
        start=np.array([machine.reliability for machine in fleet.machines], float),
        # A replacement adds 1, which the cap turns into a reset.
        change=np.stack([nothing, -table("wear"), table("maintenance_gain"), nothing + 1], axis=-1),
        price=np.stack(
            [nothing, nothing, table("maintenance_cost"), table("replacement_cost")], axis=-1
        ),
        breakdown_cost=table("breakdown_cost"),
        demand=np.zeros(fleet.periods, np.int64) + fleet.demand,
        budget=math.inf if fleet.budget is None else fleet.budget,
        floor=float(fleet.min_reliability),
        floor_slack=max(float(target_slack(fleet.min_reliability)), ROUNDING * fleet.periods),
    )


@inlined
def after(model: Model, machine: int, period: int, action: int, reliability: float) -> float:
    """A machine's reliability at the end of a period."""
    if action == REPLACE:
        return 1.0
    reliability += float(model.change[machine, period, action])
    return 1.0 if reliability > 1 - ROUNDING else reliability  # 0.7 + 0.1 + 0.2 leaves no risk.


@inlined
def run_machine(model: Model, machine: int, actions: Ints) -> tuple[float, float, float]:
    """One machine's spend, risk and lowest reliability."""
    reliability, spend, risk, lowest = model.start[machine], 0.0, 0.0, 1.0
    for period in range(len(actions)):
        reliability = after(model, machine, period, actions[period], reliability)
        spend += model.price[machine, period, actions[period]]
        risk += model.breakdown_cost[machine, period] * (1 - reliability)
        lowest = min(lowest, reliability)
    return spend, risk, lowest


@kernel
def evaluate_plans(model: Model, plans: Ints, figures: Floats) -> None:
    """Fill in `run_machine`'s figures, by plan and machine."""
    for plan in range(len(plans)):
        for machine in range(plans.shape[1]):
            for column, value in enumerate(run_machine(model, machine, plans[plan, machine])):
                figures[column, plan, machine] = value


@kernel
def repair_plans(
    model: Model, plans: Ints, keeps_surplus: bool, reliability: Floats, stream: Stream
) -> None:
    """Period by period, make as many machines operate as are needed, and no more unless `keeps_surplus`.

    Idle machines that can stand the wear are called up first. Work beyond the budget is dropped.
    """
    machines, periods = plans.shape[1], plans.shape[2]
    for plan in plans:
        spend = 0.0
        for machine in range(machines):
            reliability[machine] = model.start[machine]
        for period in range(periods):
            missing, first = model.demand[period], below(machines, stream)
            for turn in range(machines):
                machine = (first + turn) % machines
                action = plan[machine, period]
                price = model.price[machine, period, action]
                if action == OPERATE and (missing > 0 or keeps_surplus):
                    missing = max(0, missing - 1)
                elif action == OPERATE or spend + price > model.budget * (1 + TOLERANCE):
                    plan[machine, period] = IDLE
                else:
                    spend += price
            for turn in range(_CALL_UP_ROUNDS * machines if missing else 0):
                machine = (first + turn) % machines
                action = plan[machine, period]
                fit = (
                    after(model, machine, period, OPERATE, reliability[machine])
                    >= model.floor - model.floor_slack
                )
                wanted = (fit and action == IDLE, fit, True)[turn // machines]
                if missing and wanted and action != OPERATE:
                    spend -= model.price[machine, period, action]
                    plan[machine, period] = OPERATE
                    missing -= 1
            for machine in range(machines):
                reliability[machine] = after(
                    model, machine, period, plan[machine, period], reliability[machine]
                )


def weights_of(weights: Mapping[str, float]) -> tuple[float, float]:
    """The weights that some objectives put on spend and on risk."""
    total = float(weights.get("total_cost", 0))
    return total + weights.get("spend", 0), total + weights.get("risk", 0)
