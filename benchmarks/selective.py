"""Selective maintenance at three sizes, against the stock GAs and plain annealing."""

from functools import partial

from benchmarks import instances
from benchmarks.baselines.annealer import annealer
from benchmarks.baselines.stock_pymoo import pymoo_ga
from benchmarks.baselines.textbook_deap import deap_ga
from benchmarks.harness import Method, evomaint, race

_PAIR: dict[str, Method] = {"EvoMaint": evomaint, "Annealer": annealer}
_ALL: dict[str, Method] = _PAIR | {"pymoo GA": pymoo_ga, "DEAP GA": deap_ga}


def run(seeds: int) -> None:
    """The slower instances get fewer seeds."""
    few = max(1, seeds // 2)
    race("selective-14", partial(instances.example, "selective-14"), _ALL, 10, seeds)
    tight = partial(instances.example, "selective-14", **{"budget.total": 800})
    race("selective-14 with a budget of 800", tight, _PAIR, 10, max(1, seeds // 2))
    race("selective-100", partial(instances.example, "selective-100"), _ALL, 20, few)
    race(
        "1,000 components by 50 missions",
        partial(instances.selective, 1000, 50, 101),
        _PAIR,
        60,
        1,
    )
