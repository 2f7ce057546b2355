"""The moves of a local search."""

from itertools import product
from random import Random

import numpy as np
import pytest

from operators import (
    Composite,
    IntegerMatrix,
    IntegerVector,
    Permutation,
    Real,
    RealVector,
    SegmentedOrder,
)
from operators.moves.base import Stance
from operators.moves.catalogue import moves_of
from operators.moves.integers import IntegerMoves
from operators.moves.orders import OrderMoves
from tests.test_operators.genomes import GENOMES, frozen

NESTED = Composite(a=GENOMES[-1], b=SegmentedOrder(4), c=IntegerMatrix(0, 2, (2, 3)))


def every_move(genome, row, random):
    stance = Stance(row, random)
    for move in moves_of(genome):
        for numbers in product(*map(range, move.choices)):
            if (moved := move.make(stance, *numbers)) is not None:
                yield moved


@pytest.mark.parametrize("genome", [*GENOMES, NESTED], ids=repr)
def test_every_move_gives_another_valid_plan(genome):
    for row in frozen(genome, 4, np.random.default_rng(0)):
        moved = np.array(list(every_move(genome, row, Random(0)))).reshape(-1, genome.size)
        assert genome.contains(moved).all() and (moved != row).any(axis=1).all()
        assert bool(len(moved)) == (genome.count > 1)


@pytest.mark.parametrize(
    "genome", [Permutation(4), SegmentedOrder(3), IntegerVector([0, 5], [2, 8])], ids=repr
)
def test_moves_lead_from_one_plan_to_every_other(genome):
    random, waiting = Random(0), [genome.plainest()]
    reached = {waiting[0].tobytes()}
    while waiting:
        for moved in every_move(genome, waiting.pop(), random):
            if moved.tobytes() not in reached:
                reached.add(moved.tobytes())
                waiting.append(moved)
    assert len(reached) == genome.count


@pytest.mark.parametrize("kind", ["reverse", "insert", "move_block", "turn_block"])
def test_a_move_by_two_items_makes_them_neighbours(kind):
    order, stance, made = [3, 0, 6, 1, 5, 2, 7, 4], Stance(None, Random(0)), 0
    for one, other in product(range(8), repeat=2):
        if (moved := getattr(OrderMoves(8, 0), kind)(order, stance, one, other)) != order:
            gap, made = moved.index(other) - moved.index(one), made + 1
            assert gap == 1 or (gap == -1 and kind == "reverse")
    assert made > 25


def test_a_genome_with_its_own_neighbours_gets_no_other_moves():
    class Evens(IntegerVector):
        def neighbours(self, row, count, rng):
            return np.tile((row + 2) % 10, (count, 1))

    genome = Composite(fixed=IntegerVector(1, 1, 2), evens=Evens(0, 9, 2))
    moved = every_move(genome, np.array([1, 1, 0, 8]), Random(0))
    assert [row.tolist() for row in moved] == [[1, 1, 2, 0]]


def test_long_steps_do_not_gather_a_gene_at_its_bounds():
    moves, stance = IntegerMoves(IntegerVector(0, 30, 1), 0), Stance(np.array([4]), Random(0))
    landed = [moves.step(stance, 0, 7).item() for _ in range(400)]  # Down by 8 to 15.
    assert np.bincount(landed) == pytest.approx([100] * 4, abs=30)


def test_values_are_exchanged_only_if_each_fits_the_other_gene():
    moves = IntegerMoves(IntegerVector([0, 5], [7, 12]), 0)
    assert moves.exchange(Stance(np.array([5, 7]), Random(0)), 0, 1).tolist() == [7, 5]
    assert moves.exchange(Stance(np.array([2, 7]), Random(0)), 0, 1) is None


def test_a_real_whose_range_spans_orders_of_magnitude_steps_by_ratios():
    (step,), stance = moves_of(Real(1e-3, 1e12)), Stance(np.ones(1), Random(0))
    moved = np.array([step.make(stance, 0, 5)[0] for _ in range(20)])
    assert (abs(np.log(moved)) < 1).all()


def test_a_choice_can_change_together_with_its_own_amount():
    genome = Composite(age=RealVector([0, 5, 0], [9, 5, 9]), supplier=IntegerVector(0, 3, 3))
    row = np.array([4.0, 5, 4, 0, 1, 2])
    changes = {tuple(np.flatnonzero(moved != row)) for moved in every_move(genome, row, Random(0))}
    assert {each for each in changes if min(each) < 3 <= max(each)} == {(0, 3), (2, 5)}
