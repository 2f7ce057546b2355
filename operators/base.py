"""The three kinds of operator that can be chosen by name. A subclass's fields are its settings."""

from abc import abstractmethod
from collections.abc import Sequence
from typing import Any, ClassVar

from numpy.random import Generator

from operators.genomes.base import Genome, Row
from operators.individual import Individual
from operators.parameters import Parameters, Probability


class Operator(Parameters):
    """Anything that `[solver]` names."""

    name: ClassVar[str] = ""

    def describe(self) -> dict[str, Any]:
        """The table that chooses this operator."""
        return {"name": self.name or type(self).__name__, **self.model_dump(exclude_none=True)}


class Selection(Operator):
    """Chooses parents."""

    @abstractmethod
    def select(
        self, population: Sequence[Individual], count: int, rng: Generator
    ) -> list[Individual]:
        """Exactly `count` members of the population, repeats allowed."""


class Variation(Operator):
    """Changes plans, which it gets as flat rows."""

    genomes: ClassVar[tuple[type[Genome], ...]] = (Genome,)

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
