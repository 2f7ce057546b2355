"""The plain GA does each thing that the manual says of it."""

import numpy as np
import pytest

from tests.test_genetic.test_engines.watched import (
    NO_CROSSOVER,
    NO_MUTATION,
    SCRAMBLING,
    Digits,
    holds,
    level,
    members,
    started,
    stepped,
)


def children_of(digits, **settings):
    """What one generation of `ga` breeds from level plans."""
    problem = Digits()
    stepped(started(problem, "ga", [level(digit) for digit in digits], **settings))
    return np.vstack(problem.batches)


def test_better_parents_have_more_children():
    children = children_of([*range(10)] * 30, **NO_CROSSOVER, **NO_MUTATION)
    assert children.mean() < 3.5  # Parents drawn blindly would give 4.5, and the best of two 2.85.


def test_the_chosen_selection_picks_the_parents():
    selection = {"name": "truncation", "share": 0.2}
    children = children_of([*range(10)] * 10, selection=selection, **NO_MUTATION)
    assert set(children.flat) == {0, 1}


def test_crossover_mixes_the_parents_genes_and_adds_none():
    children = children_of([*range(0, 10, 2)] * 20, **NO_MUTATION)
    assert np.mean(np.ptp(children, axis=1) > 0) > 0.25
    assert not (children % 2).any()


def test_mutation_brings_a_few_genes_that_no_parent_has():
    children = children_of([5] * 100, **NO_CROSSOVER)
    assert 0.005 < np.mean(children != 5) < 0.3


@pytest.mark.parametrize("elite", [0, 1, 3])
def test_the_elite_and_no_other_parent_survives(elite):
    parents = [level(digit) for digit in range(8)]
    engine = stepped(started(Digits(), "ga", parents, elitism=elite, **SCRAMBLING))
    assert [plan[0] for plan in parents if holds(members(engine), plan)] == [*range(elite)]
    assert len(members(engine)) == 8


@pytest.mark.parametrize("algorithm", ["ga", "clone-recruit", "nsga2"])
def test_no_plan_is_evaluated_before_its_repair(algorithm):
    class Repaired(Digits):
        def repair(self, population, rng):
            population[:, 0] = 7
            return population

    problem = Repaired()
    stepped(started(problem, algorithm, population=8, **SCRAMBLING), 20)
    assert set(np.vstack(problem.batches)[:, 0]) == {7}
