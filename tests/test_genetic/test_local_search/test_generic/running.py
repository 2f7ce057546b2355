"""One generic search, outside any run."""

import pickle

import numpy as np

from genetic import SearchTask
from genetic.evaluation.evaluator import Evaluator
from genetic.local_search.generic.trials import Memory
from genetic.local_search.improve import improve


def searched(problem, method, evaluations, start=None, seed=0, pausing=False):
    """The best plan's scores, and the evaluations made. It may be paused and pickled at every step."""
    rng, goal = np.random.default_rng(seed), problem.chosen_objectives[0]
    rows = problem.genome.sample(1, rng) if start is None else problem.genome.pack(start)
    task = SearchTask({goal.name: goal.sign}, evaluations, 1.0, rng)
    task.memory, task.pause_after = Memory(method), 0 if pausing else np.inf
    evaluator = Evaluator(problem)
    while (found := improve(evaluator, evaluator(rows), task)).paused:
        task = pickle.loads(pickle.dumps(found.paused))
    return evaluator(found.row[None]), found.evaluations
