"""Genomes, and the operators that act on them. Operators are chosen by name in `[solver]`."""

from operators.base import Crossover, Mutation, Selection
from operators.core.arrays import Row, Rows
from operators.genomes.base import Genes, Genome
from operators.genomes.composite import Composite
from operators.genomes.integers import BitVector, Integer, IntegerMatrix, IntegerVector
from operators.genomes.permutation import Permutation
from operators.genomes.reals import Real, RealVector
from operators.genomes.segments import Groupings, SegmentedOrder
from operators.individual import Individual

__all__ = [
    "BitVector",
    "Composite",
    "Crossover",
    "Genes",
    "Genome",
    "Groupings",
    "Individual",
    "Integer",
    "IntegerMatrix",
    "IntegerVector",
    "Mutation",
    "Permutation",
    "Real",
    "RealVector",
    "Row",
    "Rows",
    "SegmentedOrder",
    "Selection",
]
