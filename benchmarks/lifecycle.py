"""The life-cycle simulator's speed, the heuristic's gap, and how good the chosen policy really is."""

from collections.abc import Iterator
from time import perf_counter

import numpy as np

from benchmarks import instances
from benchmarks.baselines import numpy_lifecycle
from benchmarks.harness import figure, print_table
from genetic import evaluate, solve

_BEST_OF_320 = 1888.6


def _speeds() -> Iterator[list[str]]:
    small, genes = instances.example("lifecycle-6"), np.array([4, 1, 2, 2])
    began = perf_counter()
    numpy_lifecycle.simulate(small.parameters, 0.85, np.array([1, 2, 2, 2, 2, 2]), 200, 0)
    plain = 200 / (perf_counter() - began)
    yield ["Plain NumPy, 6 components", figure(plain, 2), ""]
    for count, problem, histories in ((6, small, 50_000), (20, instances.lifecycle(20, 101), 2000)):
        problem.prepare()
        began = perf_counter()
        problem.simulate(
            np.append(4, np.resize(genes[1:], problem.genome.size - 1)),
            histories,
            np.random.default_rng(0),
        )
        speed = histories / (perf_counter() - began)
        yield [
            f"EvoMaint, {count} components",
            figure(speed, 2),
            f"{speed / plain:.0f}x" * (count == 6),
        ]


def _heuristic_gaps() -> Iterator[list[str]]:
    for count in (6, 9, 12):
        gaps, missed = [], 0
        for seed in range(40):
            problem, rng = instances.one_break(count, seed), np.random.default_rng(0)
            exact = solve(problem, {"algorithm": "exhaustive", "time_limit": 600})
            quick = evaluate(problem, problem.decode(problem.starting_plans(rng)[0]))
            missed += exact.feasible and not quick.feasible
            if exact.feasible and (best := exact.objectives["gain_per_cost"]):
                gaps.append(1 - quick.feasible * quick.objectives["gain_per_cost"] / best)
        costs = []
        for method in ("heuristic", "exact"):
            problem = instances.lifecycle(count, 101, break_method=method, replications=2000)
            policy = problem.decode(np.array(problem.starting_plans(rng)[3]))
            costs.append(evaluate(problem, policy).objectives["expected_cost"])
        optimal = f"{np.mean(np.array(gaps) < 1e-9):.0%}"
        yield [
            str(count),
            str(len(gaps)),
            optimal,
            f"{np.mean(gaps):.2%}",
            f"{max(gaps):.1%}",
            str(missed),
            f"{costs[0] / costs[1] - 1:+.2%}",
        ]


def _searches(seeds: int) -> Iterator[list[str]]:
    judge = instances.example("lifecycle-6", replications=200_000)
    seconds, gaps = [], []
    for seed in range(seeds):
        problem, began = instances.example("lifecycle-6"), perf_counter()
        result = solve(problem, {"seed": seed})
        seconds.append(perf_counter() - began)
        gaps.append(
            evaluate(judge, result, seed=999).objectives["expected_cost"] / _BEST_OF_320 - 1
        )
    yield ["lifecycle-6", figure(max(seconds), 2), f"{max(gaps):+.2%}"]
    began = perf_counter()
    solve(instances.lifecycle(20, 101))
    yield ["20 components", figure(perf_counter() - began, 2), ""]


def run(seeds: int) -> None:
    """Three tables."""
    print_table("Life-cycle simulation", ["Simulator", "Histories a second", "Ratio"], _speeds())
    columns = [
        "Components",
        "Breaks that need work and can reach their target",
        "Optimal",
        "Mean gap",
        "Worst gap",
        "Targets missed",
        "Life-cycle cost",
    ]
    print_table(
        "The break heuristic against the exact choice, among 40 generated breaks",
        columns,
        _heuristic_gaps(),
    )
    columns = ["Instance", "Longest run, s", "Worst true gap to the best of 320"]
    print_table("The default life-cycle search", columns, _searches(max(1, seeds // 2)))
