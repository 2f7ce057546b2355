"""Problem kinds by name: the built-in ones, and those of installed packages."""

from importlib.metadata import EntryPoint, entry_points
from typing import Any

from genetic import InputError, Problem, unknown_name

_GROUP = "evomaint.problems"
BUILT_IN = {
    "selective-maintenance": "problems.selective_maintenance:SelectiveMaintenance",
    "selective-break": "problems.selective_break:SelectiveBreak",
    "selective-lifecycle": "problems.selective_lifecycle:SelectiveLifecycle",
    "job-inspection": "problems.job_inspection:JobInspection",
    "opportunistic-inspection": "problems.opportunistic_inspection:OpportunisticInspection",
    "standby-testing": "problems.standby_testing:StandbyTesting",
    "protection-inspection": "problems.protection_inspection:ProtectionInspection",
    "fleet-renewal": "problems.fleet_renewal:FleetRenewal",
    "replacement-policy": "problems.replacement_policy:ReplacementPolicy",
}


def kinds() -> dict[str, str]:
    """Every kind's name, with the class behind it as ``module:Class``."""
    return {point.name: point.value for point in entry_points(group=_GROUP)} | BUILT_IN


def problem_class(kind: str) -> type[Problem[Any]]:
    """The class of a kind. Only that kind's module is imported."""
    target = BUILT_IN.get(kind) or kinds().get(kind)
    if target is None:
        raise InputError(unknown_name("kind", kind, kinds()))
    found: type[Problem[Any]] = EntryPoint(kind, target, _GROUP).load()
    return found
