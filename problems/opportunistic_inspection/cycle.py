"""The means over one cycle, from new to replacement, by a recursion over the visit intervals."""

from genetic.goals import Floats, Ints
from problems.compiled import kernel
from problems.opportunistic_inspection.failures import DOWN, DOWN_IN_WINDOW, FAILED, Failures
from problems.opportunistic_inspection.space import NEVER

FIGURES = ("inspection", "preventive", "corrective", "opportunistic", "downtime", "length")


@kernel
def cycle_means(
    tables: Failures,
    interval: float,
    wait: float,
    missed: float,
    default: float,
    policies: Ints,
    means: Floats,
) -> None:
    """Fill in each policy's `FIGURES`.

    Opportunities are independent of the unit. So it is followed as if there were none, and `unseized`,
    the chance that none has come, weighs the result. In a whole interval of the window, none comes
    with the chance `missed`, and the unit stays for the mean time `wait`.
    """
    for row in range(len(policies)):
        last = len(tables.defects) - 1 if policies[row, 2] == NEVER else policies[row, 2]
        inspected = last - 1 if policies[row, 0] == NEVER else min(policies[row, 0], last - 1)
        window = last if policies[row, 1] == NEVER else policies[row, 1]
        inspections = preventive = corrective = opportunistic = downtime = length = 0.0
        in_service = unseized = 1.0
        fresh = 0.0
        for visit in range(1, last + 1):
            down, stay = (DOWN_IN_WINDOW, wait) if visit > window else (DOWN, interval)
            # `fresh` failures may still meet the default; `spent` ones have met it.
            if visit <= inspected + 1:
                fresh = tables.at_once[FAILED, visit]
                spent = default * tables.next_interval[FAILED, visit - 1]
                lost = tables.at_once[down, visit] + default * tables.next_interval[down, visit - 1]
            else:
                held = default * fresh
                forgotten, later = tables.of_interval[:, inspected], tables.of_later[:, inspected]
                fresh = later[FAILED, visit] - later[FAILED, visit - 1]
                spent = held + default * (forgotten[FAILED, visit] - forgotten[FAILED, visit - 1])
                lost = later[down, visit] + (held - later[FAILED, visit - 1]) * stay
                lost += default * (forgotten[down, visit] - forgotten[FAILED, visit - 1] * stay)
            length += unseized * in_service * stay
            downtime += unseized * lost
            if visit > window:
                opportunistic += unseized * in_service * (1 - missed)
                unseized *= missed

            failed = spent + fresh * (1 if visit == last else 1 - default)
            replaced = in_service if visit == last else failed
            if visit <= inspected:
                inspections += in_service - failed
                replaced = (1 - default) * tables.defects[visit] + default * tables.defects[
                    visit - 1
                ]
            corrective += unseized * failed
            preventive += unseized * (replaced - failed)
            in_service -= replaced
        for column, mean in enumerate(
            (inspections, preventive, corrective, opportunistic, downtime, length)
        ):
            means[row, column] = max(mean, 0.0)
