"""The keys behind each limit, and the values that they need for a plan to keep it."""

import math
from typing import Any

import numpy as np

from genetic import Constraint, Floats
from problems.selective_maintenance.budget import Budget, Steps
from problems.selective_maintenance.model import Model
from problems.selective_maintenance.parameters import (
    LOWEST_CONFIDENCE,
    SelectiveMaintenanceParameters,
)


def relaxed_keys(
    given: SelectiveMaintenanceParameters, model: Model, constraint: Constraint, values: Floats
) -> dict[str, Any]:
    """For any constraint but a rule's. One that a subclass has added gets none."""
    excess = constraint.excess(values[None])[0]
    missed = {n: float(values[n]) for n in np.flatnonzero(excess).tolist()}
    match constraint.name:
        case "min_reliability":
            return {f"missions.{n + 1}.min_reliability": max(0.0, v) for n, v in missed.items()}
        case "break_limit":
            holders = ["opening"] * model.opens + [f"missions.{n + 1}" for n in range(len(values))]
            return {f"{holders[n]}.break_limit": value for n, value in missed.items()}
        case "budget" if given.budget:
            return _more_money(given.budget, model, excess)
        case "max_changes":
            return {"max_changes": math.ceil(values[0])}
        case "confidence":
            return {"confidence": max(LOWEST_CONFIDENCE, 1 - float(values.max()))}
        case "opening.budget":
            return {"opening.budget": float(values[0])}
    return {}


def _more_money(budget: Budget, model: Model, lacking: Floats) -> dict[str, Any]:
    """The money still arrives as it was said to: as shares of a total, in steps, or by a list."""
    up_to: Any = np.cumsum if budget.carry_over else np.asarray
    instalments = model.instalments
    if isinstance(budget.release, str):
        shares = up_to(
            budget.model_copy(update={"total": 1}).instalments(model.wear[model.opens :])
        )
        if lacking[shares == 0].any():  # No total would bring money to those periods.
            amounts = instalments + lacking
            return {"budget.release": amounts.tolist(), "budget.total": float(amounts.sum())}
        more = (lacking[shares > 0] / shares[shares > 0]).max()
        return {"budget.total": (budget.total or 0) + float(more)}
    if isinstance(budget.release, Steps):
        extra = np.full(len(lacking), (lacking / up_to(np.ones(len(lacking)))).max())
        changes = {"budget.release.first": budget.release.first + float(extra[0])}
    else:
        extra = np.diff(np.maximum.accumulate(lacking), prepend=0) if budget.carry_over else lacking
        changes = {
            f"budget.release.{n + 1}": float(instalments[n] + extra[n])
            for n in np.flatnonzero(extra).tolist()
        }
    if budget.total is not None:
        changes["budget.total"] = float(instalments.sum() + extra.sum())
    return changes
