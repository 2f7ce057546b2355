"""Generated problems of every genome type, kept apart from those that the search is tuned on."""

import numpy as np
from numpy.random import Generator

from benchmarks.plugins.formula import Formula, totals
from genetic import Floats, Ints, Metrics
from operators import (
    BitVector,
    Composite,
    Genes,
    IntegerMatrix,
    IntegerVector,
    Permutation,
    RealVector,
    SegmentedOrder,
)


def ringing(rng: Generator, modes: int = 3, samples: int = 40) -> Formula:
    """Fit each mode's amplitude, damping, frequency and phase to a noisy record of a hammer test."""
    low, high = np.repeat([(0, 0, 5, -np.pi), (3, 5, 60, np.pi)], modes, axis=1)
    times = np.linspace(0, 1, samples)

    def signal(x: Floats) -> Floats:
        amplitude, damping, frequency, phase = x.reshape(-1, 4, modes, 1).swapaxes(0, 1)
        waves = amplitude * np.exp(-damping * times) * np.sin(frequency * times + phase)
        return np.asarray(waves.sum(1))

    record = signal(low + (high - low) * rng.uniform(0.2, 0.9, low.shape))
    record += rng.normal(0, 0.05, samples)
    return Formula(RealVector(low, high), lambda x: {"cost": ((signal(x) - record) ** 2).sum(1)})


def cantilever(rng: Generator, steps: int = 8) -> Formula:
    """The lightest stepped beam, by each step's width and height, under three kinds of limit."""
    length, load = rng.uniform(40, 80, steps), 50_000
    reach = length[::-1].cumsum()[::-1]
    bending = load * (reach**3 - (reach - length) ** 3) / (3 * 2e7)

    def figures(x: Floats) -> Metrics:
        width, height = x[:, :steps], x[:, steps:]
        return {
            "cost": (width * height) @ length,
            "stress": 6 * load * reach / (width * height**2),
            "slenderness": height / width,
            "sag": (12 / (width * height**3)) @ bending,
        }

    genome = RealVector(*np.repeat([(1, 5), (6, 80)], steps, axis=1))
    return Formula(genome, figures, stress=14_000, slenderness=20, sag=2.7)


def shifts(rng: Generator, hours: int = 24) -> Formula:
    """How many technicians start a short or a long shift at each hour, with few to spare."""
    start, length = np.tile(np.arange(hours), 2), np.repeat([5, 8], hours)
    on_duty = 1.0 * ((np.arange(hours) - start[:, None]) % hours < length[:, None])
    night = 1 + 0.25 * np.cos(2 * np.pi * np.arange(hours) / hours)
    wage = (on_duty @ night + 2) * rng.uniform(0.9, 1.1, len(start))
    known = rng.poisson(1.5 - np.cos(2 * np.pi * start / hours)).clip(max=9)
    needed = known @ on_duty - rng.integers(0, 3, hours)

    def figures(x: Ints) -> Metrics:
        return {"cost": x @ wage, "short": -(x @ on_duty), "heads": x.sum(1), "paid": x @ length}

    limits = {"short": -needed, "heads": known.sum(), "paid": known @ length}
    return Formula(IntegerVector(0, 9, len(start)), figures, **limits)


def shipments(rng: Generator, stores: int = 5, sites: int = 9) -> Formula:
    """Fixed-charge transportation: the spares that each store sends to each site."""
    needed, share = rng.integers(4, 13, sites), rng.uniform(1, 2, stores)
    each, charge = rng.uniform(2, 9, (stores, sites)), rng.uniform(20, 70, (stores, sites))

    def figures(x: Ints) -> Metrics:
        cost = (x * each + (x > 0) * charge).sum((1, 2))
        return {"cost": cost, "sent": x.sum(2), "short": -x.sum(1)}

    stock = np.ceil(1.05 * needed.sum() * share / share.sum())
    return Formula(IntegerMatrix(0, needed, (stores, sites)), figures, sent=stock, short=-needed)


def cut_sets(rng: Generator, size: int = 80, count: int = 160) -> Formula:
    """How far to harden each event of a fault tree. Chances and prices span orders of magnitude."""
    log_chance, price = rng.uniform(-4, -1, size), 10 ** rng.uniform(0, 3, size)
    gain, loss = rng.uniform(0.2, 0.6, size), 10 ** rng.uniform(6, 8, count)
    members = np.zeros((size, count))
    for cut in range(count):
        members[rng.choice(size, rng.integers(2, 4), replace=False), cut] = 1

    def figures(x: Ints) -> Metrics:
        return {"cost": 10 ** ((log_chance - gain * x) @ members) @ loss, "money": x**2 @ price}

    return Formula(IntegerVector(0, 4, size), figures, money=0.5 * price.sum())


