"""Ways to make two children from two parents.

DEAP's point crossovers corrupt NumPy rows, so those are written here. Its others are sound on
lists of two or more genes.
"""

from collections.abc import Callable
from typing import Any

import numpy as np
from deap import tools
from numpy.random import Generator
from pydantic import Field

from operators.base import Crossover
from operators.core.arrays import Row
from operators.core.parameters import Probability
from operators.core.randomness import below, borrowed_random, span
from operators.genomes.integers import IntegerMatrix, Integers
from operators.genomes.permutation import Permutation
from operators.genomes.reals import Reals
from operators.genomes.segments import SegmentedOrder


def _exchange(first: Row, second: Row, shape: tuple[int, ...], where: Any) -> tuple[Row, Row]:
    """Copies of the parents with the genes at an index of this shape exchanged."""
    one, other = first.copy(), second.copy()
    if first.size:
        one.reshape(shape)[where] = second.reshape(shape)[where]
        other.reshape(shape)[where] = first.reshape(shape)[where]
    return one, other


def _on_lists(
    cross: Callable[..., Any], first: Row, second: Row, rng: Generator, *settings: Any
) -> tuple[Row, Row]:
    with borrowed_random(rng):
        one, other = cross(first.tolist(), second.tolist(), *settings)
    return np.array(one, dtype=first.dtype), np.array(other, dtype=first.dtype)


class OnePoint(Crossover):
    """Exchange the genes after a random cut."""

    name = "one-point"
    genomes = (Integers, Reals)

    def cross(self, first: Row, second: Row, genome: Any, rng: Generator) -> tuple[Row, Row]:
        return _exchange(first, second, first.shape, slice(1 + below(len(first) - 1, rng), None))


class TwoPoint(Crossover):
    """Exchange the genes between two random cuts."""

    name = "two-point"
    genomes = (Integers, Reals)

    def cross(self, first: Row, second: Row, genome: Any, rng: Generator) -> tuple[Row, Row]:
        return _exchange(first, second, first.shape, span(len(first), rng))


class Uniform(Crossover):
    """Exchange each gene by chance."""

    name = "uniform"
    genomes = (Integers, Reals)

    share: Probability = 0.5
    """The chance for each gene."""

    def cross(self, first: Row, second: Row, genome: Any, rng: Generator) -> tuple[Row, Row]:
        exchanged = rng.random(len(first)) < self.share
        if first.dtype.kind == "i":  # Arithmetic is twice as fast, and exact for whole numbers.
            difference = (second - first) * exchanged
            return first + difference, second - difference
        return np.where(exchanged, second, first), np.where(exchanged, first, second)


class Block(Crossover):
    """Exchange a rectangle of a matrix."""

    name = "block"
    genomes = (IntegerMatrix,)

    def cross(self, first: Row, second: Row, genome: Any, rng: Generator) -> tuple[Row, Row]:
        rows, columns = genome.shape
        return _exchange(first, second, genome.shape, (span(rows, rng), span(columns, rng)))


class WholeRows(Crossover):
    """Exchange each row of a matrix, such as a component's schedule, with an even chance."""

    name = "rows"
    genomes = (IntegerMatrix,)

    def cross(self, first: Row, second: Row, genome: Any, rng: Generator) -> tuple[Row, Row]:
        return _exchange(first, second, genome.shape, rng.random(genome.shape[0]) < 0.5)


class WholeColumns(Crossover):
    """Exchange each column of a matrix, such as a period's work, with an even chance."""

    name = "columns"
    genomes = (IntegerMatrix,)

    def cross(self, first: Row, second: Row, genome: Any, rng: Generator) -> tuple[Row, Row]:
        columns = rng.random(genome.shape[1]) < 0.5
        return _exchange(first, second, genome.shape, (slice(None), columns))


def _on_orders(
    cross: Callable[..., Any], first: Row, second: Row, rng: Generator
) -> tuple[Row, Row]:
    """DEAP's crossovers of orders raise on a single item, which has nothing to exchange."""
    return (first, second) if len(first) < 2 else _on_lists(cross, first, second, rng)


class Ordered(Crossover):
    """Take a stretch from one parent and the other items in the other's order."""

    name = "ordered"
    genomes = (Permutation,)

    def cross(self, first: Row, second: Row, genome: Any, rng: Generator) -> tuple[Row, Row]:
        return _on_orders(tools.cxOrdered, first, second, rng)


class PartiallyMapped(Crossover):
    """Exchange a stretch, and keep the other items' places where possible."""

    name = "pmx"
    genomes = (Permutation,)

    def cross(self, first: Row, second: Row, genome: Any, rng: Generator) -> tuple[Row, Row]:
        return _on_orders(tools.cxPartialyMatched, first, second, rng)


class SimulatedBinary(Crossover):
    """Spread two children around their parents, within the bounds."""

    name = "sbx"
    genomes = (Reals,)

    eta: float = Field(15, ge=0, le=1000)
    """The larger, the closer children stay to their parents."""

    def cross(self, first: Row, second: Row, genome: Any, rng: Generator) -> tuple[Row, Row]:
        bounds = genome.low.tolist(), genome.high.tolist()
        return _on_lists(tools.cxSimulatedBinaryBounded, first, second, rng, self.eta, *bounds)


class Segments(Crossover):
    """Keep a run of one parent's segments in place, and the other's segments around it."""

    name = "segments"
    genomes = (SegmentedOrder,)

    def cross(self, first: Row, second: Row, genome: Any, rng: Generator) -> tuple[Row, Row]:
        return _graft(first, second, genome, rng), _graft(second, first, genome, rng)


def _graft(donor: Row, host: Row, genome: SegmentedOrder, rng: Generator) -> Row:
    segments = genome.split(donor)
    start = below(len(segments), rng)
    kept = segments[start : start + 1 + below(len(segments) - start, rng)]
    taken = np.zeros(genome.items, dtype=bool)
    taken[np.concatenate(kept)] = True
    rest = [left for segment in genome.split(host) if len(left := segment[~taken[segment]])]
    return genome.join(rest[:start] + kept + rest[start:])
