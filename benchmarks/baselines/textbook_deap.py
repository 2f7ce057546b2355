"""The GA of DEAP's tutorials: lists, `eaSimple`, two-point crossover, tournaments of three.

It has the same sparse start as pymoo's.
"""

import random
from contextlib import suppress
from typing import Any

import numpy as np
from deap import algorithms, base, tools

from benchmarks.baselines.starts import RESETS, sparse_plans
from benchmarks.harness import Trace
from genetic import Problem
from genetic.evaluation.evaluator import Evaluator
from operators.individual import Fitness


class Plan(list[Any]):
    """An individual as `creator` would make it."""

    def __init__(self, genes: Any = ()) -> None:
        super().__init__(genes)
        self.fitness = Fitness()


def deap_ga(problem: Problem[Any], seconds: float, seed: int) -> Trace:
    """Plans are ranked by violation and then cost, as in EvoMaint."""
    random.seed(seed)
    genome: Any = problem.genome
    evaluator, trace = Evaluator(problem), Trace()

    def evaluate(plan: Plan) -> tuple[float, float]:
        trace.note(scores := evaluator(np.array([plan])))
        if trace.seconds > seconds:
            raise TimeoutError
        return scores.violations[0], scores.costs[0, 0]

    toolbox = base.Toolbox()
    toolbox.register("evaluate", evaluate)
    toolbox.register("select", tools.selTournament, tournsize=3)
    toolbox.register("mate", tools.cxTwoPoint)
    bounds = {"low": genome.low.tolist(), "up": genome.high.tolist()}
    toolbox.register("mutate", tools.mutUniformInt, **bounds, indpb=RESETS / genome.size)
    population = [
        Plan(row) for row in sparse_plans(genome, 100, np.random.default_rng(seed)).tolist()
    ]
    with suppress(TimeoutError):
        algorithms.eaSimple(population, toolbox, cxpb=0.8, mutpb=0.5, ngen=10**9, verbose=False)
    return trace
