"""Sixty machines, against a plain anneal and a stock GA."""

from functools import partial

from benchmarks import instances
from benchmarks.baselines.annealer import annealer
from benchmarks.baselines.stock_pymoo import pymoo_ga
from benchmarks.harness import Method, evomaint, race

_SECONDS = 30


def run(seeds: int) -> None:
    """HiGHS is beside it in `bounds`."""
    methods: dict[str, Method] = {"EvoMaint": evomaint, "Annealer": annealer, "pymoo GA": pymoo_ga}
    race(
        "fleet-60",
        partial(instances.example, "fleet-60"),
        methods,
        _SECONDS,
        max(1, seeds // 5),
    )
