"""Age replacement: renew a part at failure or at a set age, whichever comes first."""

from genetic import Metrics, Objective, Parameters, Problem
from operators import Composite, Genes, Real
from problems.lifetimes import Lifetime


class Settings(Parameters):
    lifetime: Lifetime
    """The time to failure."""
    preventive_cost: float
    """The cost of a planned replacement."""
    failure_cost: float
    """The cost of a replacement after a failure."""
    oldest: float = 3000
    """The greatest age to try."""


class AgeReplacement(Problem[Settings]):
    objectives = (Objective("cost_rate"), Objective("failure_rate"))

    def setup(self) -> None:
        self.genome = Composite(age=Real(1, self.parameters.oldest))

    def evaluate_one(self, genes: Genes) -> Metrics:
        given, age = self.parameters, genes["age"]
        failed = given.lifetime.cdf(age)
        cycle = given.lifetime.restricted_mean(age)
        cost = given.failure_cost * failed + given.preventive_cost * (1 - failed)
        return {"cost_rate": cost / cycle, "failure_rate": failed / cycle}
