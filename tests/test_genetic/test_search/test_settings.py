"""The `[solver]` table."""

from typing import get_args

import pytest

from genetic import InputError, solve
from genetic.search.settings import Algorithm
from tests.toys import Knapsack


@pytest.mark.parametrize(
    ("settings", "message"),
    [
        ({"algorithm": "memtic"}, "did you mean 'memetic'"),
        ({"populaton": 4}, "did you mean 'population'"),
        ({"crossover": {"name": "uniform", "rate": 2}}, "crossover.rate: should be less than"),
        ({"mutation": ["reset", "swop"]}, r"mutation\[2\]: unknown mutation 'swop'"),
        ({"selection": {"name": "tournament", "sise": 2}}, "did you mean 'size'"),
        ({"cloning": {"share": 3}}, "cloning.share"),
        ({"start": [{"genes": [1]}]}, r"start\[1\].genes: should have the shape"),
        ({"time_limit": float("nan")}, "time_limit: should be a finite number"),
        ({"seed": True}, "seed: should be a number"),
    ],
)
def test_bad_settings_name_their_place(settings, message):
    with pytest.raises(InputError, match=message):
        solve(Knapsack(), settings)


@pytest.mark.parametrize("name", sorted(set(get_args(Algorithm)) - {"auto", "milp"}))
def test_each_algorithm_that_the_settings_allow_has_its_engine(name):
    assert solve(Knapsack(), {"algorithm": name, "max_evaluations": 50}).algorithm == name
