"""The gaps that are proved, beside HiGHS where there is a linear model."""

import json
import os
import statistics
from contextlib import suppress
from functools import partial
from pathlib import Path
from threading import Thread
from time import perf_counter, sleep
from typing import Any, NamedTuple

from benchmarks import instances, plants
from benchmarks.harness import Maker, alone, figure, peak_megabytes, print_table
from genetic import solve

_FLEET_60, _FLEET_500 = (
    partial(instances.example, "fleet-60"),
    partial(instances.fleet, 500, 24, 201),
)
_SELECTIVE_14 = partial(instances.example, "selective-14")
_SECONDS_BETWEEN_LOOKS = 0.2
_HIGHS = {"algorithm": "milp", "prove": 0}


class Case(NamedTuple):
    """A row of the table."""

    name: str
    make: Maker
    settings: dict[str, Any]
    repeated: bool = False


def _timed(search: float, prove: float) -> dict[str, Any]:
    return {"time_limit": search, "prove": prove}


_CASES = [
    Case("fleet-60", _FLEET_60, _timed(20, 10), repeated=True),
    Case("fleet-60, HiGHS", _FLEET_60, _HIGHS | {"time_limit": 90}),
    Case("500 machines by 24", _FLEET_500, _timed(50, 10)),
    Case("500 machines by 24, HiGHS", _FLEET_500, _HIGHS | {"time_limit": 60}),
    Case("selective-14", _SELECTIVE_14, _timed(10, 20), repeated=True),
    Case("selective-14, to the end", _SELECTIVE_14, _timed(10, 3600)),
    Case(
        "selective-100", partial(instances.example, "selective-100"), _timed(20, 30), repeated=True
    ),
    Case("station", partial(instances.example, "station"), _timed(10, 20)),
    Case("120 machines by 36", partial(instances.fleet, 120, 36, 202), _timed(10, 20)),
    Case("15 machines by 52", partial(instances.fleet, 15, 52, 203), _timed(10, 20)),
    Case("40 components by 16", partial(instances.selective, 40, 16, 204), _timed(10, 20)),
    Case("300 components by 30", partial(instances.selective, 300, 30, 205), _timed(10, 20)),
    Case(
        "60 components by 26, with crews", partial(plants.plant, 60, 26, 3, 20, 206), _timed(10, 20)
    ),
    Case("500 by 52, with crews", partial(plants.plant, 500, 52, 5, 200, 207), _timed(10, 20)),
]


def _watch_helpers(megabytes: list[float]) -> None:
    """Note the peaks of this process's children, where Linux tells them."""
    while True:
        for task in Path("/proc/self/task").glob("*/children"):
            with suppress(OSError, IndexError):
                megabytes += [peak_megabytes(child) for child in task.read_text().split()]
        sleep(_SECONDS_BETWEEN_LOOKS)


def _once(case: Case, seed: int) -> list[float]:
    """A short run first loads the compiled code. Memory counts HiGHS's process too."""
    problem = case.make()
    solve(problem, {"max_evaluations": 10, "prove": 0.01}, views=False)
    helpers = [0.0]
    Thread(target=_watch_helpers, args=[helpers], daemon=True).start()
    began, result = perf_counter(), solve(problem, case.settings | {"seed": seed}, views=False)
    seconds, (value,) = perf_counter() - began, result.objectives.values()
    if (folder := os.environ.get("BENCHMARK_PLANS")) and result.feasible:
        Path(folder, f"{case.name} {value:.2f}.json").write_text(json.dumps(result.solution))
    megabytes = peak_megabytes() + max(helpers)
    nothing = float("inf")
    return [
        value if result.feasible else nothing,
        nothing if result.lower_bound is None else result.lower_bound,
        nothing if result.gap is None else 100 * result.gap,
        seconds,
        megabytes,
    ]


def _row(case: Case, seeds: int) -> list[str]:
    runs = [alone(_once, case, seed) for seed in range(seeds if case.repeated else 1)]
    plan, bound, gap, seconds, megabytes = map(statistics.median, zip(*runs, strict=True))
    limits = f"{case.settings['time_limit']} + {case.settings['prove']}"
    figures = figure(plan, 8), figure(bound, 8), figure(gap, 2), figure(seconds, 3)
    return [case.name, limits, str(len(runs)), *figures, f"{megabytes:.0f}"]


def run(seeds: int) -> None:
    """Each figure is a median."""
    columns = ["Instance", "Search + prove, s", "Seeds", "Plan", "Bound", "Gap, %", "Seconds", "MB"]
    print_table("Proved gaps", columns, (_row(case, max(1, seeds * 3 // 10)) for case in _CASES))
