"""Jobs with inspections: the evaluator beside simulation, and the search beside simple rules."""

from collections.abc import Iterator
from functools import partial
from time import perf_counter
from typing import Any

import numpy as np

from benchmarks import instances
from benchmarks.harness import Maker, Trace, evomaint, figure, print_table, race
from genetic import Problem, evaluate
from genetic.evaluation.evaluator import Evaluator


def simple_rules(problem: Problem[Any], seconds: float, seed: int) -> Trace:
    """Given, longest-first or shortest-first order, inspected every so many jobs or hours."""
    trace, evaluator = Trace(), Evaluator(problem)
    durations = np.array([job.duration for job in problem.parameters.jobs])
    places = np.arange(len(durations))
    for order in (places, np.argsort(-durations), np.argsort(durations)):
        starts = durations[order].cumsum() - durations[order]
        blocks = [places // every for every in places + 1] + [
            starts // hours for hours in range(5, 400)
        ]
        trace.note(evaluator(np.array([[*order, *(np.diff(block) > 0)] for block in blocks])))
    return trace


def _beside_simulation(cases: dict[str, Maker]) -> Iterator[list[str]]:
    for name, make in cases.items():
        problem, rng = make(), np.random.default_rng(0)
        problem.prepare()
        rows = problem.genome.sample(500, rng)
        began = perf_counter()
        Evaluator(problem)(rows)
        exact = (perf_counter() - began) / len(rows)
        plan, histories = problem.decode(problem.genome.unpack(rows[0])), 40_000
        began = perf_counter()
        cost = (evaluate(problem, plan, simulate=histories).simulation or {})["total_cost"]
        needed = histories * (np.divide(cost.standard_error, cost.mean) / 1e-3) ** 2
        simulated = perf_counter() - began
        began = perf_counter()
        evaluate(problem, plan)
        simulated = (simulated - (perf_counter() - began)) * needed / histories
        yield [
            name,
            figure(exact * 1e6, 2),
            figure(needed, 2),
            figure(simulated, 2),
            f"{figure(simulated / exact, 2)}x",
        ]


def run(seeds: int) -> None:
    """The bundled instance, and two generated ones."""
    cases: dict[str, Maker] = {
        "jobs-40": partial(instances.example, "jobs-40"),
        "200 jobs": partial(instances.jobs, 200, 101),
        "40 jobs with rework": partial(instances.jobs, 40, 102, rework=True),
    }
    columns = ["Instance", "Evaluator, µs", "Histories for 0.1%", "Simulation, s", "Ratio"]
    print_table("Evaluating one plan", columns, _beside_simulation(cases))
    for name, make in cases.items():
        race(
            name,
            make,
            {"EvoMaint": evomaint, "Best simple rule": simple_rules},
            10,
            seeds if name == "jobs-40" else max(1, seeds // 5),
        )
