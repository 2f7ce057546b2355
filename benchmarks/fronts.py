"""Downtime against cost on the published system, beside a stock NSGA-II given ten times as long."""

from collections.abc import Callable
from typing import Any

import numpy as np

from benchmarks.baselines.stock_pymoo import pymoo_front
from benchmarks.harness import alone, figure, print_table
from benchmarks.instances import example
from genetic import Problem, solve
from genetic.fronts.dominance import default_reference, hypervolume

_SECONDS = 30


def _evomaint_front(problem: Problem[Any], seconds: float, seed: int) -> Any:
    result = solve(problem, {"time_limit": seconds, "seed": seed})
    return np.array([list(point.objectives.values()) for point in result.front or ()])


def _front(method: Callable[..., Any], seconds: float, seed: int) -> Any:
    problem = example("selective-14", objectives=["downtime", "cost"])
    problem.prepare()
    return method(problem, seconds, seed)


def run(seeds: int) -> None:
    """The baseline takes five minutes a run, so there is one for each ten seeds."""
    methods = {
        "EvoMaint": (_evomaint_front, _SECONDS),
        "pymoo NSGA-II": (pymoo_front, 10 * _SECONDS),
    }
    runs = range(max(1, seeds // 10))
    fronts = {
        (name, seed): alone(_front, *how, seed) for name, how in methods.items() for seed in runs
    }
    reference = default_reference(np.vstack(list(fronts.values())))
    rows = [
        [
            name,
            seed,
            methods[name][1],
            len(costs),
            *map(figure, costs.min(axis=0, initial=np.inf)),
            figure(hypervolume(costs, reference), 4),
        ]
        for (name, seed), costs in fronts.items()
    ]
    columns = ["Method", "Seed", "Seconds", "Points", "Least downtime", "Least cost", "Hypervolume"]
    print_table(f"selective-14 front, from ({reference[0]:.2f}, {reference[1]:.0f})", columns, rows)
