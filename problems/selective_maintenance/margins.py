"""Limits that change in the course of an anneal, to leave room that depends on its plan."""

import math
from collections.abc import Callable
from typing import Protocol

from genetic import Floats, Ints
from problems.annealing.best_plan import BestPlan
from problems.selective_maintenance.gauge import PlanGauge


class Margins(Protocol):
    """Room that a walk is to leave to its limits."""

    def is_due(self) -> bool:
        """Whether it should be measured again."""

    def limits(self, plan: Ints, totals: Floats, limits: Floats) -> Floats:
        """The limits to keep to, given the true ones and the plan's totals."""


def present_plan(gauge: PlanGauge, best: BestPlan, margins: Margins | None) -> Callable[[], Ints]:
    """For an annealer to call between slices. It also sets the margins, now and when they are due."""
    state, true_limits = gauge.state, gauge.goal.limits.copy()

    def plan() -> Ints:
        if margins and margins.is_due():
            gauge.goal.limits[:] = margins.limits(state.plan, state.totals, true_limits)
            best.score["violation"] = math.inf  # It was judged by the earlier limits.
            gauge.go_to(state.plan.copy())
        return state.plan

    plan()
    return plan
