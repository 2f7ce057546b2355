"""Time and memory for every kind, at its usual size and at ten times that."""

import tracemalloc
from collections.abc import Callable, Iterator
from time import perf_counter
from typing import Any

import numpy as np

from benchmarks import instances
from benchmarks.harness import figure, print_table
from benchmarks.instances import example
from genetic import Problem, SearchTask
from genetic.contract.problem import offers
from genetic.evaluation.evaluator import Evaluator

Sized = Callable[[int], Problem[Any]]
_KINDS: list[tuple[str, int, Sized]] = [
    ("selective-maintenance: components", 100, lambda n: instances.selective(n, 24, 101)),
    ("selective-maintenance: missions", 20, lambda n: instances.selective(30, n, 101)),
    ("selective-break: components", 100, lambda n: instances.one_break(n, 101)),
    ("selective-lifecycle: components", 10, lambda n: instances.lifecycle(n, 101, replications=2)),
    (
        "selective-lifecycle: missions",
        49,
        lambda n: instances.lifecycle(10, 101, replications=30, missions=n),
    ),
    ("job-inspection: jobs", 40, lambda n: instances.jobs(n, 101)),
    ("job-inspection with rework: jobs", 40, lambda n: instances.jobs(n, 101, rework=True)),
    ("opportunistic-inspection: visits", 20, lambda n: example("wind-gearbox", max_visits=n)),
    ("standby-testing: maintenances", 40, lambda n: example("standby", **{"maintenances.max": n})),
    ("protection-inspection: inspections", 50, lambda n: example("protection", inspections=n)),
    ("fleet-renewal: machines", 60, lambda n: instances.fleet(n, 24, 101)),
]


def _measure(make: Sized, size: int) -> tuple[float, float, float]:
    """Microseconds a plan and a move, and the megabytes of the problem with one local search."""
    make(size).prepare()
    tracemalloc.start()
    problem, rng = make(size), np.random.default_rng(0)
    rows, objective = problem.genome.sample(100, rng), problem.chosen_objectives[0]
    aim, genes = {objective.name: objective.sign}, problem.genome.unpack(rows[0])
    held = rows.nbytes
    if searches := offers(problem, "improve"):
        genes = problem.improve(
            genes, SearchTask(aim, 20 * problem.genome.size, 0.5, rng, seconds=1)
        )
    else:
        Evaluator(problem).figures(rows[:1])
    megabytes = (tracemalloc.get_traced_memory()[1] - held) / 1e6
    tracemalloc.stop()

    began, plans = perf_counter(), 0
    while perf_counter() < began + 0.3:
        plans += len(Evaluator(problem, plans).figures(rows[: 2 if problem.replications else None]))
    plan, move = (perf_counter() - began) / plans, np.nan
    if searches:
        task, began = SearchTask(aim, 10**9, 0.5, rng, seconds=1), perf_counter()
        problem.improve(genes, task)
        move = (perf_counter() - began) / task.used
    return 1e6 * plan, 1e6 * move, megabytes


def _rows() -> Iterator[list[str]]:
    for name, size, make in _KINDS:
        pairs = zip(_measure(make, size), _measure(make, 10 * size), strict=True)
        cells = [
            f"{figure(small, 2)} → {figure(large, 2)}" if small == small else ""
            for small, large in pairs
        ]
        yield [name, f"{size} → {10 * size:,}", *cells]


def run(seeds: int) -> None:
    """One table."""
    print_table("Ten times the size", ["Kind", "Size", "µs a plan", "µs a move", "MB"], _rows())
