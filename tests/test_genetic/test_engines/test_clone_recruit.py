"""The published GA's clones and recruits."""

import numpy as np

from genetic import Constraint
from tests.test_genetic.test_engines.watched import Digits, holds, members, started, stepped


def test_the_published_generation_is_the_best_parent_children_and_clones_and_a_recruit():
    problem = Digits()
    engine = started(problem, "clone-recruit")
    parents = members(engine)
    survivors = members(stepped(engine))
    children, clones, recruits = np.split(np.vstack(problem.batches), [8, 16])

    assert (np.sort(children, axis=0) == np.sort(parents, axis=0)).all()  # Each parent breeds once.
    assert not any(holds(parents, child) for child in children)
    assert (clones != children).sum(axis=1).tolist() == [1] * 8
    assert len(recruits) == 1
    places = (parents, 1), (children, 3), (clones, 3), (recruits, 1)
    expected = [total for plans, count in places for total in sorted(plans.sum(axis=1))[:count]]
    assert sorted(survivors.sum(axis=1)) == sorted(expected)


def test_recruits_take_the_places_of_infeasible_children_and_clones():
    class Rare(Digits):
        """One plan in ten is feasible, however it was bred."""

        constraints = (Constraint("round", "remainder", at_most=0),)

        def evaluate(self, population):
            return super().evaluate(population) | {"remainder": population.sum(axis=1) % 10}

    engine = started(Rare(), "clone-recruit")
    for _ in range(5):
        assert (members(stepped(engine)).sum(axis=1) % 10).tolist() == [0] * 8


def test_recruits_are_repaired_where_no_random_plan_is_feasible():
    class Narrow(Digits):
        constraints = (Constraint("small", "total", at_most=40),)

    engine = started(Narrow(), "clone-recruit", recruitment={"tries": 2})
    assert (members(engine).sum(axis=1) <= 40).tolist() == [True] * 8