def turnaround(rng: Generator, chains: int = 8, tasks: int = 4, days: int = 40) -> Formula:
    """Each task's first day, so that two trades' work is level. A chain's tasks follow each other."""
    length = rng.integers(2, 9, (chains, tasks))
    crews = rng.integers(0, 8, (2, chains * tasks))
    earliest = length.cumsum(1) - length
    latest = earliest + days - length.sum(1, keepdims=True)

    def figures(x: Ints) -> Metrics:
        start = x.reshape(-1, chains, tasks)
        edges = np.hstack([x, x + length.ravel()])
        busy = [totals(edges, np.append(crew, -crew), days + 1).cumsum(1) for crew in crews]
        return {
            "cost": (np.hstack(busy) ** 2).sum(1),
            "overlap": (start + length)[:, :, :-1] - start[:, :, 1:],
        }

    return Formula(IntegerVector(earliest.ravel(), latest.ravel()), figures, overlap=0)


def fault_finding(rng: Generator, size: int = 45, faults: int = 100) -> Formula:
    """The order of checks that finds a fault soonest. Each fault shows in three of them."""
    shown_by = rng.random((size, faults)).argsort(0)[:3]
    chance, minutes = rng.dirichlet(np.full(faults, 2)), rng.uniform(5, 30, size)
    panel = rng.integers(6, size=size)

    def figures(x: Ints) -> Metrics:
        opening = 20 * (np.diff(panel[x], axis=1, prepend=-1) != 0)
        done = np.empty(x.shape)
        np.put_along_axis(done, x, (minutes[x] + opening).cumsum(1), 1)
        return {"cost": done[:, shown_by].min(1) @ chance}

    return Formula(Permutation(size), figures)


def oven_loads(rng: Generator, size: int = 32) -> Formula:
    """Repaired parts are cured in loads of limited bulk, each as slow as its slowest part."""
    hours, bulk, urgency = rng.integers((2, 1, 1), (30, 10, 10), (size, 3)).T

    def figures(genes: Genes) -> Metrics:
        order = genes["order"]
        load = np.zeros_like(order)
        load[:, 1:] = genes["cuts"].cumsum(1)
        slowest = np.zeros(order.size, dtype=hours.dtype)
        cells = load + size * np.arange(len(order))[:, None]
        np.maximum.at(slowest, cells.ravel(), hours[order].ravel())
        done = slowest.reshape(order.shape).cumsum(1)
        return {
            "cost": (done * totals(load, urgency[order], size)).sum(1),
            "bulk": totals(load, bulk[order], size),
        }

    return Formula(SegmentedOrder(size), figures, bulk=24)


def routes(rng: Generator, size: int = 30, count: int = 3) -> Formula:
    """The inspection route of each machine, and each route's interval, within the inspectors' hours."""
    rate, loss = 10 ** rng.uniform(-3, -2, size), 10 ** rng.uniform(2.5, 4, size)
    warning, hours = 10 ** rng.uniform(0.7, 2, size), rng.uniform(0.3, 3, size)

    def figures(genes: Genes) -> Metrics:
        route, interval = genes["route"], genes["interval"]
        every = np.take_along_axis(interval, route, 1)
        missed = 1 + np.expm1(-every / warning) * warning / every
        busy = (totals(route, hours, count) + 4) / interval
        return {"cost": missed @ (rate * loss) + 40 * busy.sum(1), "busy": busy}

    genome = Composite(route=IntegerVector(0, count - 1, size), interval=RealVector(1, 180, count))
    return Formula(genome, figures, busy=hours.sum() / 80)


def tool_changes(rng: Generator, size: int = 22) -> Formula:
    """An order of jobs on a lathe, its speed, and the wear at which its tool is changed between jobs."""
    hours, harshness, urgency = rng.uniform((2, 0.3, 1), (12, 3, 6), (size, 3)).T

    def figures(genes: Genes) -> Metrics:
        speed, limit = genes["setting"].T
        now, wear, cost = np.zeros((3, len(speed)))
        for job in genes["order"].T:
            changed = wear > limit
            wear = wear * ~changed + hours[job] * harshness[job] * speed**2
            now = now + 5 * changed + hours[job] / speed
            cost = cost + urgency[job] * now + 60 * changed + wear**2 / 20
        return {"cost": cost}

    genome = Composite(order=Permutation(size), setting=RealVector([0.5, 5], [2, 100]))
    return Formula(genome, figures)


def reservoir(rng: Generator, hours: int = 48) -> Formula:
    """The hours in which a pump runs, its flow, and a tank's size and first level, to meet a demand."""
    day = np.sin(2 * np.pi * np.arange(hours) / 24)
    demand, tariff = rng.uniform(8, 12, hours) * (1 + 0.6 * day), rng.uniform(1, 2, hours) + day / 2

    def figures(genes: Genes) -> Metrics:
        on, (flow, tank, share) = genes["on"], genes["design"].T
        level = (tank * share)[:, None] + (on * flow[:, None] - demand).cumsum(1)
        starts = (np.diff(on, axis=1, prepend=0) > 0).sum(1)
        return {
            "cost": on @ tariff * flow**1.2 / 2 + 12 * starts + 4 * flow + 3 * tank**0.8,
            "spilt": level - tank[:, None],
            "short": np.column_stack([-level, tank * share - level[:, -1]]),
        }

    genome = Composite(on=BitVector(hours), design=RealVector([10, 10, 0], [50, 300, 1]))
    return Formula(genome, figures, spilt=0, short=0)
