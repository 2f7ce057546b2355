"""The `standby-testing` problem."""

import math
from collections.abc import Sequence
from typing import Literal

import numpy as np

from genetic import (
    AnyChart,
    Constraint,
    Floats,
    Metrics,
    Objective,
    Parameters,
    Plot,
    Probability,
    Series,
)
from operators import Genes
from problems.common.policies import Count, PolicyProblem, Range, WholeRange
from problems.fields import Amount, Positive

_PARTS = ("failure_on_demand", "repair", "testing", "maintenance", "renewal")


class Efficacy(Parameters):
    """The share of wear that each maintenance removes, as the crew learns."""

    learning: Literal["constant", "power", "exponential"] = "constant"
    """How it moves from `first` towards `target`."""
    first: Probability
    """The efficacy of the first maintenance."""
    target: Probability = 1
    """The efficacy that learning tends to."""
    rate: Amount = 0
    """The speed of learning."""

    def of(self, number: int) -> float:
        """The efficacy of a maintenance, counted from 1."""
        practice = {
            "constant": 0.0,
            "power": math.lgamma(number + 1),
            "exponential": number * (number + 1) / 2 - 1,
        }
        return self.target - (self.target - self.first) * math.exp(
            -self.rate * practice[self.learning]
        )


class Downtime(Parameters):
    """How long each kind of work takes the component out of service."""

    test: Amount = 0
    """A test."""
    maintenance: Amount = 0
    """A maintenance."""
    repair: Amount = 0
    """The repair of a failure that a test finds."""
    renewal: Amount = 0
    """The renewal at the end of its life."""


class StandbyTestingParameters(Parameters):
    """A component that is idle until demanded, and that testing wears."""

    life: Positive
    """The time until it is renewed."""
    initial_pfd: Probability
    """Its probability of failure on demand when new."""
    wear_per_test: Amount
    """What each test adds to that, as a share of it."""
    test_efficiency: Probability = 1
    """The share of failures that a test finds."""
    age_model: Literal["PAS", "PAR"] = "PAS"
    """A maintenance acts on all wear (PAS), or only on the wear since the last one (PAR)."""
    wear_formula: Literal["recursive", "latest-efficacy"] = "recursive"
    """`latest-efficacy` is the published formula, which is optimistic."""
    efficacy: Efficacy
    """How well maintenance works."""
    downtime: Downtime
    """How long work takes."""
    test_interval: Range
    """The times between tests to search."""
    maintenances: WholeRange
    """The numbers of maintenances to search."""
    min_availability: Probability | None = None
    """By default, no limit."""


class _Policy(Parameters):
    test_interval: Positive
    maintenances: Count


def wear_left(parameters: StandbyTestingParameters) -> Floats:
    """The wear after 0, 1, 2, ... maintenances, in units of what builds up between two."""
    wear = [0.0]
    for number in range(1, parameters.maintenances.max + 1):
        efficacy = parameters.efficacy.of(number)
        kept = 1 - efficacy
        if parameters.wear_formula == "recursive":
            wear.append(kept * (wear[-1] + 1) if parameters.age_model == "PAS" else wear[-1] + kept)
        elif parameters.age_model == "PAS" and 0 < kept < 1:
            wear.append(kept / efficacy * -math.expm1(number * math.log1p(-efficacy)))
        else:
            wear.append(number * kept)
    return np.array(wear)


class StandbyTesting(PolicyProblem[StandbyTestingParameters]):
    """How often to test, and how many maintenances to spread over the component's life."""

    kind = "standby-testing"
    objectives = (Objective("unavailability"),)
    policy = _Policy
    least = {"maintenances": 0}
    plan_seconds = 3e-5

    def setup(self) -> None:
        super().setup()
        self.wear = wear_left(self.parameters)
        self._wear_sums = self.wear.cumsum()
        if (limit := self.parameters.min_availability) is not None:
            self.constraints = [Constraint("min_availability", "availability", at_least=limit)]

    def _failure_probability(self, interval: float, maintenances: int, wear: Floats) -> Floats:
        unit = self.parameters
        tests_between = unit.life / (maintenances + 1) / interval
        return unit.initial_pfd * (1 + unit.wear_per_test * tests_between * wear)

    def evaluate_one(self, genes: Genes) -> Metrics:
        unit, downtime = self.parameters, self.parameters.downtime
        interval, maintenances = self.decode(genes).values()
        mean_wear = 1 / 2 + self._wear_sums[maintenances] / (maintenances + 1)
        failure = self._failure_probability(interval, maintenances, mean_wear)
        parts = (
            failure,
            downtime.repair * unit.test_efficiency * failure / interval,
            downtime.test / interval,
            downtime.maintenance * (maintenances + 1) / unit.life,
            downtime.renewal / unit.life,
        )
        total = sum(parts)
        return {
            "unavailability": total,
            "availability": 1 - total,
            **dict(zip(_PARTS, parts, strict=True)),
        }

    def details(self, genes: Genes) -> Metrics:
        """The failure probability at the start and the end of each stretch between maintenances."""
        interval, maintenances = self.decode(genes).values()
        stretch, ends = np.divmod(np.arange(2 * maintenances + 2), 2)
        return {
            "times": (stretch + ends) * self.parameters.life / (maintenances + 1),
            "failure_probability": self._failure_probability(
                interval, maintenances, self.wear[stretch] + ends
            ),
        }

    def warnings(self, genes: Genes) -> Sequence[str]:
        found = []
        for warning in super().warnings(genes):
            if "test_interval" in warning:
                warning += " (in this model, testing less always lowers unavailability)"
            found.append(warning)
        if self.evaluate_one(genes)["unavailability"] > 1:
            found.append("unavailability is above 1: the model holds only while it is small")
        elif self.details(genes)["failure_probability"].max() > 1:
            found.append("the failure probability passes 1: the model holds only while it is small")
        return found

    def charts(self, genes: Genes, metrics: Metrics) -> Sequence[AnyChart]:
        over_time = Series(x=metrics["times"], y=metrics["failure_probability"])
        parts = Series(
            x=[name.replace("_", " ") for name in _PARTS],
            y=[metrics[name] for name in _PARTS],
            style="bars",
        )
        return [
            Plot(
                title="Failure probability",
                x_label="time",
                y_label="chance of failure on demand",
                series=[over_time],
            ),
            Plot(title="Contributions", y_label="unavailability", series=[parts]),
            *self.response_charts(genes),
        ]
