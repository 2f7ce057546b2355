"""The fleet's bound never passes the optimum."""

import numpy as np
import pytest

from genetic import InputError
from problems.fleet_renewal import FleetRenewal, decomposition
from problems.fleet_renewal.model import ACTIONS
from tests.test_problems.bounded import assert_bound_holds_and_closes, assert_parts_are_exact
from tests.test_problems.test_common.rules_by_hand import random_rule


def fleet(seed):
    rng = np.random.default_rng(seed)
    machines, periods = [(2, 4), (2, 3), (3, 2), (4, 2), (1, 7)][seed % 5]
    coin, digits = 10.0 ** rng.integers(-7, 10), rng.choice([1, 2, 9])

    def varying(low, high, unit=1.0):
        values = (unit * rng.uniform(low, high, periods).round(digits)).tolist()
        return values if rng.random() < 0.4 else values[0]

    names = [f"M{n}" for n in range(machines)]
    table = {
        "machines": [
            {
                "name": name,
                "reliability": round(rng.uniform(0.3, 1), digits),
                "maintenance_cost": varying(0, 2, coin),
                "replacement_cost": varying(1, 6, coin),
                "breakdown_cost": varying(0, 9, coin),
                "wear": varying(0, 0.35),
                "maintenance_gain": varying(0, 0.5),
            }
            for name in names
        ],
        "periods": periods,
        "demand": rng.integers(0, machines + (rng.random() < 0.5) or 1, periods).tolist(),
        "budget": rng.choice([None, 0, coin * rng.uniform(1, 4), coin * rng.uniform(2, 9)]),
        "min_reliability": rng.choice([0, 0.3, 0.6]),
    }
    rules = [random_rule(rng, "machine", names, ACTIONS, range(1, periods + 1)) for _ in "ab"]
    objective = [rng.choice(["total_cost", "total_cost", "spend", "risk"])]
    try:
        return FleetRenewal(table | {"rules": rules[: rng.integers(3)]}, objective)
    except InputError:
        return FleetRenewal(table, objective)


@pytest.mark.parametrize("first", [0, 50])
def test_no_bound_passes_the_optimum_and_the_last_meets_it(first):
    shares = [assert_bound_holds_and_closes(fleet(seed)) for seed in range(first, first + 50)]
    shares = [share for share in shares if share is not None]
    assert len(shares) >= 15
    assert np.median(shares) > 0.95


@pytest.mark.parametrize("width", [1, 128])
def test_merged_labels_only_weaken_it(width, monkeypatch):
    monkeypatch.setattr(decomposition, "_FIRST_WIDTH", width)
    for seed in range(100, 130):
        assert_parts_are_exact(fleet(seed), np.random.default_rng(seed))
