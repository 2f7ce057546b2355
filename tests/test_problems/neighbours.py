"""Checking an optimum against the policies around it."""

import itertools

from genetic import InputError, evaluate


def assert_neighbours_are_no_better(problem, result, steps):
    ((name, best),) = result.objectives.items()
    tried = 0
    for changes in itertools.product(*steps):
        neighbour = {
            key: v + d for (key, v), d in zip(result.solution.items(), changes, strict=True)
        }
        try:
            assert evaluate(problem, neighbour).objectives[name] >= best * (1 - 1e-9)
            tried += 1
        except InputError:
            continue
    assert tried > 2
