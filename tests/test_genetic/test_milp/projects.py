"""A small problem with a linear model, and its answer by brute force."""

import numpy as np

from genetic import Constraint, LinearModel, Objective, Problem, solve
from operators import BitVector

MILP = {"algorithm": "milp", "time_limit": 120}


class Projects(Problem):
    """Choose projects within a budget. The best worth is often reached in several ways."""

    objectives = (Objective("worth", maximise=True), Objective("cost"))

    def __init__(self, worth, cost, budget):
        self.figures, self.budget = {"worth": np.array(worth), "cost": np.array(cost)}, budget
        self.genome = BitVector(len(cost))
        self.constraints = [Constraint("budget", "cost", at_most=budget)]
        super().__init__()

    def evaluate(self, population):
        return {name: population @ values for name, values in self.figures.items()}

    def linear_model(self, objective):
        return LinearModel(
            cost=self.figures[objective],
            matrix=[self.figures["cost"]],
            at_least=-np.inf,
            at_most=self.budget,
            low=0,
            high=1,
            whole=True,
            genes=np.round,
        )


def projects(seed, kind=Projects, worth_unit=1.0, money=1.0):
    rng = np.random.default_rng(seed)
    worth, cost = rng.integers(1, 5, 12), rng.integers(10, 40, 12)
    return kind(worth * worth_unit, cost * money, 110 * money)


def exact(problem):
    return solve(problem, {"algorithm": "exhaustive"})
