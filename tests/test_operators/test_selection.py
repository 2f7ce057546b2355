import pickle
import random
from collections import Counter
from concurrent.futures import ThreadPoolExecutor

import numpy as np
import pytest
from deap import creator, tools

from operators import BitVector, Individual, IntegerVector, Permutation, Selection
from operators.core.randomness import borrowed_random
from operators.registry import choose
from operators.survival import Cloning, Elitism, Recruitment


def population(*scores):
    return [Individual(np.array([n, n]), *score) for n, score in enumerate(scores)]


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


def test_fitness_ranks_by_violation_then_cost():
    members = population((2, 0), (0, 9), (1, 5), (0, 3), (1, 4))
    assert [member.row[0] for member in tools.selBest(members, 5)] == [3, 1, 4, 2, 0]
    assert [member.row[0] for member in Elitism(count=2).keep(members)] == [3, 1]


def test_individuals_pickle_without_the_creator():
    before = set(vars(creator))
    (copy,) = pickle.loads(pickle.dumps(population((1, 2))))
    assert (copy.violation, copy.cost) == (1, 2)
    assert set(vars(creator)) == before


def test_a_clone_copies_no_genes_and_shares_no_fitness():
    (member,) = population((1, 2))
    clone = member.clone()
    del clone.fitness.values
    assert clone.row is member.row
    assert member.cost == 2


def test_threads_borrow_the_global_random_in_turn():
    def draws(seed):
        with borrowed_random(np.random.default_rng(seed)):
            return [random.random() for _ in range(50_000)][-1]

    state = random.getstate()
    with ThreadPoolExecutor(4) as pool:
        assert list(pool.map(draws, range(8))) == [draws(seed) for seed in range(8)]
    assert random.getstate() == state


@pytest.mark.parametrize("genome", [BitVector(9), IntegerVector(0, [0, 4, 2]), Permutation(5)])
def test_a_clone_differs_by_one_change(genome):
    rng = np.random.default_rng(0)
    for row in genome.sample(30, rng):
        clone = Cloning().clone(row, genome, rng)
        assert genome.contains(clone)
        changed = (clone != row).sum()
        assert changed >= 2 if isinstance(genome, Permutation) else changed == 1


def test_recruiting_has_bounded_tries_and_then_repairs():
    drawn = []

    def draw(count):
        drawn.append(count)
        return population(*[(1, 0)] * count)

    recruits = Recruitment(tries=7).recruit(3, draw, lambda member: Individual(member.row))
    assert sum(drawn) == 21
    assert [member.violation for member in recruits] == [0, 0, 0]
