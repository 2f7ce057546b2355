"""Plans as genes, and as solutions."""

import numpy as np

from genetic import Floats, InputError, Ints, Solution
from operators import Composite, Genes, IntegerVector, RealVector
from problems.fields import require_all
from problems.replacement_policy.numerics.lives import LIFELONG, REPAIRED
from problems.replacement_policy.optimum import BLOCK_LIVES, ZOOM
from problems.replacement_policy.parameters import (
    BLOCK,
    MINIMAL_REPAIR,
    POLICIES,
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
        low, life, end, far = (
            lives.landmarks(np.array([hazard]))
            for hazard in (LIFELONG[0], 1, LIFELONG[-1], REPAIRED[-1])
        )
        high = np.select(
            [allowed[:, BLOCK], allowed[:, MINIMAL_REPAIR]],
            [BLOCK_LIVES * ZOOM * life[:, -1], far[:, -1]],
            end[:, -1],
        )
        endless = np.isnan(register.assets.failure) & np.isinf(lives.last_rate)
        allowed[endless & (register.assets.repair > 0) & (not register.assets.discount), -1] = False
        ends = np.where(np.isnan(register.fixed), [low[:, 0] / _ROOM, high * _ROOM], register.fixed)
        return cls(register, allowed, *ends)

    @classmethod
    def around(cls, plan: Plan) -> "Space":
        """That one plan."""
        intervals = np.where(np.isfinite(plan.intervals), plan.intervals, 1)
        return cls(
            plan.register, np.eye(len(POLICIES), dtype=bool)[plan.policies], intervals, intervals
        )

    def plan(self, genes: Genes) -> Plan:
        """What some genes stand for."""
        policies = self._policies[np.arange(len(self._policies)), genes["policy"]]
        return Plan(
            self.register, policies, np.where(policies == RUN_TO_FAILURE, np.inf, genes["interval"])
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
    """An asset that runs to failure has no interval."""
    choices = zip(plan.register.names, plan.policies.tolist(), plan.intervals.tolist(), strict=True)
    return {
        "assets": {
            name: {
                "policy": POLICIES[policy],
                "interval": None if policy == RUN_TO_FAILURE else time,
            }
            for name, policy, time in choices
        }
    }


def plan_of(solution: Solution, register: Register) -> Plan:
    """A user's plan, whatever policies the rows name, if they have its costs."""
    given, assets = Choices.parse(solution).assets, register.assets
    require_all(given, register.names, "asset", "assets")
    policies = np.array([POLICIES.index(given[name].policy) for name in register.names])
    plan = Plan(
        register, policies, np.array([given[name].interval or np.inf for name in register.names])
    )
    planned = policies != RUN_TO_FAILURE
    unpriced = np.isnan(assets.failure) & (plan.rules != MINIMAL_REPAIR)
    if not planned.all():
        unpriced |= ~planned & np.isinf(plan.unplanned_rates)
    for key, lacking in (
        ("preventive_cost", np.isnan(assets.preventive) & planned),
        ("failure_cost", unpriced),
        ("repair_cost", np.isnan(assets.repair) & (policies == MINIMAL_REPAIR)),
    ):
        if lacking.any():
            name = register.names[lacking.argmax()]
            raise InputError(f"needs a {key}, which this asset lacks", "assets", name, "policy")
    return plan
