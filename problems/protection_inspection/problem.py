"""The `protection-inspection` problem."""

from collections.abc import Sequence

from genetic import AnyChart, Metrics, Objective
from operators import Genes
from problems.common.doubts import about_lives
from problems.common.policies import PolicyProblem
from problems.lifetimes.time_failed import failed_in_intervals
from problems.protection_inspection.model import evaluate_policy
from problems.protection_inspection.parameters import (
    Policy,
    ProtectionInspectionParameters,
)

_SECONDS_A_PLAN, _SECONDS_AN_INTERVAL = 1e-4, 3e-6
"""A rough time for an evaluation: a fixed part in Python, and an integral over each interval."""


class ProtectionInspection(PolicyProblem[ProtectionInspectionParameters]):
    """How often to inspect, and after how many inspections to restore."""

    kind = "protection-inspection"
    policy = Policy
    metric_measures = {"cost_rate": "money/time", "interval": "time"}
    least = {"inspections": 1}

    def setup(self) -> None:
        super().setup()
        self.objectives = [Objective(name) for name in ("cost_rate", *self.parameters.criticality)]
        self.plan_seconds = _SECONDS_A_PLAN + _SECONDS_AN_INTERVAL * self.parameters.inspections.max

    def prepare(self) -> None:
        failed_in_intervals(self.parameters.lifetime, 1.0, 1)

    def evaluate_one(self, genes: Genes) -> Metrics:
        return evaluate_policy(self.parameters, *self.decode(genes).values())

    def input_doubts(self) -> Sequence[str]:
        given = self.parameters
        short, long = given.interval.min, given.interval.max * given.inspections.max
        return list(about_lives({"the system": given.lifetime}, short, long, "interval"))

    def charts(self, genes: Genes, metrics: Metrics) -> Sequence[AnyChart]:
        return self.response_charts(genes)
