"""A quick plug-in, and studies of it."""

from experiments import Experiment
from genetic import Constraint, Objective, Parameters, Problem, Solver
from operators import IntegerVector

MODEL = """
import os, time
from genetic import Objective, Parameters, Problem
from operators import IntegerVector

class Settings(Parameters):
    pause: float = 0
    centre: int = 3

class Bowl(Problem[Settings]):
    genome = IntegerVector(0, 9, 12)
    objectives = [Objective("depth")]

    def evaluate_one(self, genes):
        time.sleep(self.parameters.pause)
        return {"depth": float(abs(genes - self.parameters.centre).sum())}

from operators import Mutation

class Fault(Mutation):
    fatal: bool = False

    def mutate(self, row, genome, rng):
        return os._exit(1) if self.fatal else 1 / 0
"""
STUDY = """
[problem]
kind = "model.py:Bowl"
[solver]
algorithm = "ga"
max_evaluations = 400
[compare]
seeds = 5
variants = [{ name = "small", population = 10 }, { name = "large", population = 300 }]
"""


def values(document):
    return [
        [run["objectives"].get("depth") for run in each["runs"]] for each in document["variants"]
    ]


class Prices(Parameters):
    unit: float = 1
    centre: float = 3
    most: float = 1000
    idle: float = 0


class Bowl(Problem[Prices]):
    objectives = (Objective("depth"), Objective("size"))
    genome = IntegerVector(0, 9, 12)

    def setup(self):
        self.constraints = [Constraint("room", "size", at_most=self.parameters.most)]

    def evaluate_one(self, genes):
        given = self.parameters
        return {"depth": given.unit * abs(genes - given.centre).sum(), "size": genes.sum()}


def bowl(objectives=(), **prices):
    solver = Solver(algorithm="nsga2" if objectives else "ga", population=6, max_evaluations=60)
    return Experiment(Bowl(prices, objectives), solver)
