"""The bound never passes the optimum, whatever the structure, lifetimes, budget and units."""

import math

import numpy as np
import pytest

from genetic import InputError, Solver
from genetic.bounds.bounder import Bounder
from genetic.search.search import Search
from genetic.search.stopping import StoppingRule
from problems.selective_maintenance import SelectiveMaintenance
from problems.selective_maintenance.bound import pricing
from tests.test_problems.bounded import (
    assert_bound_holds_and_closes,
    assert_parts_are_exact,
    bounds_on_the_way,
    optimum,
)
from tests.test_problems.test_common.rules_by_hand import random_rule
from tests.test_problems.test_selective_maintenance.systems import problem

STRUCTURES = [
    None,
    {"series": ["C0", {"parallel": ["C1", {"series": ["C2", "C3"]}]}]},
    {"k": 2, "of": ["C0", "C1", "C2", "C3"]},
    {"paths": [["C0", "C1"], ["C2", "C3"], ["C0", "C3"]]},
    {"series": ["C0", "C1", "C2", "C3"]},
]
MOST_PLANS = 30_000


def lifetime(rng, hour):
    scale = hour * rng.uniform(25, 70)
    return [
        {"shape": rng.uniform(1.2, 4), "scale": scale},
        {"shape": rng.uniform(1.2, 4), "scale": scale},
        {"shape": rng.uniform(0.4, 1), "scale": 4 * scale},
        {"distribution": "exponential", "mean": 3 * scale},
        {"distribution": "lognormal", "mu": np.log(scale), "sigma": rng.uniform(0.3, 1.6)},
        {"distribution": "gamma", "shape": rng.uniform(0.5, 4), "scale": scale},
        {
            "distribution": "mixture",
            "parts": [
                {"weight": 0.2, "shape": 3, "scale": scale / 4},
                {"weight": 0.8, "shape": 2.5, "scale": 2 * scale},
            ],
        },
    ][rng.integers(7)]


def unlimited(rng):
    coin, hour, work = 10.0 ** rng.integers(-7, 10, 3)
    whole, plant = rng.random() < 0.4, rng.random() < 0.5
    repairing = rng.random() < 0.7
    lasting = 10.0 ** rng.choice([0, 0, 0, 2, 4])

    def amount(unit):
        return unit * (rng.integers(0, 6) if whole else rng.uniform(0.2, 5))

    def stop():
        return {"stop_duration": amount(work), "stop_cost": amount(coin)} if plant else {}

    data = {
        "components": [
            {
                "name": f"C{n}",
                "subsystem": f"S{rng.integers(3)}",
                "age": hour * rng.choice([0, rng.uniform(0, 40)]),
                "repair_cost": repairing * amount(4 * coin),
                "working": bool(rng.random() < 0.9),
                **lifetime(rng, hour * lasting),
            }
            for n in range(4)
        ],
        "actions": [
            {
                "component": f"C{n}",
                "name": f"a{k}",
                "cost": amount(coin),
                "duration": amount(work),
                "age_factor": rng.choice([0, 0.3, rng.uniform(0, 1), rng.uniform(0.8, 1.6)]),
            }
            for n in range(4)
            for k in range(rng.choice([n == 0, 1, 1, 2, 2]))
        ],
        "missions": [{"duration": hour * rng.uniform(3, 15), **stop()} for _ in range(6)],
        "structure": STRUCTURES[rng.choice(5, p=[0.4, 0.15, 0.15, 0.15, 0.15])],
    }
    if rng.random() < 0.4:
        data["opening"] = stop()
    if plant and rng.random() < 0.7:
        data["crews"] = [{"name": "fitters", "teams": 2}, {"name": "riggers"}]
        for action in data["actions"]:
            action["crew"] = [None, "fitters", "fitters", "riggers"][rng.integers(4)]
    while SelectiveMaintenance(data).genome.count > MOST_PLANS:
        data["missions"].pop()
    return data


