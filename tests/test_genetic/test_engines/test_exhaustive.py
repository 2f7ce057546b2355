"""Trying every plan."""

import numpy as np
import pytest

from genetic import solve
from genetic.engines import exhaustive
from operators import IntegerVector
from tests.test_genetic.test_engines.watched import Digits


@pytest.mark.parametrize("at_once", [1, 7, 30, 59, 60, 1000])
def test_exhaustive_tries_every_plan_once_however_they_fall_into_batches(at_once, monkeypatch):
    class Few(Digits):
        genome = IntegerVector(0, [2, 3, 4])

    monkeypatch.setattr(exhaustive, "_BATCH_GENES", 3 * at_once)
    result = solve(problem := Few(), {"algorithm": "exhaustive"})
    # Without the warm-up, the report of the best, and its repeat before a proof is claimed.
    tried = np.vstack(problem.batches)[1:-2]
    assert sorted(map(tuple, tried)) == list(np.ndindex(3, 4, 5))
    assert result.optimal and result.evaluations == 60
