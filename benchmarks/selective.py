"""Selective maintenance against the stock GAs."""

from functools import partial

from benchmarks.baselines.stock_pymoo import pymoo_ga
from benchmarks.baselines.textbook_deap import deap_ga
from benchmarks.harness import Method, evomaint, race
from benchmarks.instances import example


def run(seeds: int) -> None:
    """The published system."""
    methods: dict[str, Method] = {"EvoMaint": evomaint, "pymoo GA": pymoo_ga, "DEAP GA": deap_ga}
    race("selective-14", partial(example, "selective-14"), methods, 10, seeds, 16.84)
