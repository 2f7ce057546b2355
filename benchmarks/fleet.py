"""Sixty machines, against HiGHS on the direct model with three times as long."""

from functools import partial
from typing import Any

from benchmarks import instances
from benchmarks.baselines.annealer import annealer
from benchmarks.baselines.stock_pymoo import pymoo_ga
from benchmarks.harness import Method, alone, evomaint, figure, median_best, print_table, race
from genetic import Result, solve

_SECONDS = 30


def _highs() -> Result:
    """A fleet of this size gets the direct form."""
    settings: dict[str, Any] = {"algorithm": "milp", "time_limit": 3 * _SECONDS}
    return solve(instances.example("fleet-60"), settings, views=False)


def run(seeds: int) -> None:
    """HiGHS is deterministic, so it runs once."""
    methods: dict[str, Method] = {"EvoMaint": evomaint, "Annealer": annealer, "pymoo GA": pymoo_ga}
    runs = race(
        "fleet-60",
        partial(instances.example, "fleet-60"),
        methods,
        _SECONDS,
        max(1, seeds // 5),
    )
    highs, ours = alone(_highs), median_best(runs["EvoMaint"])
    bound = highs.lower_bound or 0
    row = [figure(highs.objectives["total_cost"]), figure(bound), f"{1 - bound / ours:.1%}"]
    print_table(
        f"HiGHS on fleet-60: {3 * _SECONDS} s",
        ["Its plan", "Its lower bound", "EvoMaint's gap to it"],
        [row],
    )
