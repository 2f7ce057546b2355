import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from operators import (
    Crossover,
    IntegerMatrix,
    Mutation,
    SegmentedOrder,
)
from operators.registry import choose
from tests.test_operators.genomes import frozen, seeds, suited


@pytest.mark.parametrize(("operator", "genome"), suited(Crossover))
def test_crossover_gives_valid_children_and_spares_the_parents(operator, genome):
    rng = np.random.default_rng(1)
    for _ in range(30):
        parents = frozen(genome, 2, rng)
        children = np.array(operator.cross(*parents, genome, rng))
        assert genome.contains(children).all()
        if operator.name in ("one-point", "two-point", "uniform", "block", "rows", "columns"):
            # DEAP's point crossovers lose genes here, because NumPy slices are views.
            assert (np.sort(children, axis=0) == np.sort(parents, axis=0)).all()


@given(seeds, st.sampled_from(["block", "rows", "columns"]))
def test_matrix_crossovers_exchange_the_shape_they_name(seed, name):
    genome, rng = IntegerMatrix(0, 1, (5, 6)), np.random.default_rng(seed)
    child, _ = choose(Crossover, name).cross(np.zeros(30, int), np.ones(30, int), genome, rng)
    taken = child.reshape(5, 6)
    rows, columns = taken.any(axis=1), taken.any(axis=0)
    assert (taken == np.outer(rows, columns)).all()
    if name == "block":
        assert np.ptp(np.flatnonzero(rows)) + 1 == rows.sum()
        assert np.ptp(np.flatnonzero(columns)) + 1 == columns.sum()
    elif taken.any():
        assert (columns if name == "rows" else rows).all()


@given(seeds)
def test_segment_operators_keep_segments_whole(seed):
    genome, rng = SegmentedOrder(9), np.random.default_rng(seed)
    first, second = genome.sample(2, rng)

    def segments(row):
        return {tuple(segment) for segment in genome.split(row)}

    moved = choose(Mutation, {"name": "move-segment", "rate": 1}).mutate(first, genome, rng)
    assert segments(moved) == segments(first)
    child, _ = choose(Crossover, "segments").cross(first, second, genome, rng)
    assert segments(child) & segments(first)
    for segment in segments(child) - segments(first):
        assert any(set(segment) <= set(other) for other in segments(second))
