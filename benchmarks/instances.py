"""Seeded generators of new instances, with parameters drawn around the published ones."""

from collections.abc import Iterable
from typing import Any

import numpy as np

from experiments import load
from genetic import Problem
from problems import problem_class

_DECADES = 4
"""Orders of magnitude between the smallest and the largest things of a `wide` instance."""


def example(name: str, **changes: Any) -> Problem[Any]:
    """A bundled problem, with changes by dotted key."""
    return load(name, {f"problem.{key}": value for key, value in changes.items()}).problem


def jobs(count: int, seed: int, rework: bool = False) -> Problem[Any]:
    """Jobs on either published machine, due a little before they can be done."""
    durations = np.random.default_rng(seed).uniform(8, 68, count).round(2)
    rows = [{"name": f"J{n + 1}", "duration": value} for n, value in enumerate(durations.tolist())]
    return example(
        "jobs-3-quality" if rework else "jobs-3", jobs=rows, due_date=1.25 * durations.sum()
    )


def _subsystems(count: int, rng: np.random.Generator) -> list[str]:
    """Groups of two to four."""
    groups = np.repeat(np.arange(count), rng.integers(2, 5, count))[:count]
    groups[-1] = groups[-2]
    return [f"S{group + 1}" for group in groups]


def break_system(count: int, seed: int) -> dict[str, Any]:
    """A worn system for the break rules, whose subsystems have identical components."""
    rng, components = np.random.default_rng(seed), []
    kinds: dict[str, dict[str, float]] = {}
    for index, subsystem in enumerate(_subsystems(count, rng)):
        cost, duration = rng.uniform(8, 14), rng.uniform(3, 4)
        kind = {
            "shape": rng.uniform(1.8, 2.2),
            "scale": rng.uniform(210, 360) * max(1, count / 10) ** 0.3,
            "setup_cost": rng.uniform(1.5, 2.5),
            "max_imperfect": 3,
            "imperfect_duration": duration * rng.uniform(0.3, 0.6),
            "preventive_cost": cost,
            "preventive_duration": duration,
            "corrective_cost": 1.2 * cost,
            "corrective_duration": 1.2 * duration,
        }
        state = {"age": rng.uniform(80, 400), "working": bool(rng.random() < 0.9)}
        components.append(
            {
                "name": f"C{index + 1}",
                "subsystem": subsystem,
                **kinds.setdefault(subsystem, kind),
                **state,
            }
        )
    return {
        "components": components,
        "mission_duration": 80,
        "break_limit": 2.0 * count,
        "group_time_saving": 0.1,
        "imperfect": {"age_factor": 0.5, "alpha": 0.25, "beta": 0.25, "gamma": 0.05, "delta": 3.5},
    }


def one_break(count: int, seed: int, objective: str = "gain_per_cost") -> Problem[Any]:
    """One break of such a system."""
    table = break_system(count, seed) | {"min_reliability": 0.8}
    return problem_class("selective-break")(table, [objective])


def lifecycle(count: int, seed: int, **changes: Any) -> Problem[Any]:
    """The life cycle of such a system."""
    table = {
        "missions": 49,
        "failure_cost": 15 * count,
        "min_reliability": [0.65, 0.7, 0.75, 0.8, 0.85],
    }
    return problem_class("selective-lifecycle")(break_system(count, seed) | table | changes)


