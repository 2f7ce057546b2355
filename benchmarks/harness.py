"""Timed trials, each alone in a fresh process, and the tables that sum them up."""

import json
import math
import multiprocessing
import os
import resource
import statistics
import subprocess
import sys
from collections.abc import Callable, Iterable, Sequence
from concurrent.futures import ProcessPoolExecutor
from dataclasses import dataclass, field
from functools import partial
from pathlib import Path
from time import perf_counter
from typing import Any, TypeVar

from genetic import Problem, solve
from genetic.contract.tolerance import TIE
from genetic.evaluation.scores import Scores

T = TypeVar("T")
Maker = Callable[[], Problem[Any]]
_CALLS, _SECONDS_OF_CALLS = 4, 12
"""The least of each. The first pays for imports, and other work on the machine only ever adds time."""


@dataclass
class Trace:
    """One run: the feasible costs that it reached, and when."""

    points: list[tuple[float, float]] = field(default_factory=list)
    evaluations: int = 0
    seconds: float = 0.0
    megabytes: float = 0.0
    solution: Any = None
    began: float = field(default_factory=perf_counter)

    @property
    def best(self) -> float:
        """Infinite if nothing was feasible."""
        return self.points[-1][1] if self.points else math.inf

    def note(self, scores: Scores) -> None:
        """Count some evaluations, and keep an improvement."""
        self.evaluations += len(scores.rows)
        self.seconds = perf_counter() - self.began
        cost = scores.costs[scores.violations == 0, 0].min(initial=math.inf)
        if cost < self.best:
            self.points.append((self.seconds, float(cost)))

    def time_to(self, cost: float) -> float:
        """Seconds until a feasible plan was this good."""
        return next(
            (when for when, value in self.points if value <= cost + TIE * abs(cost)), math.inf
        )


Method = Callable[[Problem[Any], float, int], Trace]


def evomaint(problem: Problem[Any], seconds: float, seed: int, **settings: Any) -> Trace:
    """EvoMaint, by default with its default settings."""
    result = solve(problem, {"time_limit": seconds, "seed": seed, **settings})
    sign = problem.chosen_objectives[0].sign
    points = [(at.seconds, sign * at.value) for at in result.history or () if not at.violation]
    return Trace(points, result.evaluations or 0, result.seconds or 0, solution=result.solution)


def alone(function: Callable[..., T], *arguments: Any) -> T:
    """Call a function in a fresh process."""
    with ProcessPoolExecutor(1, multiprocessing.get_context("spawn")) as pool:
        return pool.submit(function, *arguments).result()


def quickest(function: Callable[..., T], *arguments: Any) -> tuple[float, T]:
    """The least seconds of a few calls in a fresh process, and their answer."""
    return alone(_quickest, function, *arguments)


def _quickest(function: Callable[..., T], *arguments: Any) -> tuple[float, T]:
    seconds: list[float] = []
    while len(seconds) < _CALLS or sum(seconds) < _SECONDS_OF_CALLS:
        began, answer = perf_counter(), function(*arguments)
        seconds.append(perf_counter() - began)
    return min(seconds), answer


def whole_command(command: Sequence[Any], folder: str) -> float:
    """The same for a command, from its start to its end."""
    return _quickest(partial(subprocess.run, command, cwd=folder, check=True, capture_output=True))[
        0
    ]


def peak_megabytes(process: str = "self") -> float:
    """A process's largest resident size so far."""
    if (
        status := Path("/proc", process, "status")
    ).exists():  # On Linux, `getrusage` counts the parent's too.
        return int(status.read_text().partition("VmHWM:")[2].split()[0]) * 1024 / 1e6
    if process != "self":
        return 0.0
    unit = 1 if sys.platform == "darwin" else 1024
    return resource.getrusage(resource.RUSAGE_SELF).ru_maxrss * unit / 1e6


def _trials(method: Method, make: Maker, seconds: float, seeds: int) -> list[Trace]:
    problem = make()
    problem.prepare()
    traces = [method(problem, seconds, seed) for seed in range(seeds)]
    for trace in traces:
        trace.megabytes = peak_megabytes()
    return traces


def trials(method: Method, make: Maker, seconds: float, seeds: int) -> list[Trace]:
    """One run for each seed."""
    return alone(_trials, method, make, seconds, seeds)


def median_best(traces: Sequence[Trace]) -> float:
    """The median result, an infeasible run counting as the worst."""
    return statistics.median(trace.best for trace in traces)


def figure(value: float, digits: int = 6) -> str:
    """A number for a table."""
    return f"{float(f'{value:.{digits}g}'):,.12g}" if math.isfinite(value) else "none"


def print_table(title: str, columns: Sequence[str], rows: Iterable[Sequence[object]]) -> None:
    """A Markdown table, printed as its rows arrive."""
    print(f"\n### {title}\n\n| {' | '.join(columns)} |\n{'|---' * len(columns)}|", flush=True)
    for row in rows:
        print(f"| {' | '.join(map(str, row))} |", flush=True)


def _matching(ours: list[Trace], theirs: list[Trace], seconds: float) -> str:
    """The median time in which EvoMaint reached another method's median, or its own first plan."""
    if theirs is ours:
        return f"feasible in {figure(statistics.median(t.time_to(1e300) for t in ours), 2)} s"
    if math.isinf(median := median_best(theirs)):
        return ""
    if math.isinf(needed := statistics.median(trace.time_to(median) for trace in ours)):
        return "not within the time"
    return f"{figure(needed, 2)} s ({figure(seconds / needed, 2)}x)"


def race(
    title: str,
    make: Maker,
    methods: dict[str, Method],
    seconds: float,
    seeds: int,
) -> dict[str, list[Trace]]:
    """Run every method on one problem, and print how they did. EvoMaint comes first.

    Its best plan is saved in the folder that `BENCHMARK_PLANS` names, if any.
    """
    runs = {name: trials(method, make, seconds, seeds) for name, method in methods.items()}
    ours = next(iter(runs.values()))
    known = min(trace.best for traces in runs.values() for trace in traces)
    rows = []
    for name, traces in runs.items():
        median = median_best(traces)
        rows.append(
            [
                name,
                f"{sum(bool(trace.points) for trace in traces)}/{seeds}",
                figure(min(trace.best for trace in traces)),
                figure(median),
                f"{(median - known) / abs(known):+.2%}" if math.isfinite(median) else "",
                _matching(ours, traces, seconds),
                figure(statistics.median(t.evaluations / t.seconds for t in traces), 2),
                f"{traces[0].megabytes:.0f}",
            ]
        )
    columns = [
        "Method",
        "Feasible",
        "Best",
        "Median",
        "Gap",
        "EvoMaint matches it in",
        "Plans a second",
        "MB",
    ]
    print_table(
        f"{title}: {seconds:g} s, gap to the best of these runs, {figure(known)}", columns, rows
    )
    if folder := os.environ.get("BENCHMARK_PLANS"):
        best = min(ours, key=lambda trace: trace.best)
        Path(folder, f"{title}.json").write_text(json.dumps(best.solution))
    return runs
