"""The tables that defend a plan: what binds it, what it beats, its costs and its weak points."""

import numpy as np

from experiments.output.reasons import missed
from experiments.output.units import for_people
from genetic import Result, Table
from genetic.results.findings import Limit

_MOST_PLACES = 3
"""Named beside a limit's tightest place, so that the cell stays short."""


def limits_table(result: Result) -> list[Table]:
    """The limits that bind, those that need most jobs first."""
    binding = [limit for limit in result.limits or () if limit.binds]
    rows = [
        {"constraint": each.constraint, "tightest in": _where(each), "value": each.value}
        | {"limit": each.limit, "jobs": each.jobs if result.work else None}
        for each in sorted(binding, key=lambda each: -each.jobs)
    ]
    return [for_people(Table.of("Limits that bind", rows), result.units)] if rows else []


def _where(limit: Limit) -> str:
    others = [place for place in limit.tight if place != limit.place]
    if len(others) > _MOST_PLACES:
        return f"{limit.place}; also in {len(others):,} other places"
    return f"{limit.place}; also in {', '.join(others)}" if others else limit.place


def baselines_table(result: Result) -> list[Table]:
    """The plan, and the simple ones beside it."""
    if not result.baselines:
        return []
    names = list(result.baselines[0].objectives)
    own = {name: np.ravel(result.metrics[name])[0] for name in names if name in result.metrics}
    rows = [{"plan": "this plan", **own, "limits missed": len(result.violations), "such as": None}]
    rows += [
        {"plan": each.name, **each.objectives, "limits missed": each.missed}
        | {"such as": each.worst and missed(each.worst, result.units)}
        for each in result.baselines
    ]
    return [for_people(Table.of("Beside simpler plans", rows), result.units)]


def cost_table(result: Result) -> list[Table]:
    """Each part, with its share of the whole."""
    parts = result.cost_split or {}
    whole = sum(parts.values())
    rows = [
        {"part": name, "cost": cost, "share (%)": round(100 * cost / whole) if whole else None}
        for name, cost in parts.items()
    ]
    return [for_people(Table.of("Cost", rows), result.units)] if rows else []


def weakest_table(result: Result) -> list[Table]:
    """By mission or period."""
    rows = [[each.when, each.name, each.reliability] for each in result.weakest or ()]
    columns = ["when", "likeliest to fail", "its reliability"]
    return [Table(title="Weakest link", columns=columns, rows=rows)] if rows else []
