"""Problems that show what an engine asks of them. A good answer alone would not."""

import math

import numpy as np

from genetic import Objective, Problem, Solver
from genetic.engines.registry import make_engine
from genetic.search.search import Search
from genetic.search.stopping import StoppingRule
from operators import IntegerVector

GENES = 20
NO_CROSSOVER = {"crossover": {"name": "uniform", "rate": 0}}
NO_MUTATION = {"mutation": {"name": "reset", "rate": 0}}
SCRAMBLING = {"mutation": {"name": "reset", "rate": 1}}


class Digits(Problem):
    """The smaller the digits the better. It keeps every batch of plans that it is asked about."""

    genome = IntegerVector(0, 9, GENES)
    objectives = (Objective("total"),)
    compiled = True  # So that no cache hides a repeat.

    def setup(self):
        self.batches = []

    def evaluate(self, population):
        self.batches.append(population.copy())
        return {
            "total": population.sum(axis=1),
            "first": population[:, 0],
            "rest": population[:, 1:].sum(axis=1),
        }


class Searched(Digits):
    """Its local search keeps each start and task, and answers with the `gifts` while they last."""

    def setup(self):
        super().setup()
        self.searches, self.gifts = [], []

    def improve(self, genes, task):
        self.searches.append((genes, task))
        return self.gifts.pop(0) if self.gifts else genes


def level(digit):
    """A plan whose every gene tells where it came from."""
    return np.full(GENES, digit)


def started(problem, algorithm, plans=(), **settings):
    """An engine with its first population, which is `plans` if any are given."""
    given = {"start": [problem.decode(plan) for plan in plans], "population": len(plans) or None}
    solver = Solver.parse(given | {"algorithm": algorithm} | settings)
    engine = make_engine(Search(problem, solver, StoppingRule(math.inf, None, None)))
    engine.start()
    problem.batches.clear()
    return engine


def stepped(engine, generations=1):
    for _ in range(generations):
        engine.search.stopping.generations += 1
        engine.step()
    return engine


def members(engine):
    if engine.name == "nsga2":
        return engine.algorithm.pop.get("X")
    return np.array([member.row for member in engine.population])


def holds(plans, plan):
    return (plans == plan).all(axis=1).any()


class Tied(Searched):
    objectives = (Objective("first"), Objective("rest"), Objective("total", maximise=True))
    keeps_ceilings = True
