"""The `protection-inspection` problem."""

from collections.abc import Sequence
from typing import Literal, Self

from pydantic import Field, model_validator

from genetic import AnyChart, InputError, Metrics, Objective, Parameters
from operators import Genes
from problems.common.policies import PolicyProblem, Range, WholeRange
from problems.fields import Amount, Name, Positive, Work
from problems.lifetimes import Lifetime
from problems.lifetimes.time_failed import failed_in_intervals

_METRICS = ("cost_rate", "failure_chance", "failed_share")
MOST_INSPECTIONS = 10_000


class ProtectionInspectionParameters(Parameters):
    """A system that is needed only on demand."""

    lifetime: Lifetime
    """The time to a hidden failure."""
    demand_rate: Amount
    """Demands in each unit of time."""
    inspection: Work
    """An inspection."""
    repair: Work
    """The minimal repair of a failure that an inspection finds."""
    downtime_cost: Amount = 0
    """The cost of each unit of time that work takes."""
    restoration_cost: Amount = 0
    """The cost of making the system new."""
    accident_cost: Amount = 0
    """The cost of a demand that finds the system failed."""
    criticality: dict[Name, Amount] = Field({}, max_length=20)
    """How grave an accident is, in any respects that you name. Each is an objective."""
    criticality_per: Literal["interval", "time"] = "interval"
    """Whether those objectives count an inspection interval, as published, or a unit of time."""
    inspections: WholeRange
    """The numbers of inspections between restorations to search."""
    interval: Range
    """The times between inspections to search."""

    @model_validator(mode="after")
    def _is_workable(self) -> Self:
        if not 1 <= self.inspections.min <= self.inspections.max <= MOST_INSPECTIONS:
            raise InputError(f"should be from 1 to {MOST_INSPECTIONS:,}", "inspections")
        for name in self.criticality.keys() & _METRICS:
            raise InputError("is the name of another metric", "criticality", name)
        return self


class _Policy(Parameters):
    inspections: int = Field(ge=1, le=MOST_INSPECTIONS)
    interval: Positive


class ProtectionInspection(PolicyProblem[ProtectionInspectionParameters]):
    """How often to inspect, and after how many inspections to restore."""

    kind = "protection-inspection"
    policy = _Policy
    least = {"inspections": 1}

    def setup(self) -> None:
        super().setup()
        self.objectives = [Objective(name) for name in ("cost_rate", *self.parameters.criticality)]
        self.plan_seconds = 1e-4 + 3e-6 * self.parameters.inspections.max

    def prepare(self) -> None:
        failed_in_intervals(self.parameters.lifetime, 1.0, 1)

    def evaluate_one(self, genes: Genes) -> Metrics:
        system = self.parameters
        count, interval = self.decode(genes).values()
        failure_chance, failed_share = failed_in_intervals(system.lifetime, interval, count)

        def price(work: Work) -> float:
            return work.cost + system.downtime_cost * work.duration

        accidents = system.demand_rate * failed_share
        cost_rate = (
            (price(system.inspection) + price(system.repair) * failure_chance) / interval
            + system.accident_cost * accidents
            + system.restoration_cost / (count * interval)
        )
        exposure = accidents * (interval if system.criticality_per == "interval" else 1)
        risks = {name: gravity * exposure for name, gravity in system.criticality.items()}
        return dict(zip(_METRICS, (cost_rate, failure_chance, failed_share), strict=True)) | risks

    def charts(self, genes: Genes, metrics: Metrics) -> Sequence[AnyChart]:
        return self.response_charts(genes)