def _mission_system(count: int, missions: int, seed: int) -> dict[str, Any]:
    """The tables of `selective-maintenance`, with no target or limit yet."""
    rng = np.random.default_rng(seed)
    names, life = [f"C{n + 1}" for n in range(count)], 45 * (count / 14) ** 0.35
    components = [
        {
            "name": name,
            "subsystem": group,
            "shape": rng.uniform(1.3, 2.8),
            "scale": life * rng.uniform(0.75, 1.4),
            "repair_cost": rng.uniform(2, 7),
        }
        for name, group in zip(names, _subsystems(count, rng), strict=True)
    ]
    actions = []
    for name in names:
        cost, duration, factor = rng.uniform(6, 10), rng.uniform(0.25, 0.8), rng.uniform(0.3, 0.65)
        light = {
            "cost": cost,
            "duration": duration,
            "age_factor": factor,
            "age_factor_worst": factor + rng.uniform(0, 0.4),
        }
        heavy = {
            "cost": cost * rng.uniform(1.6, 2.1),
            "duration": duration * rng.uniform(1.6, 2.6),
            "age_factor": 0,
        }
        actions += [
            {"component": name, "name": "imperfect", **light},
            {"component": name, "name": "replace", **heavy},
        ]
    rows = [
        {"duration": rng.uniform(10, 13), "severity": rng.uniform(0.95, 1.1)}
        for _ in range(missions)
    ]
    return {"components": components, "actions": actions, "missions": rows}


def _held_to_a_routine(table: dict[str, Any], money: float, release: str) -> Problem[Any]:
    """Set the targets and limits by a staggered routine. The budget is `money` times its cost."""
    kind, rows = problem_class("selective-maintenance"), table["missions"]
    routine = 2 * (
        (np.arange(len(table["components"]))[:, None] + np.arange(len(rows) - 1)) % 5 == 0
    )
    figures = kind(table).evaluate(routine[None])
    for row, reliability in zip(rows, figures["reliability"][0], strict=True):
        row["min_reliability"] = min(reliability, np.median(figures["reliability"])) ** 1.05
        row["break_limit"] = figures["break_length"].max()
    return kind(table | {"budget": {"total": figures["cost"][0] * money, "release": release}})


def selective(count: int, missions: int, seed: int, tight: bool = False) -> Problem[Any]:
    """A system whose targets and limits are set by a staggered routine, so that a plan exists."""
    table = _mission_system(count, missions, seed)
    return _held_to_a_routine(table, 0.82 if tight else 1.1, "equal")


def fleet(count: int, periods: int, seed: int) -> Problem[Any]:
    """A fleet of which about three quarters must operate."""
    rng, machines = np.random.default_rng(seed), []
    for number in range(count):
        cost = 50.0 * rng.integers(4, 9)
        machines.append(
            {
                "name": f"M{number + 1}",
                "reliability": round(rng.uniform(0.35, 0.95), 2),
                "maintenance_cost": cost,
                "replacement_cost": cost * rng.integers(3, 5),
                "wear": round(rng.uniform(0.04, 0.09), 3),
                "maintenance_gain": round(rng.uniform(0.15, 0.3), 2),
                "breakdown_cost": 50.0 * rng.integers(6, 18),
            }
        )
    demand = (count * rng.uniform(0.66, 0.85, periods)).astype(int).tolist()
    table = {
        "machines": machines,
        "periods": periods,
        "demand": demand,
        "budget": 55 * count * periods,
    }
    return problem_class("fleet-renewal")(table)


def changed(problem: Problem[Any], objective: str | None = None, **tables: Any) -> Problem[Any]:
    """The problem with another objective, or with other tables."""
    objectives = [objective or problem.chosen_objectives[0].name]
    return type(problem)(problem.parameters.model_dump() | tables, objectives)


def _sizes(names: Iterable[str], seed: int) -> dict[str, float]:
    """A factor for each name. They are spread evenly over the decades, in a random order."""
    distinct = list(dict.fromkeys(names))
    factors = np.random.default_rng(seed).permutation(np.logspace(0, _DECADES, len(distinct)))
    return dict(zip(distinct, factors.tolist(), strict=True))


def _enlarge(row: dict[str, Any], factor: float) -> None:
    """Multiply a row's costs and durations."""
    for key, value in row.items():
        if key.endswith(("cost", "duration")) and value is not None:
            row[key] = value * factor


