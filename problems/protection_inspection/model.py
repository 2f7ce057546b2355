"""The model's rules: what a policy costs, and what it risks."""

from genetic import Metrics
from problems.fields import Work
from problems.lifetimes.time_failed import failed_in_intervals
from problems.protection_inspection.parameters import METRICS, ProtectionInspectionParameters


def evaluate_policy(system: ProtectionInspectionParameters, count: int, interval: float) -> Metrics:
    """The figures of restoring after `count` inspections, each so long after the last.

    On the model's page, `count` is K, `interval` T, `failure_chance` F and `failed_share` D.
    """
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
    return dict(zip(METRICS, (cost_rate, failure_chance, failed_share), strict=True)) | risks
