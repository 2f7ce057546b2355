"""Cloning and recruitment."""

import numpy as np
import pytest

from operators import BitVector, Individual, IntegerVector, Permutation
from operators.survival import Cloning, Recruitment
from tests.test_operators.genomes import population


@pytest.mark.parametrize("genome", [BitVector(9), IntegerVector(0, [0, 4, 2]), Permutation(5)])
def test_a_clone_differs_by_one_change(genome):
    rng = np.random.default_rng(0)
    for row in genome.sample(30, rng):
        clone = Cloning().clone(row, genome, rng)
        assert genome.contains(clone)
        changed = (clone != row).sum()
        assert changed >= 2 if isinstance(genome, Permutation) else changed == 1


def test_recruiting_has_bounded_tries_and_then_repairs():
    drawn = []

    def draw(count):
        drawn.append(count)
        return population(*[(1, 0)] * count)

    recruits = Recruitment(tries=7).recruit(3, draw, lambda member: Individual(member.row))
    assert sum(drawn) == 21
    assert [member.violation for member in recruits] == [0, 0, 0]
