"""Plain compiled annealing: one walk that cools over the whole time.

It has the problem's own moves, prices and incremental evaluation. So all that it lacks, beside
EvoMaint, is the population.
"""

from time import perf_counter
from typing import Any

import numpy as np

from benchmarks.harness import Trace
from genetic import Problem, SearchTask
from genetic.evaluation.evaluator import Evaluator


def annealer(problem: Problem[Any], seconds: float, seed: int) -> Trace:
    """It starts from a random plan, and gives only its final one."""
    rng, genome = np.random.default_rng(seed), problem.genome
    start = genome.pack(problem.repair(genome.unpack(genome.sample(1, rng)), rng))[0]
    objective = problem.chosen_objectives[0]
    pilot, began = (
        SearchTask({objective.name: objective.sign}, 20 * genome.size, 1.0, rng),
        perf_counter(),
    )
    problem.improve(genome.unpack(start), pilot)  # It only learns the speed, and is not charged.
    speed, trace = pilot.used / (perf_counter() - began), Trace()
    task = SearchTask(
        {objective.name: objective.sign}, int(speed * seconds * 1.3), 1.0, rng, seconds=seconds
    )
    trace.note(Evaluator(problem)(genome.pack(problem.improve(genome.unpack(start), task))))
    trace.evaluations = task.used
    return trace
