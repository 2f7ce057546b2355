"""The chosen crossovers and mutations, matched to a genome or to its parts."""

from collections.abc import Iterator, Sequence
from typing import Generic, NamedTuple, TypeVar

import numpy as np
from numpy.random import Generator

from operators.base import Crossover, Mutation, Variation
from operators.core.arrays import Row
from operators.core.errors import InputError, unknown_name
from operators.genomes.base import Genome
from operators.genomes.composite import Composite
from operators.registry import choose

Role = TypeVar("Role", bound=Variation)


class _Use(NamedTuple, Generic[Role]):
    operator: Role
    genome: Genome
    place: slice


class Breeder:
    """Crosses and mutates whole rows. A part that no chosen operator suits keeps its default."""

    def __init__(
        self,
        genome: Genome,
        crossovers: Sequence[Crossover] = (),
        mutations: Sequence[Mutation] = (),
    ) -> None:
        self.genome = genome
        self.crossovers = _match(Crossover, crossovers, genome)  # type: ignore[type-abstract]
        self.mutations = _match(Mutation, mutations, genome)  # type: ignore[type-abstract]

    def cross(self, first: Row, second: Row, rng: Generator) -> tuple[Row, Row]:
        """Apply each crossover at its rate."""
        for operator, genome, place in self.crossovers:
            if rng.random() >= operator.rate:
                continue
            if genome is self.genome:
                first, second = operator.cross(first, second, genome, rng)
            else:
                parents = first[place].astype(genome.dtype), second[place].astype(genome.dtype)
                first, second = first.copy(), second.copy()
                first[place], second[place] = operator.cross(*parents, genome, rng)
        return first, second

    def mutate(self, row: Row, rng: Generator) -> Row:
        """Apply each mutation."""
        for operator, genome, place in self.mutations:
            if genome is self.genome:
                row = operator.mutate(row, genome, rng)
            else:
                row = np.array(row)
                row[place] = operator.mutate(row[place].astype(genome.dtype), genome, rng)
        return row


def _match(role: type[Role], chosen: Sequence[Role], genome: Genome) -> list[_Use[Role]]:
    key = role.__name__.lower()
    parts = genome.parts if isinstance(genome, Composite) else {}
    for operator in chosen:
        if operator.part is not None and operator.part not in parts:
            raise InputError(unknown_name("part", operator.part, parts), key, "part")
    uses = list(_uses(role, chosen, genome, 0, None))
    for operator in chosen:
        if not any(use.operator is operator for use in uses):
            name = operator.describe()["name"]
            raise InputError(f"{name!r} does not suit this problem's genome, {genome!r}", key)
    return uses


def _uses(
    role: type[Role], chosen: Sequence[Role], genome: Genome, start: int, part: str | None
) -> Iterator[_Use[Role]]:
    meant = [operator for operator in chosen if operator.part in (None, part)]
    suited = [operator for operator in meant if operator.suits(genome)]
    others = [operator for operator in chosen if operator not in suited]
    if not suited and not (others and isinstance(genome, Composite)):
        names = genome.mutations if issubclass(role, Mutation) else (genome.crossover,)
        defaults = [choose(role, name) for name in names if name]
        suited = [operator for operator in defaults if operator.suits(genome)]
        others = [operator for operator in defaults if operator not in suited]
    if genome.size:
        yield from (_Use(each, genome, slice(start, start + genome.size)) for each in suited)
    if isinstance(genome, Composite) and (others or not suited):
        for name, inner in genome.parts.items():
            yield from _uses(role, others, inner, start + genome.places[name].start, part or name)
