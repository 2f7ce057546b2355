"""Generated problems of real numbers."""

import numpy as np
from numpy.random import Generator

from benchmarks.plugins.formula import Formula
from genetic import Floats, Metrics
from operators import RealVector


def _rotation(size: int, rng: Generator) -> Floats:
    return np.linalg.qr(rng.standard_normal((size, size)))[0]


def ridge(rng: Generator, size: int = 12) -> Formula:
    """A sum of absolute values, rotated and badly scaled, so no gradient holds at its bottom."""
    axes, centre = _rotation(size, rng) * np.logspace(0, 2, size), rng.uniform(-3, 3, size)
    return Formula(RealVector(-5, 5, size), lambda x: {"cost": 1 + abs((x - centre) @ axes).sum(1)})


def rotated_rastrigin(rng: Generator, size: int = 8) -> Formula:
    """A grid of local minima that lies askew to the genes."""
    axes, centre = _rotation(size, rng), rng.uniform(-3, 3, size)

    def figures(x: Floats) -> Metrics:
        z = (x - centre) @ axes
        return {"cost": 1 + (z**2 + 10 * (1 - np.cos(2 * np.pi * z))).sum(1)}

    return Formula(RealVector(-5, 5, size), figures)


def intervals(rng: Generator, size: int = 25) -> Formula:
    """Intervals between overhauls, under limits on labour and failures. Scales differ 100-fold."""
    scale, shape = 10 ** rng.uniform(2, 4, size), rng.uniform(1.5, 3.5, size)
    price, loss, hours = 10 ** rng.uniform((2, 3, 0), (3, 4, 1.5), (size, 3)).T

    def figures(x: Floats) -> Metrics:
        failures = (x / scale) ** shape / x
        return {
            "cost": (price / x + loss * failures).sum(1),
            "labour": (hours / x).sum(1),
            "failures": failures.sum(1),
        }

    usual = figures(0.5 * scale[None])
    limits = {name: usual[name][0] for name in ("labour", "failures")}
    return Formula(RealVector(10, 20_000, size), figures, **limits)


def depots(rng: Generator, count: int = 6, sites: int = 60) -> Formula:
    """Where to put depots, when each site is served by the nearest."""
    places, calls = rng.uniform(0, 100, (sites, 2)), rng.integers(1, 10, sites)

    def figures(x: Floats) -> Metrics:
        distances = np.linalg.norm(x.reshape(-1, count, 1, 2) - places, axis=3)
        return {"cost": distances.min(1) @ calls}

    return Formula(RealVector(0, 100, 2 * count), figures)


def inspection_times(rng: Generator, size: int = 12) -> Formula:
    """When to inspect, so that a hidden failure is found soon. The times may come in any order."""
    failures = np.sort(np.minimum(100 * rng.weibull(2, 400), 250))

    def figures(x: Floats) -> Metrics:
        waits = x[:, :, None] - failures
        return {"cost": np.where(waits >= 0, waits, 260 - failures).min(1).mean(1)}

    return Formula(RealVector(0, 260, size), figures)


def ackley(rng: Generator, size: int = 20) -> Formula:
    """Ackley's (1987) funnel, rotated."""
    axes, centre = _rotation(size, rng), rng.uniform(-15, 15, size)

    def figures(x: Floats) -> Metrics:
        z = (x - centre) @ axes
        funnel = 20 * np.exp(-0.2 * np.sqrt((z**2).mean(1)))
        return {"cost": 21 + np.e - funnel - np.exp(np.cos(2 * np.pi * z).mean(1))}

    return Formula(RealVector(-32, 32, size), figures)


def load_sharing(rng: Generator, size: int = 13) -> Formula:
    """Generators' outputs that must meet a demand, with ripples in each one's cost."""
    most, linear = rng.uniform(100, 600, size), rng.uniform(7.5, 8.7, size)
    ripple, pitch = rng.uniform(100, 300, size), rng.uniform(0.035, 0.085, size)

    def figures(x: Floats) -> Metrics:
        costs = linear * x + 0.5 * x**2 / most + abs(ripple * np.sin(pitch * x))
        return {"cost": costs.sum(1), "idle": (most - x).sum(1)}

    return Formula(RealVector(0, most), figures, idle=0.4 * most.sum())
