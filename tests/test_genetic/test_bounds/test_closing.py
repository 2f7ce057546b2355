"""The tree finds the optimum, however it is made to go about it."""

import numpy as np
import pytest

from genetic.bounds import closing, combinations
from tests.test_genetic.test_bounds.outages import Outages
from tests.test_problems.bounded import bounds_on_the_way, optimum


@pytest.mark.parametrize("way", ["combining", "branching", "in batches"])
def test_it_meets_the_optimum_and_never_passes_it(way, monkeypatch):
    if way == "branching":
        monkeypatch.setattr(combinations, "_MOST_COMBINATIONS", 1)
    if way == "in batches":
        lists, calls = closing.Closing._lists, []

        def only_the_inner(self, reach):
            calls.append(reach)
            if reach > 0.75 * (self._ceiling() - self._base):
                raise closing._TooMany
            return lists(self, reach)

        monkeypatch.setattr(closing.Closing, "_lists", only_the_inner)
    open_gaps = 0
    for seed in range(12):
        problem = Outages(seed, maximise=seed % 2)
        best, (bounds, priced, found) = optimum(problem), bounds_on_the_way(problem)
        assert found == pytest.approx(best, rel=1e-12)
        assert max(bounds) <= best + 1e-12 * abs(best)
        assert bounds[-1] == pytest.approx(best, rel=1e-9)
        open_gaps += priced < best - 0.01 * abs(best)
    assert open_gaps >= 6


def test_lists_that_do_not_fit_leave_the_bound_valid(monkeypatch):
    monkeypatch.setattr(closing, "_MOST_BYTES", 700)
    problem = Outages(3)
    bounds, priced, _ = bounds_on_the_way(problem)
    assert priced <= bounds[-1] < optimum(problem) * 0.999 < np.inf
