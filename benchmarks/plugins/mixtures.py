"""Generated problems that mix real numbers with whole ones or orders."""

import numpy as np
from numpy.random import Generator

from benchmarks.plugins.formula import Formula, totals
from genetic import Metrics
from operators import (
    BitVector,
    Composite,
    Genes,
    IntegerVector,
    Permutation,
    Real,
    RealVector,
)


def multiples(rng: Generator, size: int = 20) -> Formula:
    """A basic interval between stops, and for each part the multiple of it at which it is renewed."""
    price, scale = rng.uniform(20, 500, size), rng.uniform(5, 60, size)

    def figures(genes: Genes) -> Metrics:
        every = genes["basic"][:, None] * genes["multiple"]
        return {
            "cost": 60 / genes["basic"] + ((price + 900 * (every / scale) ** 2.5) / every).sum(1)
        }

    return Formula(Composite(basic=Real(0.2, 30), multiple=IntegerVector(1, 15, size)), figures)


def pumps(rng: Generator, size: int = 14) -> Formula:
    """Which pumps to run, and how hard, to deliver a flow."""
    most, fixed = rng.uniform(50, 300, size), rng.uniform(100, 600, size)
    linear, square = rng.uniform(2, 6, size), rng.uniform(0.005, 0.03, size)

    def figures(genes: Genes) -> Metrics:
        flow = genes["on"] * genes["flow"]
        cost = genes["on"] @ fixed + flow @ linear + flow**2 @ square
        return {"cost": cost, "idle": (most - flow).sum(1)}

    genome = Composite(on=BitVector(size), flow=RealVector(0.2 * most, most))
    return Formula(genome, figures, idle=0.6 * most.sum())


def overtime(rng: Generator, size: int = 12) -> Formula:
    """An order of jobs with due dates, and how much each is hurried, at a price."""
    hours, price, late = rng.uniform((5, 20, 1), (40, 200, 8), (size, 3)).T
    due = hours.sum() * rng.uniform(0.1, 0.7, size)

    def figures(genes: Genes) -> Metrics:
        order, pace = genes["order"], genes["pace"]
        done = np.take_along_axis(hours / pace, order, 1).cumsum(1)
        lateness = (np.maximum(done - due[order], 0) * late[order]).sum(1)
        return {"cost": lateness + (pace - 1) ** 2 @ price}

    return Formula(Composite(order=Permutation(size), pace=RealVector(1, 3, size)), figures)


def tested_trains(rng: Generator, size: int = 8) -> Formula:
    """How many trains each safety function has, and how often they are tested, within a budget."""
    rate, price = 10 ** rng.uniform(-5, -4, size), rng.uniform(5, 30, size)

    def figures(genes: Genes) -> Metrics:
        trains, every = genes["trains"], genes["every"]
        down = rate * every / 2 + 4 / every
        return {
            "cost": (down**trains + 0.02 * down).sum(1),
            "money": (trains * (price + 6000 / every)).sum(1),
        }

    genome = Composite(trains=IntegerVector(1, 5, size), every=RealVector(100, 8760, size))
    return Formula(genome, figures, money=2.6 * price.sum() + 40)


def suppliers(rng: Generator, size: int = 10, count: int = 4) -> Formula:
    """Each part's supplier and its age at renewal, with a limit on failures."""
    scale, shape = rng.uniform(20, 100, (size, count)), rng.uniform(1.5, 4, (size, count))
    price = scale * rng.uniform(0.7, 1.3, scale.shape)

    def figures(genes: Genes) -> Metrics:
        chosen, age = (np.arange(size), genes["supplier"]), genes["age"]
        failures = (age / scale[chosen]) ** shape[chosen] / age
        return {"cost": (price[chosen] / age + 100 * failures).sum(1), "failures": failures.sum(1)}

    genome = Composite(supplier=IntegerVector(0, count - 1, size), age=RealVector(1, 150, size))
    return Formula(genome, figures, failures=0.015)


def mains(rng: Generator, size: int = 18, boosters: int = 4) -> Formula:
    """Each pipe's bore in a branching main, and each booster's lift, so that all taps have pressure."""
    upstream = np.eye(size)
    for pipe in range(1, size):
        upstream[:, pipe] += upstream[:, rng.integers(max(0, pipe - 4), pipe)]
    flow, length = upstream @ rng.uniform(0.005, 0.03, size), rng.uniform(300, 1500, size)
    bores = np.array([0.08, 0.1, 0.15, 0.2, 0.25, 0.3, 0.4, 0.5, 0.6, 0.8])
    boosted = np.append(0, 1 + rng.choice(size // 2, boosters - 1, replace=False))
    height, friction = rng.uniform(0, 20, size), 0.0013 * length * flow**1.85

    def figures(genes: Genes) -> Metrics:
        bore, lift = bores[genes["bore"]], genes["lift"]
        lost = (friction / bore**4.87) @ upstream - lift @ upstream[boosted]
        pumping = (40 * lift + 60 * np.sqrt(lift)) @ flow[boosted]
        return {"cost": bore**1.5 @ length + pumping, "drop": height + lost}

    genome = Composite(
        bore=IntegerVector(0, len(bores) - 1, size), lift=RealVector(0, 60, boosters)
    )
    return Formula(genome, figures, drop=25)


def grouping(rng: Generator, size: int = 24, stops: int = 7) -> Formula:
    """The dates of a few stops, and the stop at which each job is done. Lateness costs the most."""
    due, worth = rng.uniform(10, 350, size), 10 ** rng.uniform(-2.3, -1, size)
    hours, season = rng.uniform(2, 12, size), rng.uniform(0, 2 * np.pi)

    def figures(genes: Genes) -> Metrics:
        stop, date = genes["stop"], genes["date"]
        late, work = np.take_along_axis(date, stop, 1) - due, totals(stop, hours, stops)
        lost_output = (work > 0) * (150 + 80 * np.sin(date / 15 + season))
        return {"cost": (late**2 * (1 + 2 * (late > 0))) @ worth + lost_output.sum(1), "work": work}

    genome = Composite(stop=IntegerVector(0, stops - 1, size), date=RealVector(0, 365, stops))
    return Formula(genome, figures, work=1.3 * hours.sum() / stops)
