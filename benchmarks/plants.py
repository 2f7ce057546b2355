"""Generated plants with crews, stops and rules."""

from typing import Any

import numpy as np
from numpy.random import Generator

from genetic import Ints, Problem
from problems import problem_class

_PARTS = {
    "cost": (34, 25, 14, 21, 16, 3, 10, 5, 7, 10),
    "life": (42, 18, 90, 94, 49, 49, 34, 90, 37, 11),
}
STOP_COST = 20
"""With those parts, the data of Chalmers course MVE165 for the model of Almgren et al. (2012)."""
_ROOM = 1.05
"""A generated plant's limits on time, money and unreliability, over what a calendar plan needs."""


def life_limited_parts(steps: int) -> Problem[Any]:
    """Each of ten parts must be replaced within its life. A stop costs the same however many are."""
    names = [f"P{n + 1}" for n in range(len(_PARTS["cost"]))]
    replace = {"name": "replace", "duration": 0, "age_factor": 0}
    table = {
        "components": [{"name": name, "shape": 1, "scale": 1000} for name in names],
        "actions": [
            {"component": name, "cost": cost, **replace}
            for name, cost in zip(names, _PARTS["cost"], strict=True)
        ],
        "rules": [
            {"component": name, "every": life, "at_least": 1}
            for name, life in zip(names, _PARTS["life"], strict=True)
        ],
        "missions": [{"duration": 1, "stop_cost": STOP_COST}] * (steps + 1),
    }
    return problem_class("selective-maintenance")(table, ["cost"])


def plant(count: int, stops: int, crews: int, rules: int, seed: int) -> Problem[Any]:
    """Its limits and rules are those that a staggered calendar just keeps, so some plan is feasible."""
    rng, make = np.random.default_rng(seed), problem_class("selective-maintenance")
    groups = np.repeat(np.arange(count), rng.integers(2, 5, count))[:count]
    table = _equipment(groups, crews, rng)
    table["missions"] = [{"duration": 168, "stop_duration": 2, "stop_cost": 1500}] * stops
    table["opening"] = {"stop_duration": 2, "stop_cost": 1500}
    interval = rng.integers(5, 12, (count, 1))
    turn, late = np.divmod(np.arange(stops) + rng.integers(24, size=(count, 1)), interval)
    calendar = (late == 0) * (1 + turn % 2)
    needs = {key: value[0] for key, value in make(table).evaluate(calendar[None]).items()}
    limits = (_ROOM * needs["break_length"]).tolist()
    targets = (needs["reliability"] ** _ROOM).tolist()
    table["opening"]["break_limit"] = limits[0]
    table["missions"] = [
        mission | {"min_reliability": target, "break_limit": limit}
        for mission, target, limit in zip(
            table["missions"], targets, [*limits[1:], None], strict=True
        )
    ]
    table["budget"] = {"release": (_ROOM * needs["spending"]).tolist()}
    table["rules"] = [_rule(n % 5, groups, calendar, rng) for n in range(rules)]
    return make(table)


def _equipment(groups: Ints, crews: int, rng: Generator) -> dict[str, Any]:
    components, actions = [], []
    for number, group in enumerate(groups.tolist()):
        name, size, crew = f"C{number}", rng.uniform(1, 3), f"crew {group % crews}"
        life = {"shape": rng.uniform(2, 3.2), "scale": rng.uniform(6000, 12_000)}
        components.append(
            {"name": name, "subsystem": f"S{group}", "age": rng.uniform(0, 1500), **life}
            | {"repair_cost": 900 * size}
        )
        for action, cost, hours, factor in (("service", 250, 2, 0.55), ("overhaul", 800, 5, 0.1)):
            amounts = {"cost": cost * size, "duration": hours * size, "age_factor": factor}
            actions.append({"component": name, "name": action, "crew": crew, **amounts})
    teams = [{"name": f"crew {n}", "teams": 2 + n % 3} for n in range(crews)]
    return {"components": components, "actions": actions, "crews": teams}


def _rule(kind: int, groups: Ints, calendar: Ints, rng: Generator) -> dict[str, Any]:
    """Not then; booked; due; few spares; or few at once."""
    one, stops = int(rng.integers(len(groups))), calendar.shape[1]
    busy, own = np.flatnonzero(calendar[one]), calendar[groups == groups[one]]
    component, subsystem = {"component": f"C{one}"}, {"component": f"S{groups[one]}"}
    turn = int(rng.integers(len(busy) - 1))
    first, last = busy[turn : turn + 2].tolist()
    if kind == 0:
        return component | {"from": first + 1, "to": last - 1, "at_most": 0}
    if kind == 1:
        action = ("service", "overhaul")[calendar[one, first] - 1]
        return component | {"action": action, "from": first, "to": first, "at_least": 1}
    if kind == 2:
        longest = max(int(np.diff(np.flatnonzero(row)).max()) for row in own)
        return subsystem | {"each": True, "every": longest, "at_least": 1}
    if kind == 3:
        spares = int((own[:, : stops // 2] == 2).sum())
        return subsystem | {"action": "overhaul", "to": stops // 2 - 1, "at_most": spares}
    return subsystem | {"every": 1, "at_most": int((own > 0).sum(axis=0).max())}
