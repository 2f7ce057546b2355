"""Differential evolution, and the keys by which it varies discrete genes."""

import numpy as np
import pytest

from benchmarks.plugins import plugin
from benchmarks.plugins.formula import Formula
from genetic.local_search.generic.differences import Differences
from genetic.local_search.generic.keys import Keys
from operators import Composite, IntegerVector, Permutation, Real, RealVector, SegmentedOrder
from tests.test_genetic.test_local_search.test_generic.running import searched
from tests.test_genetic.test_local_search.test_generic.test_reals import budgeted


def test_it_finds_the_deepest_of_many_far_valleys():
    """Schwefel's function has its least value with every gene at 420.97."""
    problem = Formula(
        RealVector(-500, 500, 6), lambda x: {"cost": -x * np.sin(abs(x) ** 0.5) @ np.ones(6)}
    )
    found, _ = searched(problem, Differences(), 5000)
    assert found.rows[0] == pytest.approx([420.97] * 6, abs=0.1)


@pytest.mark.parametrize("unit", [1e-9, 1e12])
def test_it_follows_a_limit_in_any_unit(unit):
    found, _ = searched(budgeted(unit), Differences(), 3000)
    assert not found.violations[0] and found.costs[0, 0] == pytest.approx(32, rel=1e-3)


def test_it_goes_round_plans_that_fail():
    def figures(x):
        return {"cost": np.where(x[:, 0] < 0.29, np.nan, ((x - 0.3) ** 2).sum(1)), "x": x[:, 1]}

    found, _ = searched(Formula(RealVector(0, 1, 2), figures, x=0.5), Differences(), 1500)
    assert found.costs[0, 0] < 1e-9


def test_a_paused_run_goes_on_exactly():
    (whole, used), (paused, its) = (
        searched(plugin("overtime"), Differences(0.1), 400, pausing=each) for each in (False, True)
    )
    assert (whole.rows == paused.rows).all() and 360 <= used == its < 400


def test_keys_stand_for_valid_plans_and_leave_other_parts_alone():
    genome = Composite(
        order=Permutation(4),
        n=IntegerVector([1, -2, 5], [900, 1, 5]),
        routes=SegmentedOrder(3),
        x=Real(0.1, 70),
    )
    keys, rng = Keys(genome), np.random.default_rng(0)
    row, place = genome.sample(1, rng)[0], genome.places["routes"]
    rows = keys.rows(row, np.vstack([rng.random((50, 7)), np.zeros(7), np.ones(7)]))
    assert genome.contains(rows).all() and (rows[:, place] == row[place]).all()
    assert set(rows[:, 5]) == {-2, -1, 0, 1}
    assert keys.rows(row, np.array([keys.point(each) for each in rows])) == pytest.approx(rows)
