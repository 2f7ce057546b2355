"""The three kinds of operator that can be chosen by name. A subclass's fields are its settings."""

import sys
from abc import abstractmethod
from collections.abc import Sequence
from typing import Any, ClassVar

from numpy.random import Generator

from operators.core.arrays import Row
from operators.core.parameters import Parameters, Probability
from operators.genomes.arrays import ArrayGenome
from operators.genomes.base import Genome
from operators.individual import Individual


def origin(plugin: type) -> str:
    """The name that loads a plug-in's class again."""
    module = sys.modules.get(plugin.__module__)
    importable = getattr(module, "__spec__", None) is not None
    place = plugin.__module__ if importable else getattr(module, "__file__", plugin.__module__)
    return f"{place}:{plugin.__qualname__}"


class Operator(Parameters):
    """Anything that `[solver]` names."""

    name: ClassVar[str] = ""

    def describe(self) -> dict[str, Any]:
        """The table that chooses this operator."""
        built_in = type(self).__module__.startswith("operators.")
        return {
            "name": self.name if built_in else origin(type(self)),
            **self.model_dump(exclude_none=True),
        }


class Selection(Operator):
    """Chooses parents."""

    @abstractmethod
    def select(
        self, population: Sequence[Individual], count: int, rng: Generator
    ) -> list[Individual]:
        """Exactly `count` members of the population, repeats allowed."""


class Variation(Operator):
    """Changes plans, which it gets as flat rows."""

    genomes: ClassVar[tuple[type[Genome], ...]] = (ArrayGenome,)
    """The genomes that it suits. By default, any that is not composite."""

    part: str | None = None
    """The part of a composite genome to act on. By default, every part that it suits."""

    def suits(self, genome: Genome) -> bool:
        """Whether it keeps this genome's plans valid."""
        return isinstance(genome, self.genomes)


class Crossover(Variation):
    """Makes two children from two parents."""

    rate: Probability = 0.9
    """The chance that a pair of parents is crossed."""

    @abstractmethod
    def cross(self, first: Row, second: Row, genome: Any, rng: Generator) -> tuple[Row, Row]:
        """Two new rows. The parents stay as they are."""


class Mutation(Variation):
    """Makes a small random change."""

    @abstractmethod
    def mutate(self, row: Row, genome: Any, rng: Generator) -> Row:
        """A new row, or the same one if nothing changes. The given row stays as it is."""
