"""Seeded generators of new instances, with parameters drawn around the published ones."""

from typing import Any

import numpy as np

from experiments import load
from genetic import Problem
from problems import problem_class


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


def selective(count: int, missions: int, seed: int, tight: bool = False) -> Problem[Any]:
    """A system whose targets and limits are set by a staggered routine, so that a plan exists."""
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
    table = {"components": components, "actions": actions, "missions": rows}
    kind = problem_class("selective-maintenance")
    routine = 2 * ((np.arange(count)[:, None] + np.arange(missions - 1)) % 5 == 0)
    figures = kind(table).evaluate(routine[None])
    for row, reliability in zip(rows, figures["reliability"][0], strict=True):
        row["min_reliability"] = min(reliability, np.median(figures["reliability"])) ** 1.05
        row["break_limit"] = figures["break_length"].max()
    return kind(
        table
        | {"budget": {"total": figures["cost"][0] * (0.82 if tight else 1.1), "release": "equal"}}
    )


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
