"""What EvoMaint itself costs: in each individual, on a second core, at start-up and at the end."""

import os
import random
import signal
import subprocess
import sys
import tempfile
import threading
from collections.abc import Iterator
from itertools import product
from pathlib import Path
from time import perf_counter, process_time
from typing import Any

from deap import algorithms, base, tools

from benchmarks import instances
from benchmarks.baselines import general
from benchmarks.baselines.textbook_deap import Plan
from benchmarks.harness import print_table
from benchmarks.plugins import plugin
from genetic import Metrics, Objective, Problem, solve
from operators import BitVector, Genes

_GENES, _PLANS, _GENERATIONS = 500, 100, 100
_CHEAP_PLUGINS, _EVALUATIONS = ("projects", "crews", "berlin52", "rastrigin-10", "pumps"), 20_000
"""One for each type of genome."""
_ROUNDS = 8
"""Of one worker and two in turn, since a shared machine's speed drifts by more than the gain."""
_COMMAND = str(Path(sys.executable).with_name("evomaint"))


class Cheap(Problem[Any]):
    """A plug-in that costs next to nothing."""

    genome = BitVector(_GENES)
    objectives = (Objective("first"),)

    def evaluate_one(self, genes: Genes) -> Metrics:
        return {"first": genes[0]}


def _per_individual() -> Iterator[list[str]]:
    toolbox = base.Toolbox()
    toolbox.register("evaluate", lambda plan: (0, plan[0]))
    toolbox.register("select", tools.selTournament, tournsize=3)
    toolbox.register("mate", tools.cxTwoPoint)
    toolbox.register("mutate", tools.mutFlipBit, indpb=1 / _GENES)
    population = [Plan(random.choices((0, 1), k=_GENES)) for _ in range(_PLANS)]
    began = perf_counter()
    algorithms.eaSimple(population, toolbox, 0.9, 1.0, _GENERATIONS, verbose=False)
    theirs = (perf_counter() - began) / _PLANS / _GENERATIONS
    result = solve(Cheap(), {"algorithm": "ga", "population": _PLANS, "generations": _GENERATIONS})
    ours = (result.seconds or 0) / (result.evaluations or 1)
    yield [
        "An individual of a cheap plug-in on `ga`",
        f"{1e6 * ours:.0f} µs",
        f"DEAP's `eaSimple`: {1e6 * theirs:.0f} µs",
        f"{ours / theirs:.2f}",
    ]


def _per_evaluation() -> Iterator[list[str]]:
    """All of a run's time counts, but that of the plug-in's own `evaluate` is small."""
    for name in _CHEAP_PLUGINS:
        problem, began = plugin(name), process_time()
        solve(problem, {"max_evaluations": _EVALUATIONS, "seed": 0}, views=False)
        ours, began = process_time() - began, process_time()
        general.pymoo_ga(problem, _EVALUATIONS, range(1))
        theirs = process_time() - began
        yield [
            f"An evaluation of `{name}` on `auto`",
            f"{1e6 * ours / _EVALUATIONS:.0f} µs",
            f"pymoo's GA: {1e6 * theirs / _EVALUATIONS:.0f} µs",
            f"{ours / theirs:.2f}",
        ]


def _second_core() -> Iterator[list[str]]:
    for name in ("selective-14", "selective-100", "outage-planning"):
        problem, counts = instances.example(name), {1: 0, 2: 0}
        for seed, workers in product(range(_ROUNDS), counts):
            result = solve(problem, {"time_limit": 5, "seed": seed}, workers=workers)
            counts[workers] += result.evaluations or 0
        yield [
            f"Evaluations with two workers on `{name}`",
            f"{counts[2] // _ROUNDS:,}",
            f"One worker: {counts[1] // _ROUNDS:,}",
            f"{counts[2] / counts[1]:.2f}",
        ]


def _seconds(command: list[str], repeats: int = 1, **environment: str) -> float:
    times = []
    for _ in range(repeats):
        with tempfile.TemporaryDirectory() as folder:
            began = perf_counter()
            subprocess.run(
                command, cwd=folder, env=os.environ | environment, capture_output=True, check=True
            )
            times.append(perf_counter() - began)
    return min(times)


def _start_up() -> Iterator[list[str]]:
    numpy, help_ = (
        _seconds([sys.executable, "-c", "import numpy"], 5),
        _seconds([_COMMAND, "--help"], 5),
    )
    yield ["`--help`", f"{help_:.2f} s", f"Importing NumPy: {numpy:.2f} s", f"{help_ / numpy:.2f}"]
    yield [
        "A warm `run jobs-3`, with its report",
        f"{_seconds([_COMMAND, 'run', 'jobs-3'], 3):.1f} s",
        "",
        "",
    ]
    for name in ("selective-14", "lifecycle-6"):
        with tempfile.TemporaryDirectory() as cache:
            command = [_COMMAND, "run", name, "--time-limit", "0.5"]
            cold, warm = (_seconds(command, NUMBA_CACHE_DIR=cache) for _ in range(2))
        yield [f"The first compile of `{name}`", f"{cold - warm:.0f} s", "", ""]


def _stopping() -> Iterator[list[str]]:
    large = [
        instances.selective(1000, 50, 101),
        instances.jobs(200, 101, rework=True),
        instances.fleet(600, 24, 101),
    ]
    overruns, answers = [], []
    for problem in large:
        overruns.append((solve(problem, {"time_limit": 2}, views=False).seconds or 0) - 2)
        threading.Timer(2, signal.raise_signal, [signal.SIGINT]).start()
        began = perf_counter()
        solve(problem, {"time_limit": 60}, views=False)
        answers.append(perf_counter() - began - 2)
    yield [
        "Worst overrun of a time limit, on three large instances",
        f"{max(overruns):.2f} s",
        "",
        "",
    ]
    yield ["Slowest answer to Ctrl-C, on the same", f"{max(answers):.2f} s", "", ""]


def run(seeds: int) -> None:
    """One table."""
    signal.signal(signal.SIGINT, signal.default_int_handler)
    rows = (
        row
        for part in (_per_individual, _per_evaluation, _second_core, _start_up, _stopping)
        for row in part()
    )
    print_table("Overheads", ["What", "EvoMaint", "Beside", "Ratio"], rows)
