"""What a second core gains a study, and what a study costs beyond its searches."""

import tempfile
from time import perf_counter
from typing import Any

from benchmarks.harness import alone, peak_megabytes, print_table
from experiments import compare, load
from genetic import solve


def _timed(
    name: str, changes: dict[str, Any], seeds: int, workers: int
) -> tuple[float, float, float]:
    """Seconds for the whole study, seconds for the same searches in a bare loop, and peak memory."""
    experiment = load(name, changes)
    experiment.problem.prepare()
    variants = [{"name": "a"}, {"name": "b", "population": 14}]
    with tempfile.TemporaryDirectory() as folder:
        began = perf_counter()
        compare(experiment, folder, {"seeds": seeds, "variants": variants}, workers=workers)
        study = perf_counter() - began
    began = perf_counter()
    for seed in range(20 if name == "jobs-3" else 0):
        solve(experiment.problem, experiment.solver.updated(seed=seed), views=False)
    return study, (perf_counter() - began) / 20 * 2 * seeds, peak_megabytes()


def run(seeds: int) -> None:
    """Times include starting the workers and writing the report."""
    long = "selective-14", {"solver.max_evaluations": 8_000_000}, seeds
    one, two = (alone(_timed, *long, workers)[0] for workers in (1, 2))
    rows = [[2 * seeds, f"{one:.1f}", f"{two:.1f}", f"{one / two:.2f}x"]]
    print_table(
        "A study on two cores", ["Runs", "One worker, s", "Two workers, s", "Speed-up"], rows
    )
    rows = []
    for runs in (200, 2000):
        study, bare, megabytes = alone(
            _timed, "jobs-3", {"solver.max_evaluations": 100}, runs // 2, 1
        )
        rows.append(
            [runs, f"{study:.1f}", f"{1000 * (study - bare) / runs:.1f}", f"{megabytes:.0f}"]
        )
    print_table("Many short runs", ["Runs", "Seconds", "Overhead a run, ms", "MB"], rows)
