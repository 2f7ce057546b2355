"""Costs and durations that span four orders of magnitude, and the first plan of a huge system."""

import math
import statistics
from collections.abc import Callable, Iterator
from time import perf_counter
from typing import Any, NamedTuple

import numpy as np

from benchmarks import instances
from benchmarks.harness import alone, figure, peak_megabytes, print_table
from genetic import Problem, SearchTask, solve
from genetic.evaluation.evaluator import Evaluator

_EVALUATIONS = 500_000
"""About a second, which is enough for several local searches on each instance."""
_LONGER = 10
"""Where nothing better is known, the reference is one run that is so many times as long."""
_SEED = 101
"""Of the generators. The search was tuned on others."""
_SHUTDOWN = 5000.0
"""Hours, beside actions of about half an hour."""
_PROOF_SECONDS = 30
_HUGE = 2000, 200
"""Components and missions."""


class Case(NamedTuple):
    """An instance, and what to hold it against."""

    name: str
    problem: Problem[Any]
    twin: Problem[Any] | None = None
    """An instance with the same best plans, whose actions are all of one size."""
    shown: Callable[[float], float] = float
    """From a cost to the figure of the table, which is better when it is less."""


def _cases() -> Iterator[Case]:
    usual, wide = instances.selective(15, 14, _SEED), instances.wide_selective(24, 12, _SEED)
    yield Case(
        "Selective, with rebuilds that are never needed", instances.with_rebuilds(usual), usual
    )
    yield Case(
        "Selective, with one shutdown that is needed: other downtime",
        instances.with_shutdown(usual, _SHUTDOWN),
        usual,
        lambda downtime: downtime - _SHUTDOWN,
    )
    yield Case("Selective, subsystems of all sizes", wide)
    yield Case("The same, by cost", instances.changed(wide, "cost"))
    yield Case(
        "Selective, components of all sizes", instances.wide_selective(24, 12, _SEED, "name")
    )
    for longevity in (1, 30):
        yield Case(
            f"Worst chance of failure, lives times {longevity}",
            instances.without_targets(usual, longevity),
            shown=lambda cost: 1 + cost,
        )
    fleet = instances.fleet(8, 8, _SEED)
    yield Case("Fleet, every other replacement out of reach", instances.with_dear_machines(fleet))
    yield Case("Fleet, machines of all sizes", instances.wide_fleet(10, 8, _SEED))
    yield Case("One break, subsystems of all sizes: cost", instances.wide_break(60, _SEED, "cost"))
    yield Case("Jobs of all lengths", instances.wide_jobs(30, _SEED))


def _cost(problem: Problem[Any], **settings: Any) -> tuple[float, bool]:
    """That of a run's plan, and whether it is proved optimal. With no feasible plan, infinity."""
    result = solve(problem, {"time_limit": 3600, **settings}, views=False)
    goal = problem.chosen_objectives[0]
    return goal.sign * result.objectives[goal.name] if result.feasible else math.inf, result.optimal


def _memetic(problem: Problem[Any], seed: int, evaluations: int = _EVALUATIONS) -> float:
    return _cost(problem, algorithm="memetic", max_evaluations=evaluations, seed=seed)[0]


def _annealer(problem: Problem[Any], seed: int) -> float:
    """One anneal from a random plan."""
    rng, genome, goal = np.random.default_rng(seed), problem.genome, problem.chosen_objectives[0]
    start = genome.pack(problem.repair(genome.unpack(genome.sample(1, rng)), rng))[0]
    task = SearchTask({goal.name: goal.sign}, _EVALUATIONS, 1.0, rng)
    scores = Evaluator(problem)(genome.pack(problem.improve(genome.unpack(start), task)))
    return math.inf if scores.violations[0] else float(scores.costs[0, 0])


def _reference(case: Case, seeds: int) -> tuple[float, str]:
    if case.twin:
        return statistics.median(
            _memetic(case.twin, seed) for seed in range(seeds)
        ), "without the huge actions"
    if case.problem.kind == "fleet-renewal":
        cost, proved = _cost(case.problem, algorithm="milp", time_limit=_PROOF_SECONDS)
        return cost, "the optimum" if proved else "HiGHS, unproved"
    return case.shown(_memetic(case.problem, seeds, _LONGER * _EVALUATIONS)), "a long run"


def _row(case: Case, seeds: int) -> list[str]:
    ours, annealed = (
        case.shown(statistics.median(method(case.problem, seed) for seed in range(seeds)))
        for method in (_memetic, _annealer)
    )
    reference, source = _reference(case, seeds)
    gap = f"{ours / reference - 1:+.2%}"
    return [case.name, figure(ours), figure(annealed), f"{figure(reference)}, {source}", gap]


def _first_plan() -> list[str]:
    """The kernels are loaded beforehand. The run ends at its first feasible plan."""
    instances.selective(300, 20, _SEED).prepare()
    problem, began = instances.selective(*_HUGE, _SEED), perf_counter()
    problem.prepare()  # This makes the starting plan, before the run's own clock starts.
    prepared = perf_counter() - began
    result = solve(problem, {"time_limit": 15, "target": 1e300}, views=False)
    reported = perf_counter() - began
    found = next((at.seconds for at in result.history or () if not at.violation), math.inf)
    seconds = figure(prepared + found, 2), figure(reported, 2)
    return [*seconds, figure(result.objectives["downtime"]), f"{peak_megabytes():.0f}"]


def run(seeds: int) -> None:
    """Two tables. The first repeats exactly, on any machine that rounds alike."""
    few = max(1, seeds // 2)
    print_table(
        f"Four orders of magnitude: medians of {few} seeds at {_EVALUATIONS:,} evaluations",
        ["Instance", "EvoMaint", "Annealer", "Reference", "Gap"],
        (_row(case, few) for case in _cases()),
    )
    print_table(
        f"The first feasible plan of {_HUGE[0]:,} components by {_HUGE[1]} missions",
        ["Seconds to find it", "With its result", "Downtime", "MB"],
        [alone(_first_plan)],
    )
