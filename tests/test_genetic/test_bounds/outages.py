"""A plug-in with a decomposition: each unit has an outage in one week, within the weeks' hours."""

import numpy as np

from genetic import Constraint, Decomposition, Objective, Offer, Problem
from operators import IntegerVector


class Units(Decomposition):
    """It cannot list its plans."""

    def __init__(self, problem):
        self.problem, self.ties = problem, problem.constraints
        self.parts = [[unit] for unit in range(problem.genome.size)]

    def share(self, part, plans):
        return self.problem.outage(part, plans[:, 0])

    def priced(self, part, pricing):
        shares = self.problem.outage(part, np.arange(self.problem.weeks))
        return pricing.prices["value"] * shares["value"] + shares["hours"] @ pricing.prices["hours"]

    def best(self, part, pricing):
        return Offer([[self.priced(part, pricing).argmin()]])


class ListedUnits(Units):
    def below(self, part, pricing):
        yield np.argwhere(self.priced(part, pricing) < pricing.ceiling)


class Outages(Problem):
    def __init__(self, seed=0, units=7, weeks=4, room=1.2, maximise=False, parts=ListedUnits):
        rng, self.weeks, self.parts = np.random.default_rng(seed), weeks, parts
        unit = 10.0 ** rng.integers(-6, 9)
        self.values = unit * rng.uniform(-20, 90, (units, weeks))
        self.hours = rng.integers(20, 60, units)
        mean = self.hours.sum() / weeks
        self.genome = IntegerVector(0, weeks - 1, size=units)
        self.objectives = [Objective("value", maximise=maximise)]
        self.constraints = [Constraint("crew", "hours", at_least=mean / 2, at_most=room * mean)]
        super().__init__()

    def outage(self, unit, weeks):
        hours = self.hours[unit] * np.eye(self.weeks)[weeks]
        return {"value": self.values[unit, weeks], "hours": hours}

    def evaluate(self, population):
        shares = [self.outage(unit, weeks) for unit, weeks in enumerate(population.T)]
        return {name: sum(share[name] for share in shares) for name in ("value", "hours")}

    def decomposition(self, objective):
        return self.parts(self)
