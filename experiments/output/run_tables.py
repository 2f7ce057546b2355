"""A result's tables."""

import json
from collections.abc import Sequence
from itertools import chain

from experiments.output.defence_tables import (
    baselines_table,
    cost_table,
    limits_table,
    weakest_table,
)
from experiments.output.units import for_people, for_programs
from experiments.output.words import brief, label, titled, unit_of
from genetic import Result, Table
from genetic.contract.json_data import flattened

MOST_LEADERS = 8
"""The most acceptable plans that a report shows. `acceptability.csv` has all of them."""
_PLAN_CHARACTERS, _WEIGHT_DECIMALS = 60, 3
"""Short enough for a plan and its central weights to share a row."""
_TERMINAL_POINTS = 12
"""Points of a front that fit on a screen with the rest of the result."""


def summary_tables(result: Result) -> list[Table]:
    """The limits missed, the figures, and whatever else the result has."""
    figures = [[label(k), v] for k, v in result.metrics.items() if not isinstance(v, list | dict)]
    missed = [[v.constraint, v.place, v.value, v.limit, v.amount] for v in result.violations]
    simulated = []
    for name, estimate in (result.simulation or {}).items():
        mean, error = estimate.mean, estimate.standard_error
        if isinstance(mean, list) and isinstance(error, list):
            rows = zip(_places(result, name, len(mean)), mean, error, strict=True)
            simulated += [
                [titled(name, result.units, f"{label(name)} {n}"), *pair] for n, *pair in rows
            ]
        else:
            simulated.append([label(name), mean, error])
    tables = [
        Table(
            title="Limits missed",
            columns=["constraint", "place", "value", "limit", "by"],
            rows=missed,
        ),
        Table(title="Figures", columns=["metric", "value"], rows=figures),
        Table(title="Simulation", columns=["metric", "mean", "standard error"], rows=simulated),
    ]
    missing, shown, *others = (
        [for_people(table, result.units)] if table.rows else []
        for table in [*tables, *result.extra_tables, _families(result), _leaders(result)]
    )
    about_limits = [*missing, *limits_table(result), *baselines_table(result)]
    return [*about_limits, *shown, *cost_table(result), *chain(*others), *weakest_table(result)]


def _places(result: Result, metric: str, count: int) -> Sequence[object]:
    """What a metric's values are called in a table of the problem's own, or else their numbers."""
    for table in (each for each in result.extra_tables if metric in each.columns[1:]):
        names = [row[0] for row in table.rows if row[table.columns.index(metric)] is not None]
        if len(names) == count:
            return names
    return range(1, count + 1)


def _families(result: Result) -> Table:
    rows = [
        [
            best.family,
            *best.objectives.values(),
            best.metrics.get("standard_error"),
            best.feasible,
            brief(best.solution),
        ]
        for best in result.families or ()
    ]
    columns = ["choice", *map(label, result.objectives), "standard error", "feasible", "plan"]
    return Table(title="Best for each choice", columns=columns, rows=rows)


def _leaders(result: Result) -> Table:
    everyone = result.decision.alternatives if result.decision else []
    uncertain = any(each.confidence is not None for each in everyone)
    rows = [
        [
            place,
            brief(each.solution, _PLAN_CHARACTERS),
            each.acceptability[0],
            brief({k: round(v, _WEIGHT_DECIMALS) for k, v in each.central_weights.items()}),
        ]
        + [each.confidence] * uncertain
        for place, each in enumerate(everyone[:MOST_LEADERS], 1)
        if each.central_weights
    ]
    columns = ["", "plan", "ranks first", "central weights"] + ["confidence"] * uncertain
    return Table(title="Most acceptable", columns=columns, rows=rows)


def front_table(result: Result) -> Table:
    """Each point's objectives, and its solution: in columns if it is flat, or else as JSON."""
    front = result.front or []
    flat = not any(isinstance(value, list | dict) for value in result.solution.values())
    rows = []
    for number, point in enumerate(front, 1):
        plan = point.solution.values() if flat else [json.dumps(point.solution, ensure_ascii=False)]
        rows.append([number, point.solution == result.solution, *point.objectives.values(), *plan])
    columns = [
        "point",
        "recommended",
        *result.objectives,
        *(result.solution if flat else ["solution"]),
    ]
    return Table(title="Front", columns=columns, rows=rows)


def front_sample(result: Result, most: int = _TERMINAL_POINTS) -> list[Table]:
    """Points spread along the front, the recommended one among them, without long solutions."""
    table = front_table(result)
    width = -1 if table.columns[-1] == "solution" else None
    places = {round(n * (len(table.rows) - 1) / (most - 1)) for n in range(most)}
    recommended = table.columns.index("recommended")
    rows = [
        row[:width] for place, row in enumerate(table.rows) if place in places or row[recommended]
    ]
    title = f"Front ({len(rows)} of {len(table.rows):,} points)"
    sample = Table(title=title, columns=table.columns[:width], rows=rows)
    return [for_people(sample, result.units)] if rows else []


def tidy_tables(result: Result) -> dict[str, Table]:
    """One observation a row: every metric, the search's history, and the acceptabilities."""
    metrics = Table(columns=["metric", "value"], rows=flattened(result.metrics))
    tables = {"metrics": for_programs(metrics, result.units)}
    if history := result.hypervolume_history or result.history:
        rows = [list(dict(point).values()) for point in history]
        units = {"value": unit_of(next(iter(result.objectives)), result.units)}
        tables["history"] = for_programs(Table(columns=list(dict(history[0])), rows=rows), units)
    if result.decision:
        rows = [
            [number, brief(each.solution), rank, share]
            for number, each in enumerate(result.decision.alternatives, 1)
            for rank, share in enumerate(each.acceptability, 1)
            if share
        ]
        tables["acceptability"] = Table(columns=["alternative", "plan", "rank", "share"], rows=rows)
    return tables
