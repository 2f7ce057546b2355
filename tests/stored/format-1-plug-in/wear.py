from genetic import Objective, Problem
from operators import IntegerVector


class Wear(Problem):
    genome = IntegerVector(0, 50, 6)
    objectives = (Objective("cost"),)

    def evaluate_one(self, genes):
        return {"cost": abs(genes - 20).sum()}
