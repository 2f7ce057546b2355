"""The front of a set of plans."""

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from genetic.evaluation.scores import Scores
from genetic.fronts.dominance import hypervolume, non_dominated, thinned


@pytest.mark.slow
@given(st.integers(0, 2**32))
def test_thinning_keeps_the_ends_and_most_of_the_volume(seed):
    x = np.random.default_rng(seed).random(300)
    front = non_dominated(
        Scores(x[:, None], np.column_stack([x, 1 - x**0.5]), np.zeros(300), x[:, None])
    )
    thin = thinned(front, 60)
    assert len(thin.rows) == 60 and (thin.costs[[0, -1]] == front.costs[[0, -1]]).all()
    assert hypervolume(thin.costs, np.ones(2)) > 0.96 * hypervolume(front.costs, np.ones(2))


def test_rounding_errors_are_no_trade_off():
    costs = np.array([[0.1 + 0.2, 1.0], [0.3, 2.0]])
    assert len(non_dominated(Scores(costs, costs, np.zeros(2), costs)).rows) == 1
