"""Calling a problem's evaluation, and checking what comes back."""

import json
from collections.abc import Mapping
from typing import Any

import numpy as np

from genetic.contract.json_data import plain
from genetic.contract.problem import Metrics, Problem
from operators.core.arrays import Floats, Row, Rows
from operators.core.errors import InputError, unknown_name

_SHOWN_PLAN_LENGTH = 4000
"""Characters of a plan in an error. A small plan fits whole, and a large one is cut to stay readable."""


class NotFinite(InputError):
    """A figure is a NaN or an infinity."""


def evaluate_rows(problem: Problem[Any], rows: Rows) -> Metrics:
    """Evaluate a copy of the rows, which the problem is free to spoil."""
    metrics = problem.evaluate(problem.genome.unpack(rows if problem.compiled else rows.copy()))
    if not isinstance(metrics, Mapping):
        raise InputError(f"{problem.kind}.evaluate should return a dict of metrics")
    return metrics


def checked(problem: Problem[Any], rows: Rows, metrics: Metrics, name: str) -> Floats:
    """One metric, once it is known to hold numbers for every plan."""
    if name not in metrics:
        raise InputError(
            f"{problem.kind} gave no such figure: {unknown_name('metric', name, metrics)}"
        )
    try:
        values = np.asarray(metrics[name], dtype=float)
    except (TypeError, ValueError):
        raise InputError(f"{problem.kind} gave {name!r} as something other than numbers") from None
    if values.shape[:1] != (len(rows),):
        raise InputError(
            f"{problem.kind} gave {name!r} with the shape {values.shape} for {len(rows)} plans"
        )
    return values


def plan_text(problem: Problem[Any], row: Row) -> str:
    """A plan for a message. Its genes stand in if it cannot even be decoded."""
    genes = problem.genome.unpack(row)
    try:
        plan = json.dumps(plain(problem.decode(genes)), ensure_ascii=False)
    except Exception:
        plan = json.dumps(plain(genes))
    return plan[:_SHOWN_PLAN_LENGTH]


def not_finite(problem: Problem[Any], row: Row, name: str, value: float) -> NotFinite:
    """The error for a NaN or an infinity, which would otherwise win or vanish silently."""
    plan = plan_text(problem, row)
    return NotFinite(
        f"{problem.kind} gave {name} = {value}, which is not finite, for the plan {plan}"
    )
