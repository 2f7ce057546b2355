"""The anneal, against optima that are known by other means."""

from itertools import groupby

import numpy as np
import pytest

from benchmarks.plugins.formula import Formula
from genetic.local_search.generic.annealing import Annealing
from genetic.local_search.generic.proposals import Proposals
from genetic.local_search.generic.thermostat import Thermostat
from genetic.local_search.generic.walk import Walk
from operators import BitVector, IntegerVector, Permutation
from operators.moves.base import Move
from tests.test_genetic.test_local_search.test_generic.running import searched

WEIGHT = np.random.default_rng(0).integers(10, 60, 24)
WORTH = WEIGHT + np.random.default_rng(1).integers(0, 25, 24)


def knapsack(money=1.0, mass=1.0):
    return Formula(
        BitVector(24),
        lambda x: {"cost": -money * (x @ WORTH), "weight": mass * (x @ WEIGHT)},
        weight=300 * mass,
    )


def test_it_fills_a_tight_knapsack_as_well_as_dynamic_programming():
    best = np.zeros(301)
    for weight, worth in zip(WEIGHT, WORTH, strict=True):
        best[weight:] = np.maximum(best[weight:], best[:-weight] + worth)
    found, _ = searched(knapsack(), Annealing(), 3000)
    assert not found.violations[0] and -found.costs[0, 0] >= 0.995 * best[-1]


def test_units_change_nothing():
    plain, _ = searched(knapsack(), Annealing(), 400)
    scaled, _ = searched(knapsack(2.0**40, 2.0**-30), Annealing(), 400)
    assert (plain.rows == scaled.rows).all()


def test_it_goes_round_a_circle():
    sites = np.exp(2j * np.pi * np.random.default_rng(0).permutation(24) / 24)
    tour = Formula(
        Permutation(24), lambda x: {"cost": abs(sites[x] - sites[np.roll(x, 1, 1)]).sum(1)}
    )
    found, _ = searched(tour, Annealing(), 3000)
    assert found.costs[0, 0] == pytest.approx(48 * np.sin(np.pi / 24))


def test_it_reaches_a_limit_from_where_the_cost_is_nearly_level():
    """With many spare parts the reliability is 1 to rounding, which says nothing of their price."""
    parts = Formula(
        IntegerVector(0, 30, 8),
        lambda x: {"cost": -(1 - 0.2**x).prod(1), "count": x.sum(1)},
        count=24,
    )
    found, _ = searched(parts, Annealing(), 2000, start=np.full(8, 20))
    assert found.rows.tolist() == [[3] * 8]


@pytest.mark.parametrize("acceptance", [0.3, 0.01])
def test_the_temperature_gives_the_acceptance_asked_for_over_any_scales(acceptance):
    sizes, thermostat = 10 ** np.random.default_rng(0).uniform(-3, 4, 400), Thermostat(10_000)
    thermostat.observe(sizes, 0 * sizes, np.ones(400))
    thermostat.aim_at(acceptance)
    assert np.exp(-sizes / thermostat.temperature).mean() == pytest.approx(acceptance, rel=0.02)


def test_useful_moves_are_drawn_more_often_and_weights_undo_that():
    rng, proposals = np.random.default_rng(0), Proposals([Move(None, (10, 10))] * 2, 10**5)
    for _ in range(10):
        draws = proposals.draw(2000, rng)
        useful = (draws.kinds == 1) & (draws.firsts == draws.seconds)
        proposals.learn(draws, np.where(useful, -1.0, 50.0))
    assert useful.mean() > 0.6
    assert np.average(useful, weights=draws.weights) == pytest.approx(1 / 20, rel=0.3)


def test_a_walk_with_nothing_left_to_try_spends_its_task_in_few_draws(monkeypatch):
    drawn, draw = [], Proposals.draw
    monkeypatch.setattr(Proposals, "draw", lambda *own: drawn.append(own[1]) or draw(*own))
    found, used = searched(Formula(BitVector(8), lambda x: {"cost": x.sum(1)}), Annealing(), 600)
    assert (found.costs[0, 0], used) == (0, 600) and sum(drawn) < 10 * used


def test_a_walk_does_not_step_straight_back(monkeypatch):
    """At the bottom of a bowl, nearly every step away could be undone at once."""
    path, step = [], Walk.step
    monkeypatch.setattr(
        Walk, "step", lambda *own: step(*own) or path.append(own[0].at.row.tobytes())
    )
    bowl = Formula(IntegerVector(0, 9, 12), lambda x: {"cost": ((x - 4) ** 2).sum(1)})
    searched(bowl, Annealing(), 3000, np.full(12, 4))
    path = [plan for plan, _ in groupby(path[: len(path) // 3])]
    assert len(path) > 20 and not any(path[place] == plan for place, plan in enumerate(path[2:]))


def test_it_gives_up_no_cost_for_feasibility_before_it_has_a_penalty():
    cliff = Formula(BitVector(40), lambda x: {"cost": -x.prod(1), "count": x.sum(1)}, count=1)
    found, _ = searched(cliff, Annealing(), 10, start=np.ones(40))
    assert found.rows.sum() >= 38  # No plan that it tried was more than two moves from the start.
