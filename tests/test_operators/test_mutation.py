"""Mutations."""

import numpy as np
import pytest
from hypothesis import given

from operators import BitVector, IntegerMatrix, Mutation
from operators.registry import choose
from tests.test_operators.genomes import frozen, seeds, suited


@pytest.mark.parametrize(("operator", "genome"), suited(Mutation))
def test_mutation_gives_a_valid_plan_and_spares_the_original(operator, genome):
    rng = np.random.default_rng(2)
    rows = frozen(genome, 40, rng)
    mutants = np.array([operator.mutate(row, genome, rng) for row in rows])
    assert genome.contains(mutants).all()
    assert genome.size == 1 or (mutants != rows).any()


@given(seeds)
def test_shift_moves_an_action_to_the_next_period_of_its_own_row(seed):
    genome, plan = IntegerMatrix(0, 2, (2, 3)), np.array([0, 0, 2, 1, 0, 0])
    shift = choose(Mutation, {"name": "shift", "rate": 1})
    shifted = shift.mutate(plan, genome, np.random.default_rng(seed)).tolist()
    assert shifted in ([0, 2, 0, 1, 0, 0], [0, 0, 2, 0, 1, 0])


@pytest.mark.slow
@pytest.mark.parametrize("rate", [0.002, 0.3])
def test_a_gene_mutation_keeps_its_rate(rate):
    genome, rng = BitVector(1000), np.random.default_rng(3)
    flip = choose(Mutation, {"name": "bit-flip", "rate": rate})
    flipped = [flip.mutate(np.zeros(1000, int), genome, rng).mean() for _ in range(2000)]
    assert np.mean(flipped) == pytest.approx(rate, rel=0.06)
