"""Plans as genes, and as solutions."""

from typing import Any

import numpy as np

from genetic import Floats, InputError, Ints, Solution
from operators import Composite, Genes, IntegerVector, RealVector
from problems.fields import require_all
from problems.replacement_policy.assets import Assets
from problems.replacement_policy.numerics.lives import LIFELONG, REPAIRED
from problems.replacement_policy.optimum import BLOCK_LIVES, ZOOM
from problems.replacement_policy.parameters import (
    BLOCK,
    CHOICES,
    MINIMAL_REPAIR,
    POLICIES,
    REPAIR_FOR_EVER,
    RUN_TO_FAILURE,
    Choices,
)
from problems.replacement_policy.plans import Plan, Register

_ROOM = 2
"""Intervals range so many times further than they are sought, so that rounding cannot pass an end."""


class Space:
    """A gene counts among the policies that its asset is `allowed`, and another is its interval."""

    def __init__(self, register: Register, allowed: np.ndarray, low: Floats, high: Floats) -> None:
        self.register, self._allowed, self._low, self._high = register, allowed, low, high
        self._policies = np.argsort(~allowed, axis=1, kind="stable")
        self.genome = Composite(
            policy=IntegerVector(0, allowed.sum(axis=1) - 1), interval=RealVector(low, high)
        )

    @classmethod
    def searched(cls, register: Register) -> "Space":
        """Whatever the rows leave open."""
        lives, allowed = register.assets.lives, register.allowed.copy()
        low, end, far = (
            lives.landmarks(np.array([hazard]))
            for hazard in (LIFELONG[0], LIFELONG[-1], REPAIRED[-1])
        )
        high = np.select(
            [allowed[:, BLOCK], allowed[:, MINIMAL_REPAIR]],
            [BLOCK_LIVES * ZOOM * lives.characteristic, far[:, -1]],
            end[:, -1],
        )
        allowed[_is_boundless(register.assets), REPAIR_FOR_EVER] = False
        ends = np.where(np.isnan(register.fixed), [low[:, 0] / _ROOM, high * _ROOM], register.fixed)
        return cls(register, allowed, *ends)

    @classmethod
    def around(cls, plan: Plan) -> "Space":
        """That one plan."""
        intervals = np.where(np.isfinite(plan.intervals), plan.intervals, 1)
        return cls(
            plan.register, np.eye(len(CHOICES), dtype=bool)[plan.policies], intervals, intervals
        )

    def plan(self, genes: Genes) -> Plan:
        """What some genes stand for."""
        policies = self._policies[np.arange(len(self._policies)), genes["policy"]]
        return Plan(
            self.register, policies, np.where(policies >= RUN_TO_FAILURE, np.inf, genes["interval"])
        )

    def genes(self, plan: Plan) -> Genes:
        """Raises `InputError` for a plan outside this space."""
        rows = np.arange(len(plan.policies))
        intervals = np.where(np.isfinite(plan.intervals), plan.intervals, self._low)
        for key, outside in (
            ("policy", ~self._allowed[rows, plan.policies]),
            ("interval", (intervals < self._low) | (intervals > self._high)),
        ):
            if outside.any():
                name = self.register.names[outside.argmax()]
                raise InputError("is not among those searched for this asset", "assets", name, key)
        places: Ints = self._allowed.cumsum(axis=1)[rows, plan.policies] - 1
        return {"policy": places, "interval": intervals}


def solution_of(plan: Plan) -> Solution:
    """In the user's names."""
    choices = map(choice_of, plan.policies.tolist(), plan.intervals.tolist())
    return {"assets": dict(zip(plan.register.names, choices, strict=True))}


def choice_of(policy: int, interval: float | None) -> dict[str, Any]:
    """What a solution says of one asset."""
    if policy < RUN_TO_FAILURE:
        return {"policy": POLICIES[policy], "interval": interval}
    unplanned = {"policy": POLICIES[RUN_TO_FAILURE], "interval": None}
    return unplanned | {"repair": True} if policy == REPAIR_FOR_EVER else unplanned


def plan_of(solution: Solution, register: Register) -> Plan:
    """A user's plan, whatever policies the rows name, if they have its costs."""
    given, assets = Choices.parse(solution).assets, register.assets
    require_all(given, register.names, "asset", "assets")
    policies = np.array([given[name].number for name in register.names])
    intervals = np.array([given[name].interval or np.inf for name in register.names])
    plan = Plan(register, policies, intervals)
    repaired = plan.rules == MINIMAL_REPAIR
    for cause, wrong in (
        ("needs a preventive_cost", np.isnan(assets.preventive) & np.isfinite(intervals)),
        ("needs a failure_cost", np.isnan(assets.failure) & ~repaired),
        ("needs a repair_cost", np.isnan(assets.repair) & repaired),
        (
            "has no end to its cost, as repairs grow ever more frequent",
            _is_boundless(assets) & (policies == REPAIR_FOR_EVER),
        ),
    ):
        if wrong.any():
            raise InputError(cause, "assets", register.names[wrong.argmax()], "policy")
    return plan


def _is_boundless(assets: Assets) -> np.ndarray:
    """Which would cost ever more, if they were repaired for ever."""
    return np.asarray(
        np.isinf(assets.lives.last_rate) & (assets.repair > 0) & (not assets.discount)
    )