def system(seed):
    """Its limits lie around what a random plan needs, so that they bind, and some cannot be met."""
    rng = np.random.default_rng(seed)
    free = SelectiveMaintenance(data := unlimited(rng))
    plan, other = free.genome.unpack(free.genome.sample(2, rng))
    needs = {name: value[0] for name, value in free.evaluate(plan[None]).items()}
    room = lambda: rng.choice([1, 1, 1.1, 1.5, 0.97], p=[0.2, 0.2, 0.35, 0.2, 0.05])  # noqa: E731
    for mission, chance in zip(data["missions"], needs["reliability"], strict=True):
        mission["min_reliability"] = chance ** room() * (rng.random() < 0.85)
    breaks = [*([data["opening"]] if "opening" in data else []), *data["missions"][:-1]]
    for keys, length in zip(breaks, needs["break_length"], strict=True):
        keys["break_limit"] = length * room() if rng.random() < 0.6 else None
    data["budget"] = [
        None,
        {"total": needs["cost"] * room()},
        {"total": 1.4 * needs["cost"], "release": "equal"},
        {"release": list(needs["spending"] * room()), "carry_over": False},
    ][rng.integers(4)]
    if "opening" in data and rng.random() < 0.5:
        data["opening"]["budget"] = needs["opening_spending"] * room()
    objectives = ["downtime", "cost"]
    if rng.random() < 0.25:
        data |= {"previous": free.decode(other), "max_changes": int((plan != other).sum())}
        objectives.append("changes")
    numbers = range("opening" not in data, len(data["missions"]))
    rules = [random_rule(rng, "component", ["C0", "C1", "C2"], ["a0"], numbers) for _ in "ab"]
    objective = [objectives[rng.integers(len(objectives))]]
    try:
        return SelectiveMaintenance(data | {"rules": rules[: rng.integers(3)]}, objective)
    except InputError:
        return SelectiveMaintenance(data, objective)


@pytest.mark.parametrize("first", range(0, 200, 50))
def test_no_bound_passes_the_optimum_and_the_last_meets_it(first):
    shares = [assert_bound_holds_and_closes(system(seed)) for seed in range(first, first + 50)]
    shares = [share for share in shares if share is not None]
    assert len(shares) >= 20
    assert np.median(shares) > 0.8


@pytest.mark.parametrize("cells, width", [(1, 1), (60, 2)])
def test_a_coarse_grid_and_a_narrow_beam_only_weaken_it(cells, width, monkeypatch):
    monkeypatch.setattr(pricing, "_FIRST_CELLS", cells)
    monkeypatch.setattr(pricing, "_FIRST_WIDTH", width)
    for seed in range(200, 240):
        assert_parts_are_exact(system(seed), np.random.default_rng(seed))


def test_it_holds_without_the_reliability_of_a_module_that_is_too_large(monkeypatch):
    monkeypatch.setattr(pricing, "_MOST_COMBINATIONS", 3)
    for seed in range(240, 260):
        assert_bound_holds_and_closes(system(seed))


def test_the_published_system_gets_the_bound_of_its_best_prices():
    """An earlier program in plain NumPy reached 16.07."""
    search = Search(problem(), Solver(), StoppingRule(math.inf, None, None))
    search.score(search.genome.plainest()[None])
    bounder = Bounder(search)
    bounder.price(100)
    assert bounder.cost == pytest.approx(16.08)


def test_a_target_too_small_for_a_logarithm_does_not_make_a_plan_infeasible():
    life, names = {"distribution": "exponential", "mean": 1}, ["A", "B"]
    data = {
        "components": [{"name": name, **life} for name in names],
        "actions": [{"component": "A", "name": "a", "cost": 1, "duration": 1, "age_factor": 0}],
        "missions": [{"duration": 372.4, "min_reliability": 5e-324}] * 2,
    }
    assert optimum(SelectiveMaintenance(data)) == 0
    assert_bound_holds_and_closes(SelectiveMaintenance(data))


def test_an_endless_action_beside_crews_leaves_the_bound_at_zero_or_more():
    actions = [each.model_dump() for each in problem().parameters.actions]
    actions[0] |= {"duration": 1e21, "crew": "fitters"}
    missions = [{"duration": 12, "min_reliability": 0.8}] * 3
    plant = problem(actions=actions, missions=missions, crews=[{"name": "fitters", "teams": 2}])
    assert min(bounds_on_the_way(plant)[0][1:]) >= 0
