"""A genome of each kind, to try operators on."""

import numpy as np
import pytest
from hypothesis import strategies as st

from operators import (
    BitVector,
    Composite,
    Individual,
    Integer,
    IntegerMatrix,
    IntegerVector,
    Permutation,
    Real,
    RealVector,
    SegmentedOrder,
)
from operators.registry import BUILT_IN

GENOMES = [
    Integer(2, 9),
    IntegerVector([0, 5, -3, 2], [1, 9, 3, 2]),
    IntegerMatrix(0, [[1], [3], [0]], (3, 4)),
    IntegerMatrix(0, 2, (1, 1)),
    BitVector(1),
    BitVector(9),
    Permutation(1),
    Permutation(2),
    Permutation(7),
    Real(0, 1),
    SegmentedOrder(1),
    SegmentedOrder(5),
    RealVector([0, -5, 2], [1, 5, 2]),
    Composite(order=Permutation(4), flags=BitVector(4)),
    Composite(order=Permutation(3), inner=Composite(x=Real(0, 1), n=Integer(1, 3))),
]
seeds = st.integers(0, 2**32)


def suited(role):
    return [
        pytest.param(kind(rate=1), genome, id=f"{kind.name}-{genome}")
        for kind in BUILT_IN
        if issubclass(kind, role)
        for genome in GENOMES
        if kind().suits(genome)
    ]


def frozen(genome, count, rng):
    rows = genome.sample(count, rng)
    rows.flags.writeable = False
    return rows


def population(*scores):
    return [Individual(np.array([n, n]), *score) for n, score in enumerate(scores)]
