"""The `standby-testing` problem."""

from collections.abc import Sequence

import numpy as np

from genetic import (
    AnyChart,
    Constraint,
    Metrics,
    Objective,
)
from operators import Genes
from problems.common.doubts import about_limit
from problems.common.policies import PolicyProblem
from problems.standby_testing.charts import failure_chart, parts_chart
from problems.standby_testing.model import failure_probability, unavailability, wear_left
from problems.standby_testing.parameters import Policy, StandbyTestingParameters


class StandbyTesting(PolicyProblem[StandbyTestingParameters]):
    """How often to test, and how many maintenances to spread over the component's life."""

    kind = "standby-testing"
    objectives = (Objective("unavailability"),)
    policy = Policy
    metric_measures = dict.fromkeys(["test_interval", "times", "time"], "time")
    least = {"maintenances": 0}
    plan_seconds = 3e-5
    """A rough time for a few formulas in Python. The wear is tabulated beforehand."""

    def setup(self) -> None:
        super().setup()
        self.wear = wear_left(self.parameters)
        self._wear_sums = self.wear.cumsum()
        if (limit := self.parameters.min_availability) is not None:
            self.constraints = [Constraint("min_availability", "availability", at_least=limit)]

    def evaluate_one(self, genes: Genes) -> Metrics:
        interval, maintenances = self.decode(genes).values()
        parts = unavailability(
            self.parameters, interval, maintenances, self._wear_sums[maintenances]
        )
        total = sum(parts.values())
        return {"unavailability": total, "availability": 1 - total, **parts}

    def details(self, genes: Genes) -> Metrics:
        """The failure probability at the start and the end of each stretch between maintenances."""
        interval, maintenances = self.decode(genes).values()
        # Each stretch comes twice: `ends` is 0 at its start, and 1 at its end.
        stretch, ends = np.divmod(np.arange(2 * maintenances + 2), 2)
        return {
            "times": (stretch + ends) * self.parameters.life / (maintenances + 1),
            "failure_probability": failure_probability(
                self.parameters, interval, maintenances, self.wear[stretch] + ends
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

    def input_doubts(self) -> Sequence[str]:
        given = self.parameters
        return [
            *about_limit("life", given.life, given.test_interval.min, "test_interval"),
            *about_limit(
                "the longest test_interval",
                given.test_interval.max,
                given.downtime.test,
                "test's downtime",
            ),
        ]

    def charts(self, genes: Genes, metrics: Metrics) -> Sequence[AnyChart]:
        return [failure_chart(metrics), parts_chart(metrics), *self.response_charts(genes)]
