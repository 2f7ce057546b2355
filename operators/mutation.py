"""Ways to make a small random change."""

from abc import abstractmethod
from typing import Any

import numpy as np
from deap import tools
from numpy.random import Generator
from pydantic import Field

from operators.base import Mutation
from operators.core.arrays import Row
from operators.core.parameters import Probability
from operators.core.randomness import below, borrowed_random, each_with, two_below
from operators.genomes.base import Genome
from operators.genomes.integers import Integers
from operators.genomes.reals import Reals
from operators.genomes.segments import SegmentedOrder


class GeneMutation(Mutation):
    """A mutation that visits each gene by chance."""

    rate: Probability | None = None
    """The chance for each gene. By default one over their number, and at most a half."""

    def chance(self, genome: Genome) -> float:
        """The chance for each gene of this genome."""
        return 1 / max(2, genome.size) if self.rate is None else self.rate


class Reset(GeneMutation):
    """Give a gene another random value."""

    name = "reset"
    genomes = (Integers, Reals)

    def mutate(self, row: Row, genome: Any, rng: Generator) -> Row:
        row = row.copy()
        for gene in each_with(self.chance(genome), len(row), rng):
            low, high = genome.low.item(gene), genome.high.item(gene)
            if isinstance(low, float):
                row[gene] = rng.uniform(low, high)
            elif high > low:
                value = low + below(high - low, rng)
                row[gene] = value + (value >= row.item(gene))
        return row


class BitFlip(Reset):
    """Turn a bit over."""

    name = "bit-flip"

    def suits(self, genome: Genome) -> bool:
        return isinstance(genome, Integers) and bool((genome.choices <= 2).all())


class Creep(GeneMutation):
    """Raise or lower a whole number by one."""

    name = "creep"
    genomes = (Integers,)

    def mutate(self, row: Row, genome: Any, rng: Generator) -> Row:
        row = row.copy()
        for gene in each_with(self.chance(genome), len(row), rng):
            value = row.item(gene) + (1 if rng.random() < 0.5 else -1)
            row[gene] = min(max(value, genome.low.item(gene)), genome.high.item(gene))
        return row


class Polynomial(GeneMutation):
    """Nudge a real gene, within its bounds."""

    name = "polynomial"
    genomes = (Reals,)

    eta: float = Field(20, ge=0, le=1000)
    """The larger, the smaller the nudge."""

    def mutate(self, row: Row, genome: Any, rng: Generator) -> Row:
        hits = each_with(self.chance(genome), len(row), rng)
        genes = [gene for gene in hits if genome.low[gene] < genome.high[gene]]
        row = row.copy()
        if genes:
            bounds = genome.low[genes].tolist(), genome.high[genes].tolist()
            with borrowed_random(rng):
                (row[genes],) = tools.mutPolynomialBounded(
                    row[genes].tolist(), self.eta, *bounds, 1
                )
        return row


class Move(Mutation):
    """A mutation that rearranges a vector, or one row of a matrix."""

    rate: Probability = 0.3
    """The chance that a plan is changed."""

    def mutate(self, row: Row, genome: Any, rng: Generator) -> Row:
        width = genome.shape[-1] if genome.shape else 1
        if width < 2 or rng.random() >= self.rate:
            return row
        row = row.copy()
        start = width * below(len(row) // width, rng)
        place = slice(start, start + width)
        self.rearrange(row[place], rng)
        row[place] = np.minimum(np.maximum(row[place], genome.low[place]), genome.high[place])
        return row

    @abstractmethod
    def rearrange(self, line: Row, rng: Generator) -> None:
        """Rearrange two or more genes in place."""


class Shift(Move):
    """Move a gene to the neighbouring period, in exchange for what was there."""

    name = "shift"

    def rearrange(self, line: Row, rng: Generator) -> None:
        edges = np.flatnonzero(line[1:] != line[:-1])
        if len(edges):
            edge = edges[below(len(edges), rng)]
            line[edge], line[edge + 1] = line[edge + 1], line[edge]


class Swap(Move):
    """Exchange two genes."""

    name = "swap"

    def rearrange(self, line: Row, rng: Generator) -> None:
        one, other = two_below(len(line), rng)
        line[one], line[other] = line[other], line[one]


class Insert(Move):
    """Take a gene out and put it back elsewhere."""

    name = "insert"

    def rearrange(self, line: Row, rng: Generator) -> None:
        start, end = two_below(len(line), rng)
        line[start : end + 1] = np.roll(line[start : end + 1], 1 if rng.random() < 0.5 else -1)


class Inversion(Move):
    """Reverse a stretch."""

    name = "inversion"

    def rearrange(self, line: Row, rng: Generator) -> None:
        start, end = two_below(len(line), rng)
        line[start : end + 1] = line[start : end + 1][::-1].copy()


class MoveSegment(Mutation):
    """Move a whole segment elsewhere."""

    name = "move-segment"
    genomes = (SegmentedOrder,)

    rate: Probability = 0.3
    """The chance that a plan is changed."""

    def mutate(self, row: Row, genome: Any, rng: Generator) -> Row:
        if rng.random() >= self.rate:
            return row
        segments = genome.split(row)
        moved = segments.pop(below(len(segments), rng))
        segments.insert(below(len(segments) + 1, rng), moved)
        return np.asarray(genome.join(segments))
