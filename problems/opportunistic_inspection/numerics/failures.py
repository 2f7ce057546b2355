"""When the unit fails, by the last visit that inspected it. Nothing here needs a policy or a cost."""

from typing import NamedTuple

import numpy as np

from genetic import Floats
from problems.opportunistic_inspection.numerics import outcomes
from problems.opportunistic_inspection.numerics.outcomes import FAILS, WORKS
from problems.opportunistic_inspection.parameters import OpportunisticInspectionParameters

FRESH, WORKING, DOWN, DOWN_IN_WINDOW, SPENT = range(5)
"""For one interval: the chance of a failure in it that may still meet the default; that of working
at its end; the time lost to its failures, without and with opportunities; and the chance of a failure
whose defect has met the default."""


class Failures(NamedTuple):
    """Time counts visit intervals, and they count from 1.

    After the last visit come two more. They hold the sums over all later visits: plain, and weighed by
    the chance that no opportunity has come since.
    """

    after: Floats
    """By last inspection, then by interval, the figures above. The last row never stops inspecting."""
    found: Floats
    """The chance that each visit replaces a defective unit, if all so far inspect."""
    default: float
    rate: float
    """Opportunities in an interval."""
    wait: float
    """How much of an interval in the window passes before the first."""


def tabulate(
    unit: OpportunisticInspectionParameters, visits: int, edges: Floats, order: int
) -> Failures:
    """Integrate over where a defect comes, with `order` nodes between each two edges."""
    interval, default = float(unit.visit_interval), float(unit.default_probability)
    rates = np.array([0, unit.opportunity_rate * interval])
    early, late = outcomes.defects(unit.defect, interval, edges, order, visits, rates)
    good = np.concatenate([[1], early[:, -1], late[:, -1]])
    early, late = early[:, :-1], late[:, :-1]
    by_lag, onward = outcomes.outcomes(unit.delay, interval, edges, order, visits, rates)

    # First, the outcomes of the defects of each interval.
    table = np.zeros((visits + 1, visits + 3, 5))
    for figure in range(4):
        for origin, row in enumerate(early @ by_lag[:, figure].T, 1):
            table[origin, origin:-2, figure] = row[: visits + 1 - origin]
    for origin in range(1, visits + 1):
        table[origin, -2:, :4] = onward @ early[origin - 1]
        onward = by_lag[visits - origin] + np.exp(-rates)[:, None, None] * onward
    later = np.zeros((visits + 3, 4))
    later[-2:] = np.einsum("rfn,rn->rf", onward, late)
    at_once, next_time = by_lag[0] @ late[0], by_lag[1] @ (late[0] + early[-1])
    works, found = table[:, :, WORKS], np.zeros(visits + 3)
    found[1:-2] = (1 - default) * works.diagonal()[1:] + default * works.diagonal(1)[:-1]
    found[-2] = (1 - default) * at_once[WORKS] + default * next_time[WORKS]

    # A defect outlives the last inspection if it came later, or met the default there.
    for last in range(visits, -1, -1):
        own = table[last, :, :4].copy()
        table[last] = _figures(later, default * own, good)
        later += own
    table[-1, -2] = _figures(at_once, default * next_time, good[-2])
    return Failures(table, found, default, rates[1], float(outcomes.wait(rates[1], 1.0)))


def _figures(fresh: Floats, spent: Floats, good: Floats) -> Floats:
    figures = np.concatenate([fresh + spent, spent[..., FAILS, None]], axis=-1)
    figures[..., FRESH] = fresh[..., FAILS]
    figures[..., WORKING] += good
    return figures
