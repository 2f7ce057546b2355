"""Small problems with known answers."""

from collections import Counter

import numpy as np

from benchmarks.instances import example
from genetic import Constraint, Objective, Problem
from operators import BitVector, Composite, Integer, IntegerVector, Permutation, RealVector


class Knapsack(Problem):
    """Best at 29, with the items worth 10, 7 and 12."""

    genome = BitVector(8)
    objectives = (Objective("worth", maximise=True), Objective("weight"))
    constraints = (Constraint("capacity", "weight", at_most=12),)

    def evaluate(self, population):
        return {
            "worth": population @ [10, 7, 12, 3, 8, 2, 9, 1],
            "weight": population @ [4, 3, 5, 4, 6, 3, 7, 2],
        }


class Mixed(Problem):
    """Best at 0, with one genome of each kind."""

    genome = Composite(order=Permutation(6), levels=IntegerVector(0, 5, 4), x=RealVector(-2, 2, 2))
    objectives = (Objective("error"), Objective("size"))

    def evaluate_one(self, genes):
        misplaced = np.abs(genes["order"] - np.arange(6)).sum()
        error = misplaced + np.abs(genes["levels"] - 3).sum() + ((genes["x"] - 1) ** 2).sum()
        return {"error": error, "size": genes["levels"].sum() + (genes["x"] ** 2).sum()}


class Counting(Mixed):
    """Remembers every error that it gave."""

    def setup(self):
        self.seen = []

    def evaluate_one(self, genes):
        metrics = super().evaluate_one(genes)
        self.seen.append(metrics["error"])
        return metrics


class Lottery(Problem):
    """Every plan has a mean of `slope` times its distance from 17, and luck of its own."""

    genome = Integer(0, 59)
    objectives = (Objective("loss"),)
    replications = 2000
    slope = 0.0

    def setup(self):
        self.histories = Counter()

    def simulate(self, genes, histories, rng):
        self.histories[genes] += histories
        luck = rng.standard_normal((histories, 60))[:, genes]
        return {"loss": self.slope * abs(genes - 17) + luck, "accident": luck > 3.2 - genes / 10}


def outcome(result):
    history = [(point.evaluations, point.value) for point in result.history]
    return result.solution, result.front, result.evaluations, result.generations, history


CASES = {
    "ga": (Mixed, {"algorithm": "ga", "max_evaluations": 1500}),
    "clone-recruit": (Knapsack, {"algorithm": "clone-recruit", "max_evaluations": 400}),
    "memetic": (
        lambda: example("selective-14"),
        {"max_evaluations": 250_000, "local_search": 8000},
    ),
    "generic search": (Mixed, {"max_evaluations": 1500}),
    "nsga2": (lambda: Mixed(objectives=["error", "size"]), {"max_evaluations": 1500}),
    "nsga2 with search": (
        lambda: example("fleet-5", objectives=["spend", "risk"]),
        {"max_evaluations": 400_000},
    ),
    "noisy": (Lottery, {"algorithm": "ga", "population": 10, "max_evaluations": 200}),
    "exhaustive": (lambda: example("wind-gearbox", max_visits=130), {"algorithm": "exhaustive"}),
}
