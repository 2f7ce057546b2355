"""Plug-ins with no hooks, of every genome type, each with the evaluations that a run gets."""

from collections.abc import Callable
from pathlib import Path
from typing import Any

import numpy as np

from benchmarks.plugins import held_out, integers, mixtures, orders, reals
from experiments import load
from genetic import Problem

FILES = {
    "fyffe-191": 100_000,
    "series-5": 30_000,
    "rosenbrock-10": 25_000,
    "rastrigin-10": 50_000,
    "berlin52": 200_000,
    "generators-20": 200_000,
}
TUNED_ON: dict[Callable[..., Problem[Any]], int] = {
    reals.ridge: 15_000,
    reals.rotated_rastrigin: 20_000,
    reals.intervals: 10_000,
    reals.depots: 10_000,
    integers.projects: 20_000,
    integers.crews: 30_000,
    integers.spares: 20_000,
    integers.shared_stops: 20_000,
    integers.whole_days: 10_000,
    orders.tardiness: 10_000,
    orders.layout: 20_000,
    orders.rounds: 30_000,
    mixtures.multiples: 5_000,
    mixtures.pumps: 10_000,
    mixtures.overtime: 10_000,
    reals.inspection_times: 10_000,
    reals.ackley: 20_000,
    reals.load_sharing: 20_000,
    integers.sensors: 20_000,
    integers.outage_weeks: 20_000,
    integers.renewals: 20_000,
    orders.flow_shop: 20_000,
    orders.changeovers: 30_000,
    mixtures.tested_trains: 10_000,
    mixtures.suppliers: 10_000,
    mixtures.mains: 10_000,
    mixtures.grouping: 10_000,
}
HELD_OUT: dict[Callable[..., Problem[Any]], int] = {
    held_out.ringing: 10_000,
    held_out.cantilever: 15_000,
    held_out.shifts: 15_000,
    held_out.shipments: 15_000,
    held_out.cut_sets: 10_000,
    held_out.turnaround: 20_000,
    held_out.fault_finding: 10_000,
    held_out.oven_loads: 20_000,
    held_out.routes: 10_000,
    held_out.tool_changes: 10_000,
    held_out.reservoir: 15_000,
}
"""No setting of the search was chosen by its results on these."""

_MAKERS = {make.__name__: make for make in TUNED_ON | HELD_OUT}
EVALUATIONS = FILES | {make.__name__: count for make, count in (TUNED_ON | HELD_OUT).items()}


def plugin(name: str, instance: int = 0) -> Problem[Any]:
    """A problem by name. A generated one has many instances."""
    if name in FILES:
        return load(Path(__file__).with_name("files") / f"{name}.toml").problem
    return _MAKERS[name](np.random.default_rng(instance))