def wide_selective(count: int, missions: int, seed: int, by: str = "subsystem") -> Problem[Any]:
    """Costs and durations span four orders of magnitude, from one `subsystem` or `name` to another.

    By subsystem, the largest actions are needed. By name, small components can stand in for some.
    """
    table = _mission_system(count, missions, seed)
    sizes = _sizes((row[by] for row in table["components"]), seed)
    size_of = {row["name"]: sizes[row[by]] for row in table["components"]}
    for row in (*table["components"], *table["actions"]):
        _enlarge(row, size_of[row.get("component", row["name"])])
    return _held_to_a_routine(table, 1.1, "upfront")


def with_rebuilds(problem: Problem[Any]) -> Problem[Any]:
    """Each component of a `selective` system can also be rebuilt: a replacement, at a huge price."""
    actions = problem.parameters.model_dump()["actions"]
    rebuilds = [row | {"name": "rebuild"} for row in actions if row["name"] == "replace"]
    for row in rebuilds:
        _enlarge(row, 10.0**_DECADES)
    return changed(problem, actions=[*actions, *rebuilds])


def with_shutdown(problem: Problem[Any], duration: float) -> Problem[Any]:
    """A `selective` system with a casing that must be replaced once, which takes `duration`.

    The middle break has just that much more time and money. So the least downtime is `duration`
    more than without the casing.
    """
    table, wear = problem.parameters.model_dump(), problem.model.wear  # type: ignore[attr-defined]
    middle, cost = len(wear) // 2 - 1, 20 * duration
    casing = {"name": "Casing", "shape": 100, "scale": 0.8 * wear.sum()}
    action = {"component": "Casing", "name": "replace", "age_factor": 0}
    table["missions"][middle]["break_limit"] += duration
    release = problem.parameters.budget.instalments(wear)
    release[middle] += cost
    return changed(
        problem,
        components=[*table["components"], casing],
        actions=[*table["actions"], action | {"cost": cost, "duration": duration}],
        missions=table["missions"],
        budget={"release": release.tolist()},
    )


def without_targets(problem: Problem[Any], longevity: float) -> Problem[Any]:
    """A `selective` system that aims at its worst reliability, with lives so many times as long."""
    table = problem.parameters.model_dump()
    components = [row | {"scale": row["scale"] * longevity} for row in table["components"]]
    missions = [row | {"min_reliability": 0} for row in table["missions"]]
    return changed(problem, "worst_reliability", components=components, missions=missions)


def with_dear_machines(problem: Problem[Any]) -> Problem[Any]:
    """A `fleet` in which every other machine's replacement is priced out of reach."""
    machines = problem.parameters.model_dump()["machines"]
    for row in machines[::2]:
        row["replacement_cost"] *= 10.0**_DECADES
    return changed(problem, machines=machines)


def wide_fleet(count: int, periods: int, seed: int) -> Problem[Any]:
    """A fleet whose machines' costs span four orders of magnitude."""
    usual = fleet(count, periods, seed)
    machines = usual.parameters.model_dump()["machines"]
    sizes = _sizes((row["name"] for row in machines), seed)
    for row in machines:
        _enlarge(row, sizes[row["name"]])
    return changed(usual, machines=machines, budget=55 * periods * sum(sizes.values()))


def wide_break(count: int, seed: int, objective: str) -> Problem[Any]:
    """One break of a system whose subsystems' costs and durations span four orders of magnitude."""
    table = break_system(count, seed)
    sizes = _sizes((row["subsystem"] for row in table["components"]), seed)
    for row in table["components"]:
        _enlarge(row, sizes[row["subsystem"]])
    longest = sum(row["preventive_duration"] for row in table["components"])
    limits = {"break_limit": longest / 20} if objective == "reliability" else {"break_limit": None}
    table |= limits | {"min_reliability": 0 if objective == "reliability" else 0.8}
    return problem_class("selective-break")(table, [objective])


def wide_jobs(count: int, seed: int) -> Problem[Any]:
    """Jobs whose durations span four orders of magnitude."""
    durations = 200 / 10 ** np.random.default_rng(seed).uniform(0, _DECADES, count)
    rows = [{"name": f"J{n + 1}", "duration": value} for n, value in enumerate(durations.tolist())]
    return example("jobs-3", jobs=rows, due_date=1.25 * durations.sum())
