"""The GA with a local search on every child."""

import numpy as np

from tests.test_genetic.test_engines.watched import (
    SCRAMBLING,
    Searched,
    Tied,
    holds,
    level,
    members,
    started,
    stepped,
)


def founded(problem):
    """A memetic engine whose next generation is its first of children."""
    plans = [level(digit) for digit in (3, 4, 5, 6)]
    engine = started(problem, "memetic", plans, local_search=50, **SCRAMBLING)
    while engine.founders < len(plans):
        stepped(engine)
    return engine


def test_founders_are_searched_without_donors_and_give_way_to_what_is_found():
    problem = Searched()
    problem.gifts = [level(3), level(0), level(1), level(2), level(9)]
    assert sorted(members(founded(problem))[:, 0]) == [0, 1, 2, 6]
    assert all(task.donors is None for _, task in problem.searches)


def test_every_child_is_searched_with_the_population_as_donors():
    engine = founded(problem := Searched())
    parents, problem.searches, problem.batches = members(engine), [], []
    stepped(engine)
    assert np.array_equal([start for start, _ in problem.searches], problem.batches[0])
    for _, task in problem.searches:
        assert (task.weights, task.evaluations) == ({"total": 1}, 49)  # One more scores its answer.
        assert np.array_equal(task.donors, parents)


def test_the_best_of_parents_and_searched_children_survive_and_no_twins():
    engine = founded(problem := Searched())
    problem.gifts = [level(1), level(1), level(3), level(9)]
    assert np.array_equal(members(stepped(engine)), [level(digit) for digit in (1, 3, 4, 5)])


def test_memetic_breeds_on_from_a_better_tie():
    better = np.append(3, level(0)[1:])

    class Rewarding(Tied):
        def improve(self, genes, task):
            return better if task.ceilings else genes

    assert holds(members(founded(Rewarding())), better)
