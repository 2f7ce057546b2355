from collections import Counter

import numpy as np
import pytest

from operators import Selection
from operators.registry import choose
from tests.test_operators.genomes import population


@pytest.mark.parametrize("name", ["tournament", "roulette", "truncation"])
@pytest.mark.parametrize("offset", [0, -1, -100, 1e6])
def test_selection_favours_low_cost_and_feasibility_at_any_sign(name, offset):
    members = population((0, offset), (0, offset + 1), (0, offset + 2), (0.5, offset - 50))
    chosen = choose(Selection, name).select(members, 4000, np.random.default_rng(0))
    counts = Counter(member.row[0] for member in chosen)
    assert len(chosen) == 4000
    assert counts[0] > counts[2] >= counts[3]


@pytest.mark.parametrize("score", [(0, 0), (2, 5)])
def test_roulette_is_even_among_equals(score):
    chosen = choose(Selection, "roulette").select(
        population(score, score), 999, np.random.default_rng(0)
    )
    assert 430 < sum(member.row[0] for member in chosen) < 570
