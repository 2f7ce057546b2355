"""The limits on a plan, other than its rules, and the targets that no plan can meet."""

from collections.abc import Iterator
from dataclasses import replace

import numpy as np

from genetic import Constraint, target_slack
from problems.common.limits import chance_text, reliability_target, upper_limit
from problems.common.periods import Periods
from problems.selective_maintenance.model import Model
from problems.selective_maintenance.parameters import SelectiveMaintenanceParameters
from problems.selective_maintenance.stops import Stops
from problems.structures import Structure


def limits_of(
    given: SelectiveMaintenanceParameters,
    model: Model,
    stops: Stops,
    missions: Periods,
    breaks: Periods,
) -> Iterator[Constraint]:
    """On reliability, time, money and changes."""
    real, periods = slice(model.opens, None), replace(missions, word="period").labels()
    times, prices = np.append(model.duration, stops.duration), np.append(model.prices(), stops.cost)
    spent = "cumulative_spending" if model.carry_over else "spending"
    yield reliability_target(model.min_reliability[real], missions.labels())
    yield upper_limit("break_limit", "break_length", model.break_limit, times, breaks.labels())
    yield upper_limit("budget", spent, model.spending_limits()[real], prices, periods)
    if np.isfinite(most := model.opening_budget):
        yield upper_limit("opening.budget", "opening_spending", most, prices, [breaks.label(0)])
    if given.max_changes is not None:
        yield Constraint("max_changes", "changes", at_most=given.max_changes, scale=1, tolerance=0)


def out_of_reach(
    given: SelectiveMaintenanceParameters, model: Model, structure: Structure, missions: Periods
) -> Iterator[str]:
    """Missions whose target is out of reach even for new components.

    A component that may not wear out could be better old than new, so it counts as sure to survive.
    With no opening break, every component meets the first mission as it stands.
    """
    wear, targets = model.wear[model.opens :], model.min_reliability[model.opens :]
    lives = [component.life for component in given.components]
    best = np.array([life.survival(wear) if life.wears_out else wear**0 for life in lives])
    if not model.opens:
        best[:, 0] = [
            each.working * np.exp(-each.life.hazard_growth(each.age, wear[0]))
            for each in given.components
        ]
    reachable = structure.reliability(best.T)
    for n in np.flatnonzero(reachable + target_slack(targets) < targets).tolist():
        yield (
            f"{missions.label(n)}: min_reliability {targets[n]:.15g} is out of reach; "
            + ("even new components" if n or model.opens else "the components as they stand")
            + f" give at most {chance_text(reachable[n])}"
        )
