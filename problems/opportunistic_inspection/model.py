"""The means over one cycle, from new to replacement, by a recursion over the visit intervals.

As in the model's page, a "default" is a replacement that is called for but prevented, and it happens
at most once in a cycle. The "window" is the time after visit W, in which opportunities are taken.
"""

import math

import numpy as np

from genetic import Floats, Ints
from problems.kernels.compiling import kernel
from problems.opportunistic_inspection.numerics.failures import (
    DOWN,
    DOWN_IN_WINDOW,
    FRESH,
    SPENT,
    WORKING,
    Failures,
)
from problems.opportunistic_inspection.space import INSPECTIONS, NEVER, REPLACE_AT, WINDOW_OPENS

FIGURES = ("inspection", "preventive", "corrective", "opportunistic", "downtime", "length")
_INSPECTION, _PREVENTIVE, _CORRECTIVE, _OPPORTUNISTIC, _DOWNTIME, _LENGTH = range(len(FIGURES))
"""Their columns."""


def cycle_means(tables: Failures, policies: Ints) -> dict[str, Floats]:
    """Each policy's `FIGURES`, with time in visit intervals.

    If a policy acts like the one before it over the visits summed so far, it carries on from those
    sums. So sorted policies are quick.
    """
    means = np.empty((len(policies), len(FIGURES)))
    _fill_means(tables, np.ascontiguousarray(policies), means)
    return dict(zip(FIGURES, means.T, strict=True))


@kernel
def _fill_means(tables: Failures, policies: Ints, means: Floats) -> None:
    """Add up each policy's figures, visit by visit.

    Opportunities are independent of the unit. So it is followed as if there were none, and
    `unseized`, the chance that none has come, weighs the result.

    `done` is the number of visits summed so far, and `since` the last of them that inspected.
    `missed` is the chance of no opportunity in one interval of the window. `stay` is the mean share
    of an interval that passes before an opportunity ends the cycle.
    """
    after, default, missed = tables.after, tables.default, math.exp(-tables.rate)
    inspections = preventive = corrective = opportunistic = downtime = length = held = 0.0
    unseized, done, inspected, window = 1.0, 0, 0, 0
    for row in range(len(policies)):
        never = policies[row, REPLACE_AT] == NEVER
        last = len(after) if never else policies[row, REPLACE_AT]
        if (
            done >= last
            or min(done, inspected) != min(done, policies[row, INSPECTIONS])
            or min(done, window) != min(done, policies[row, WINDOW_OPENS])
        ):
            inspections = preventive = corrective = opportunistic = downtime = length = held = 0.0
            unseized, done = 1.0, 0
        inspected, window = policies[row, INSPECTIONS], policies[row, WINDOW_OPENS]

        for visit in range(done + 1, last):
            since = min(inspected, visit - 1)
            down, stay = (DOWN_IN_WINDOW, tables.wait) if visit > window else (DOWN, 1.0)
            # `held` is the chance that it had failed by the visit before, which then defaulted.
            time = unseized * (after[since, visit - 1, WORKING] + held) * stay
            length += time
            downtime += unseized * (after[since, visit, down] + held * stay)
            if visit > window:
                opportunistic += tables.rate * time
                unseized *= missed
            fresh = after[since, visit, FRESH]
            corrective += unseized * (held + after[since, visit, SPENT] + (1 - default) * fresh)
            held = default * fresh
            if visit <= inspected:
                inspections += after[since, visit, WORKING] + held
                preventive += tables.found[visit]
        done = last - 1

        # The last visit replaces. If there is none, the same step sums all that are to come.
        since, in_window = min(inspected, done), window != NEVER and last > window
        down, stay, kept = (DOWN_IN_WINDOW, tables.wait, missed) if in_window else (DOWN, 1.0, 1.0)
        column = last + 1 if never and in_window else last
        fresh, working = after[since, column, FRESH], after[since, column, WORKING]
        in_service, waiting = after[since, done, WORKING], held
        later_inspections, replaced = 0.0, working
        if never:
            waiting += kept * default * fresh
            replaced = tables.found[column] if inspected == NEVER else 0.0
            later_inspections = working + default * fresh if inspected == NEVER else 0.0
            in_service += kept * (working - replaced)
            fresh *= 1 - default
        time = unseized * (in_service + waiting) * stay
        means[row, _INSPECTION] = inspections + later_inspections
        means[row, _PREVENTIVE] = preventive + unseized * kept * replaced
        means[row, _CORRECTIVE] = corrective + unseized * kept * (
            waiting + after[since, column, SPENT] + fresh
        )
        means[row, _OPPORTUNISTIC] = opportunistic + (tables.rate * time if in_window else 0.0)
        means[row, _DOWNTIME] = downtime + unseized * (after[since, column, down] + waiting * stay)
        means[row, _LENGTH] = length + time
