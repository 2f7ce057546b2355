"""Generated problems of orders."""

import numpy as np
from numpy.random import Generator

from benchmarks.plugins.formula import Formula
from genetic import Floats, Ints, Metrics
from operators import Genes, Permutation, SegmentedOrder


def distances(count: int, rng: Generator) -> Floats:
    """Between random sites in a square."""
    sites = rng.uniform(0, 100, (count, 2))
    return np.linalg.norm(sites[:, None] - sites, axis=2)


def tardiness(rng: Generator, size: int = 60) -> Formula:
    """One crew's jobs, each with a due date and a price for lateness."""
    hours, price = rng.integers(1, 100, size), rng.integers(1, 10, size)
    due = hours.sum() * rng.uniform(0.1, 0.7, size)
    return Formula(
        Permutation(size),
        lambda x: {"cost": (np.maximum(hours[x].cumsum(1) - due[x], 0) * price[x]).sum(1)},
    )


def layout(rng: Generator, size: int = 25) -> Formula:
    """Quadratic assignment: workshops to sites, with traffic between them."""
    apart = distances(size, rng)
    traffic = np.triu(rng.integers(0, 10, apart.shape) * (rng.random(apart.shape) < 0.5), 1)
    return Formula(
        Permutation(size),
        lambda x: {"cost": (apart[x[:, :, None], x[:, None]] * traffic).sum((1, 2))},
    )


def rounds(rng: Generator, size: int = 30) -> Formula:
    """Vehicle routing: visits cut into rounds from one depot, each with a limited load."""
    apart, load = distances(size + 1, rng), rng.integers(1, 20, size)

    def figures(genes: Genes) -> Metrics:
        order, cuts = genes["order"], genes["cuts"]
        here, there = order[:, :-1], order[:, 1:]
        legs = np.where(cuts, apart[here, size] + apart[size, there], apart[here, there])
        carried = load[order].cumsum(1)
        unloaded = np.maximum.accumulate(np.pad(cuts * carried[:, :-1], ((0, 0), (1, 0))), axis=1)
        return {
            "cost": legs.sum(1) + apart[size, order[:, 0]] + apart[size, order[:, -1]],
            "load": (carried - unloaded).max(1),
        }

    return Formula(SegmentedOrder(size), figures, load=80)


def flow_shop(rng: Generator, size: int = 25, benches: int = 8) -> Formula:
    """Units pass every bench of a repair shop in one order. The cost is their total time there."""
    hours = rng.integers(1, 100, (benches, size))

    def figures(x: Ints) -> Metrics:
        done = np.zeros(x.shape)
        for bench in hours:
            worked = bench[x].cumsum(1)
            done = worked + np.maximum.accumulate(done - worked + bench[x], axis=1)
        return {"cost": done.sum(1)}

    return Formula(Permutation(size), figures)


def changeovers(rng: Generator, size: int = 35) -> Formula:
    """A sequence whose changeovers differ by direction, and in which some jobs precede others."""
    change = distances(size, rng) + rng.uniform(0, 40, (size, size))
    before, after = rng.permutation(size)[np.sort(rng.choice(size, (2, 8), replace=False), axis=0)]

    def figures(x: Ints) -> Metrics:
        place = x.argsort(1)
        return {
            "cost": change[x[:, :-1], x[:, 1:]].sum(1),
            "reversed": (place[:, before] > place[:, after]).sum(1),
        }

    return Formula(Permutation(size), figures, reversed=0)
