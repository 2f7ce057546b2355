"""The model's rules: wear, the chance of failure on demand, and unavailability."""

import math
from typing import Any

import numpy as np

from genetic import Floats
from problems.standby_testing.parameters import StandbyTestingParameters

PARTS = ("failure_on_demand", "repair", "testing", "maintenance", "renewal")
"""What unavailability is made of."""


def wear_left(parameters: StandbyTestingParameters) -> Floats:
    """The wear after 0, 1, 2, ... maintenances, in units of what builds up between two."""
    wear = [0.0]
    for number in range(1, parameters.maintenances.max + 1):
        efficacy = parameters.efficacy.of(number)
        kept = 1 - efficacy
        if parameters.wear_formula == "recursive":
            wear.append(kept * (wear[-1] + 1) if parameters.age_model == "PAS" else wear[-1] + kept)
        elif parameters.age_model == "PAS" and 0 < kept < 1:
            # As if all had this efficacy: kept + kept**2 + ... + kept**number.
            wear.append(kept / efficacy * -math.expm1(number * math.log1p(-efficacy)))
        else:
            wear.append(number * kept)
    return np.array(wear)


def failure_probability(
    unit: StandbyTestingParameters, interval: float, maintenances: int, wear: Floats
) -> Floats:
    """The chance of failure on demand, with so much wear in the units of `wear_left`."""
    tests_between = unit.life / (maintenances + 1) / interval
    return unit.initial_pfd * (1 + unit.wear_per_test * tests_between * wear)


def unavailability(
    unit: StandbyTestingParameters, interval: float, maintenances: int, wear_sum: Floats
) -> dict[str, Any]:
    """Each of its `PARTS`. `wear_sum` adds up the wear left at the start of every stretch."""
    downtime, mean_wear = unit.downtime, 1 / 2 + wear_sum / (maintenances + 1)
    failure = failure_probability(unit, interval, maintenances, mean_wear)
    parts = (
        failure,
        downtime.repair * unit.test_efficiency * failure / interval,
        downtime.test / interval,
        downtime.maintenance * (maintenances + 1) / unit.life,
        downtime.renewal / unit.life,
    )
    return dict(zip(PARTS, parts, strict=True))
