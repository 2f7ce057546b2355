"""What every genome offers."""

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from operators.breeder import Breeder
from tests.test_operators.genomes import GENOMES, frozen, seeds


@given(st.sampled_from(GENOMES), seeds)
def test_defaults_neighbours_and_packing_keep_plans_valid(genome, seed):
    rng, breeder = np.random.default_rng(seed), Breeder(genome)
    rows = frozen(genome, 2, rng)
    children = [breeder.mutate(child, rng) for child in breeder.cross(*rows, rng)]
    assert genome.contains(np.array(children)).all()
    assert genome.contains(genome.neighbours(rows[0], 20, rng)).all()
    assert (genome.pack(genome.unpack(rows)) == rows).all()
    assert (genome.check(genome.unpack(rows[0])) == rows[0]).all()


@pytest.mark.parametrize("genome", [g for g in GENOMES if g.count < 10_000], ids=str)
def test_numbering_gives_every_plan_once(genome):
    rows = genome.numbered(np.arange(genome.count))
    assert genome.contains(rows).all()
    assert len(np.unique(rows, axis=0)) == genome.count
