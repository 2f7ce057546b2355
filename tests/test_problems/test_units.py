"""Scaling all money, or all time, changes neither the plan nor the claim of proof."""

import copy

import numpy as np
import pytest

from benchmarks import instances
from genetic import solve
from problems import problem_class
from problems.fleet_renewal import linear
from tests.test_problems.test_selective_maintenance.systems import tiny

KEYS = {
    "money": lambda key: key.endswith("cost") or key in ("budget", "total"),
    "time": lambda key: key.endswith("duration") or key in ("scale", "age", "break_limit"),
}


def rescaled(node, what, factor, key=""):
    if isinstance(node, dict):
        table = {name: rescaled(value, what, factor, name) for name, value in node.items()}
        if what == "time" and "alpha" in table:  # It multiplies a power of the age.
            table["alpha"] /= factor ** table["beta"]
        return table
    if isinstance(node, list):
        return [rescaled(item, what, factor, key) for item in node]
    return node * factor if KEYS[what](key) and not isinstance(node, str) else node


def missions(seed):
    table = tiny(seed, 4, 3)
    twin = table["components"][1] = table["components"][0] | {"name": "C1"}
    own = [action for action in table["actions"] if action["component"] != twin["name"]]
    table["actions"] = own + [a | {"component": "C1"} for a in own if a["component"] == "C0"]
    return table


def one_break(seed):
    table = instances.break_system(8, seed)
    return table | {"min_reliability": 0.8 * (seed % 2), "budget": 45}


def life_cycle(seed):
    table = {"missions": 6, "failure_cost": 60, "min_reliability": [0.7, 0.85], "replications": 60}
    method = ("exact", "heuristic")[seed % 2]
    return instances.break_system(5, seed) | table | {"break_method": method}


def fleet(seed, machines=3, periods=3):
    return instances.fleet(machines, periods, seed).parameters.model_dump(mode="json")


TABLES = {
    "selective-maintenance": missions,
    "selective-break": one_break,
    "selective-lifecycle": life_cycle,
    "fleet-renewal": fleet,
}


def assert_alike(kind, table, seed, settings, scalings):
    make = problem_class(kind)
    objective = make.objectives[seed % len(make.objectives)].name

    def answer(table):
        result = solve(make(copy.deepcopy(table), objective), settings, views=False)
        return result.solution, result.feasible, result.optimal, result.stopped_by

    expected = answer(table)
    for what, factor in scalings:
        assert answer(rescaled(table, what, factor)) == expected, (what, factor)
    return expected


@pytest.mark.slow
@pytest.mark.parametrize("algorithm", ["exhaustive", "memetic", "ga"])
@pytest.mark.parametrize("seed", range(4))
@pytest.mark.parametrize("kind", TABLES)
def test_units_change_nothing(kind, seed, algorithm):
    between = 10 ** np.random.default_rng(seed).uniform(-9, 9)
    measures = ["money"] if kind == "fleet-renewal" else KEYS  # A fleet counts periods.
    scalings = [(what, factor) for what in measures for factor in (1e-9, between, 1e9)]
    effort = {"exhaustive": None, "memetic": 100 if "life" in kind else 5000, "ga": 400}[algorithm]
    settings = {"algorithm": algorithm, "max_evaluations": effort, "time_limit": 600}
    assert_alike(kind, TABLES[kind](seed), seed, settings, scalings)


@pytest.mark.slow
@pytest.mark.parametrize("seed", range(4))
def test_units_change_nothing_for_milp(seed, monkeypatch):
    monkeypatch.setattr(linear, "_MOST_ARCS", 10**6 * (seed % 2))
    settings = {"algorithm": "milp", "time_limit": 600}
    scalings = [("money", 1e-9), ("money", 1e9)]
    assert assert_alike("fleet-renewal", fleet(seed, 4, 4), seed, settings, scalings)[2]
