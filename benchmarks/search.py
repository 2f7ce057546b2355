"""The default search on plug-ins with no hooks, beside general optimisers at equal evaluations."""

import math
import os
import statistics
from functools import partial
from typing import Any

from benchmarks.baselines import general
from benchmarks.baselines.plain_annealer import plain_annealer
from benchmarks.harness import figure, print_table
from benchmarks.plugins import EVALUATIONS, FILES, HELD_OUT, TUNED_ON, plugin
from genetic import Problem, solve
from genetic.system.processes import start_processes
from operators import Permutation

_PEERS = {
    "CMA-ES": general.cma_es,
    "SciPy DE": general.scipy_de,
    "pymoo DE": general.pymoo_de,
    "pymoo GA": general.pymoo_ga,
}
_FIRST_SEEDS = 2
"""A peer gets its other seeds only if one of these is as good as the leading peer's median."""
_MATCHED = 1e-6
"""Medians match if they differ by less than this share, or by this amount near 0."""


def _matches(one: float, other: float) -> bool:
    return math.isclose(one, other, rel_tol=_MATCHED, abs_tol=_MATCHED)


def peers(name: str, seeds: int) -> dict[str, list[float]]:
    """Each peer's costs. Those that need a cube are left out where a plan is only an order."""
    problem, evaluations = plugin(name), EVALUATIONS[name]
    parts = general.parts_of(problem.genome)
    is_order = isinstance(parts[0], Permutation) and problem.genome.dtype is parts[0].dtype
    suited = {"pymoo GA": general.pymoo_ga} if is_order else _PEERS
    costs = {"Annealer": plain_annealer(problem, evaluations, seeds)}
    for peer, method in suited.items():
        costs[peer] = method(problem, evaluations, range(min(_FIRST_SEEDS, seeds)))
    leading = statistics.median(costs["Annealer"])
    for peer in sorted(suited, key=lambda peer: min(costs[peer])):
        if min(costs[peer]) <= leading < math.inf or min(costs[peer]) < leading:
            costs[peer] += suited[peer](problem, evaluations, range(_FIRST_SEEDS, seeds))
            leading = min(leading, statistics.median(costs[peer]))
    return costs


def ours(name: str, seeds: int) -> list[float]:
    """The costs that `auto` reaches."""
    problem, costs = plugin(name), []
    goal = problem.chosen_objectives[0]
    for seed in range(seeds):
        result = solve(problem, {"max_evaluations": EVALUATIONS[name], "seed": seed}, views=False)
        costs.append(goal.sign * result.objectives[goal.name] if result.feasible else math.inf)
    return costs


def _genes(problem: Problem[Any]) -> str:
    words = {"Permutation": "in order", "RealVector": "reals", "Real": "real", "BitVector": "bits"}
    parts = general.parts_of(problem.genome)
    return ", ".join(f"{part.size} {words.get(type(part).__name__, 'whole')}" for part in parts)


def row(name: str, own: list[float], others: dict[str, list[float]]) -> list[str]:
    """The medians of EvoMaint and of the best peer that ran every seed."""
    problem = plugin(name)
    sign, median = problem.chosen_objectives[0].sign, statistics.median(own)
    whole = {
        peer: statistics.median(costs) for peer, costs in others.items() if len(costs) == len(own)
    }
    peer = min(whole, key=whole.__getitem__)
    outcome = (
        "Match" if _matches(median, whole[peer]) else "Win" if median < whole[peer] else "**Loss**"
    )
    medians = [figure(sign * each, 7) for each in (median, whole[peer])]
    return [f"`{name}`", _genes(problem), f"{EVALUATIONS[name]:,}", *medians, peer, outcome]


def _measured_row(seeds: int, name: str) -> list[str]:
    return row(name, ours(name, seeds), peers(name, seeds))


def run(seeds: int) -> None:
    """A table for the problems that the search was tuned on, and one for those held out.

    Nothing here goes by the clock, so the problems run side by side, one on each core.
    """
    columns = ["Problem", "Genes", "Evaluations", "EvoMaint", "Best peer", "Which", "Outcome"]
    tuned_on = [*FILES, *(make.__name__ for make in TUNED_ON)]
    groups = {"Tuned on": tuned_on, "Held out": [make.__name__ for make in HELD_OUT]}
    with start_processes(os.cpu_count() or 1) as pool:
        measure = partial(_measured_row, seeds)
        tables = {title: pool.map(measure, names) for title, names in groups.items()}
        for title, rows in tables.items():
            print_table(title, columns, rows)
