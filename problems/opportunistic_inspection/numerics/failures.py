"""When the unit fails, by the last visit that inspected it. Nothing here needs a policy or a cost."""

from typing import NamedTuple

import numpy as np

from genetic import Floats
from problems.opportunistic_inspection.numerics import outcomes
from problems.opportunistic_inspection.numerics.outcomes import FAILS, OUTCOMES, WORKS
from problems.opportunistic_inspection.parameters import OpportunisticInspectionParameters

_FIGURES = 5
FRESH, WORKING, DOWN, DOWN_IN_WINDOW, SPENT = range(_FIGURES)
"""The figures of one interval.

- FRESH: the chance of a failure in it, with the cycle's one default still possible.
- WORKING: the chance of working at its end.
- DOWN, DOWN_IN_WINDOW: the time lost in it to its failures, without and with opportunities.
- SPENT: the chance of a failure in it, after a default has left the defect in place.
"""
_LATER = -2
"""Where the two sums over all later intervals start. The plain sum is the first."""
_ALWAYS_INSPECTING = -1
"""The row for a policy that never stops inspecting."""


class Failures(NamedTuple):
    """The tables behind every policy. The unit of time is the visit interval.

    Interval n ends at visit n, so column 0 is the start. After the last visit come two more columns.
    They hold the sums over all later visits: plain, and weighed by the chance that no opportunity
    has come since.
    """

    after: Floats
    """By last inspection, then by interval, the figures above. The last row never stops inspecting."""
    found: Floats
    """The chance that each visit replaces a defective unit, if all so far inspect."""
    default: float
    """`default_probability`."""
    rate: float
    """Opportunities in an interval."""
    wait: float
    """How much of an interval in the window passes before the first."""


def tabulate(
    unit: OpportunisticInspectionParameters, visits: int, edges: Floats, order: int
) -> Failures:
    """Integrate over where a defect comes, with `order` nodes between each two edges."""
    interval, default = float(unit.visit_interval), float(unit.default_probability)
    rates = np.array([0, unit.opportunity_rate * interval])  # Outside the window, and in it.
    # `early` is by interval, and `late` sums all later ones. `good` is the chance of no defect yet.
    early, late = outcomes.defects(unit.defect, interval, edges, order, visits, rates)
    good = np.concatenate([[1], early[:, -1], late[:, -1]])
    early, late = early[:, :-1], late[:, :-1]
    by_lag, onward = outcomes.outcomes(unit.delay, interval, edges, order, visits, rates)

    # First, the outcomes of the defects of each interval.
    columns = 1 + visits + len(rates)
    table = np.zeros((visits + 1, columns, _FIGURES))
    for figure in range(OUTCOMES):
        for origin, row in enumerate(early @ by_lag[:, figure].T, 1):
            table[origin, origin:_LATER, figure] = row[: visits + 1 - origin]
    for origin in range(1, visits + 1):
        table[origin, _LATER:, :OUTCOMES] = onward @ early[origin - 1]
        onward = by_lag[visits - origin] + np.exp(-rates)[:, None, None] * onward
    later = np.zeros((columns, OUTCOMES))
    later[_LATER:] = np.einsum("rfn,rn->rf", onward, late)
    at_once, next_time = by_lag[0] @ late[0], by_lag[1] @ (late[0] + early[-1])
    works, found = table[:, :, WORKS], np.zeros(columns)
    found[1:_LATER] = (1 - default) * works.diagonal()[1:] + default * works.diagonal(1)[:-1]
    found[_LATER] = (1 - default) * at_once[WORKS] + default * next_time[WORKS]

    # Then, row by row, the sums for each last inspection. A defect remains after that inspection if
    # it came later, or if it was found there and the replacement defaulted.
    for last in range(visits, -1, -1):
        own = table[last, :, :OUTCOMES].copy()
        table[last] = _figures(later, default * own, good)
        later += own
    table[_ALWAYS_INSPECTING, _LATER] = _figures(at_once, default * next_time, good[_LATER])
    _, rate = rates
    return Failures(table, found, default, rate, float(outcomes.wait(rate, 1.0)))


def _figures(fresh: Floats, spent: Floats, good: Floats) -> Floats:
    """An interval's figures, from the outcomes of defects before and after the default."""
    figures = np.concatenate([fresh + spent, spent[..., FAILS, None]], axis=-1)
    figures[..., FRESH] = fresh[..., FAILS]
    figures[..., WORKING] += good
    return figures
