"""Operators that decide who makes up the next generation: elitism, cloning and recruitment."""

from collections.abc import Callable, Sequence
from typing import Any, ClassVar

import numpy as np
from deap import tools
from numpy.random import Generator
from pydantic import Field, model_validator

from operators.core.arrays import Row, Rows
from operators.core.parameters import Parameters, Probability
from operators.core.randomness import below
from operators.genomes.base import Genome
from operators.genomes.integers import Integers
from operators.individual import Individual
from operators.moves.own import valid_neighbour

_LARGEST_DRAW = 64
"""Batches of would-be recruits double up to this size. Every plan in a batch costs an evaluation,
even those after the one that was needed."""


class Switchable(Parameters):
    """An operator that also takes `true`, `false`, or its amount alone."""

    name: ClassVar[str]
    amount: ClassVar[str] = "share"

    @model_validator(mode="wrap")
    @classmethod
    def _expand(cls, data: Any, handler: Callable[[Any], Any]) -> Any:
        if data is True or data == cls.name:
            data = {}
        elif isinstance(data, int | float):
            data = {cls.amount: data or 0}
        elif isinstance(data, dict) and data.get("name") == cls.name:
            data = {key: value for key, value in data.items() if key != "name"}
        return handler(data)


class Elitism(Switchable):
    """Carry the best parents over unchanged."""

    name = "elitism"
    amount = "count"

    count: int = Field(1, ge=0)
    """How many."""

    def keep(self, population: Sequence[Individual]) -> list[Individual]:
        """The elite, which always leaves room for one child."""
        return list(tools.selBest(population, min(self.count, len(population) - 1)))


class Cloning(Switchable):
    """Copy every child with a small change, and keep the best copies."""

    name = "cloning"

    share: Probability = 0.375
    """The share of the next generation that clones may take."""
    changes: int = Field(1, ge=1, le=1000)
    """How many times a gene of each clone is changed."""

    def clone(self, row: Row, genome: Genome, rng: Generator) -> Row:
        """A changed copy. Genomes other than whole numbers make one of their small moves."""
        row = row.copy()
        for _ in range(self.changes):
            if isinstance(genome, Integers) and len(genome.free):
                gene = genome.free[below(len(genome.free), rng)]
                value = genome.low[gene] + below(genome.choices[gene] - 1, rng)
                row[gene] = value + (value >= row[gene])
            elif (moved := valid_neighbour(genome, row, rng)) is not None:
                row = moved
        return row


class Recruitment(Switchable):
    """Bring in random feasible plans."""

    name = "recruitment"

    share: Probability = 0.125
    """The share of the next generation that is kept for recruits."""
    tries: int = Field(200, ge=1, le=100_000)
    """Random plans drawn for each recruit before the nearest miss is repaired instead."""

    def recruit(
        self,
        count: int,
        draw: Callable[[int], list[Individual]],
        repair: Callable[[Individual], Individual],
    ) -> list[Individual]:
        """Exactly `count` plans, feasible unless even repair fails."""
        best: list[Individual] = []
        tries = count * self.tries
        batch = count
        while tries > 0 and (len(best) < count or best[-1].violation):
            drawn = draw(min(batch, tries))
            best = sorted(best + drawn, key=lambda member: member.violation)[:count]
            tries -= len(drawn)
            batch = max(count, min(2 * batch, _LARGEST_DRAW))
        return [repair(member) if member.violation else member for member in best]


def distinct(rows: Rows, seen: set[bytes]) -> list[int]:
    """The indices of the rows not seen before, which are added to `seen`."""
    fresh = []
    for index, row in enumerate(np.ascontiguousarray(rows)):
        if (key := row.tobytes()) not in seen:
            seen.add(key)
            fresh.append(index)
    return fresh
