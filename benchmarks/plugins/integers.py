"""Generated problems of whole numbers and bits."""

import numpy as np
from numpy.random import Generator
from scipy.stats import poisson

from benchmarks.plugins.formula import Formula
from genetic import Ints, Metrics
from operators import BitVector, IntegerMatrix, IntegerVector


def projects(rng: Generator, size: int = 100, limits: int = 5) -> Formula:
    """A knapsack with several limits, in which worth goes with weight."""
    needs = rng.integers(1, 1000, (size, limits))
    worth = needs.mean(1) + 500 * rng.random(size)
    return Formula(
        BitVector(size),
        lambda x: {"cost": (1 - x) @ worth, "needs": x @ needs},
        needs=needs.sum(0) / 4,
    )


def crews(rng: Generator, jobs: int = 40, count: int = 6) -> Formula:
    """Generalised assignment: the quicker a crew is at a job, the more it charges."""
    hours = rng.integers(1, 100, (jobs, count))
    price = 111 - hours + rng.integers(-10, 11, hours.shape)

    def figures(x: Ints) -> Metrics:
        given = x[:, :, None] == np.arange(count)
        return {"cost": (given * price).sum((1, 2)), "hours": (given * hours).sum(1)}

    return Formula(IntegerVector(0, count - 1, jobs), figures, hours=0.8 * hours.sum(0) / count)


def spares(rng: Generator, size: int = 40) -> Formula:
    """Stocks with the fewest back orders for a budget. Prices span four orders of magnitude."""
    demand, price = rng.uniform(0.5, 12, size), 10 ** rng.uniform(0, 4, size)
    short = poisson.sf(np.arange(80)[::-1, None], demand).cumsum(0)[::-1]
    return Formula(
        IntegerVector(0, 40, size),
        lambda x: {"cost": short[x, np.arange(size)].sum(1), "money": x @ price},
        money=1.2 * demand @ price,
    )


def shared_stops(rng: Generator, parts: int = 8, periods: int = 16) -> Formula:
    """Leave, service or renew each part in each period. A period with any work costs a stop."""
    wear, price = rng.uniform(0.5, 3, parts), rng.uniform(10, 40, parts)

    def figures(x: Ints) -> Metrics:
        age, cost = np.zeros((len(x), parts)), 40.0 * x.any(1).sum(1)
        for period in range(periods):
            age = age * np.array([1, 0.5, 0])[x[:, :, period]] + 1
            cost += age**1.7 @ wear
        return {"cost": cost + np.array([0, 0.4, 1])[x].sum(2) @ price}

    return Formula(IntegerMatrix(0, 2, (parts, periods)), figures)


def whole_days(rng: Generator, size: int = 10) -> Formula:
    """A narrow, slanting bowl over wide ranges of whole numbers."""
    axes = np.linalg.qr(rng.standard_normal((size, size)))[0] * np.logspace(-2, 0, size)
    centre = rng.uniform(100, 900, size)
    return Formula(
        IntegerVector(0, 1000, size), lambda x: {"cost": 1 + (((x - centre) @ axes) ** 2).sum(1)}
    )


def sensors(rng: Generator, size: int = 120, faults: int = 60) -> Formula:
    """Set covering: the cheapest sensors that between them see every fault."""
    sees, price = rng.random((size, faults)) < 0.06, rng.integers(10, 40, size)
    sees[rng.integers(size, size=faults), np.arange(faults)] = True
    return Formula(
        BitVector(size), lambda x: {"cost": x @ price, "unseen": (x @ sees == 0).sum(1)}, unseen=0
    )


def outage_weeks(rng: Generator, size: int = 45, weeks: int = 9) -> Formula:
    """Give each outage a week. Some pairs cost more if they meet, and each week has few hours."""
    clash = np.triu(rng.integers(1, 20, (size, size)) * (rng.random((size, size)) < 0.5), 1)
    hours = rng.integers(5, 30, size)

    def figures(x: Ints) -> Metrics:
        return {
            "cost": ((x[:, :, None] == x[:, None]) * clash).sum((1, 2)),
            "hours": (x[:, None] == np.arange(weeks)[:, None]) @ hours,
        }

    return Formula(IntegerVector(0, weeks - 1, size), figures, hours=1.08 * hours.sum() / weeks)


def renewals(rng: Generator, assets: int = 15, years: int = 10) -> Formula:
    """In which years to renew each asset, with a budget for each year."""
    first, risk = rng.integers(0, 10, assets), rng.uniform(0.3, 2, assets)
    price = rng.integers(10, 80, assets)

    def figures(x: Ints) -> Metrics:
        age, cost = first * np.ones((len(x), 1)), x.sum(2) @ price * 1.0
        for year in range(years):
            age = age * (1 - x[:, :, year]) + 1
            cost += age**2 @ risk
        return {"cost": cost, "spent": price @ x}

    return Formula(IntegerMatrix(0, 1, (assets, years)), figures, spent=price.sum() / 5)
