import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from genetic import InputError
from operators import (
    BitVector,
    Composite,
    Crossover,
    Integer,
    IntegerMatrix,
    IntegerVector,
    Mutation,
    Permutation,
    Real,
    RealVector,
    SegmentedOrder,
)
from operators.breeder import Breeder
from operators.registry import BUILT_IN, choose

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


@pytest.mark.parametrize(("operator", "genome"), suited(Mutation))
def test_mutation_gives_a_valid_plan_and_spares_the_original(operator, genome):
    rng = np.random.default_rng(2)
    rows = frozen(genome, 40, rng)
    mutants = np.array([operator.mutate(row, genome, rng) for row in rows])
    assert genome.contains(mutants).all()
    assert genome.size == 1 or (mutants != rows).any()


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
def test_shift_moves_an_action_to_the_next_period_of_its_own_row(seed):
    genome, plan = IntegerMatrix(0, 2, (2, 3)), np.array([0, 0, 2, 1, 0, 0])
    shift = choose(Mutation, {"name": "shift", "rate": 1})
    shifted = shift.mutate(plan, genome, np.random.default_rng(seed)).tolist()
    assert shifted in ([0, 2, 0, 1, 0, 0], [0, 0, 2, 0, 1, 0])


@pytest.mark.parametrize("rate", [0.002, 0.3])
def test_a_gene_mutation_keeps_its_rate(rate):
    genome, rng = BitVector(1000), np.random.default_rng(3)
    flip = choose(Mutation, {"name": "bit-flip", "rate": rate})
    flipped = [flip.mutate(np.zeros(1000, int), genome, rng).mean() for _ in range(2000)]
    assert np.mean(flipped) == pytest.approx(rate, rel=0.06)


def test_a_chosen_operator_takes_the_parts_it_suits_and_the_rest_keep_defaults():
    genome = Composite(order=Permutation(4), x=Real(0, 1), y=Real(0, 1))
    chosen = [choose(Crossover, "pmx"), choose(Crossover, {"name": "uniform", "part": "y"})]
    names = [use.operator.name for use in Breeder(genome, chosen).crossovers]
    assert names == ["pmx", "sbx", "uniform"]


def test_an_operator_that_suits_nothing_is_refused():
    with pytest.raises(InputError, match="'pmx' does not suit"):
        Breeder(BitVector(4), [choose(Crossover, "pmx")])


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
