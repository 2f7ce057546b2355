"""The one error that comparing grids cannot show: correctives at almost regular intervals.

If the times to defect and failure vary little, the expected number of correctives rises in steps.
Wide cells smooth those out, so all coarse grids agree on a steady rate, and seem to have converged.
The true count swings about that rate by up to half a renewal, and less with each cycle.
"""

import math
from collections.abc import Sequence
from typing import NamedTuple, Self

from genetic import Floats
from problems.job_inspection.numerics.grid import Grid
from problems.job_inspection.parameters import JobInspectionParameters

_HAZARDS = 0.173, 0.693, 1.84
"""The cumulative hazards of a normal life at its median, and a standard deviation either side."""


class Rhythm(NamedTuple):
    """The time from one corrective to the next."""

    cycle: float = math.inf
    variance: float = 0.0
    """With the cycle as the unit of time."""

    @classmethod
    def of(cls, machine: JobInspectionParameters) -> Self:
        """Roughly, from the lives' quantiles."""
        if machine.max_repairs is None:
            return cls()
        lives, failures = (machine.defect, machine.delay), machine.max_repairs + 1
        ages = [[life.age_at_hazard(hazard) for hazard in _HAZARDS] for life in lives]
        median_defect, median_delay = (median for _, median, _ in ages)
        cycle = median_defect + failures * median_delay
        defect, delay = (min(1.0, (late - early) / 2 / cycle) for early, _, late in ages)
        return cls(cycle, defect**2 + failures * delay**2)

    def unseen_error(self, grid: Grid, samples: Sequence[Floats]) -> float:
        """The largest swing, as a share of a plan's count, that the grid would blur away."""
        error = 0.0
        for stops in samples:
            stretch = float(stops[-1]) / (len(stops) - 1)
            cycles, cell = stretch / self.cycle, min(grid.widest, stretch) / grid.split
            if cell * math.sqrt(cycles) > self.cycle:
                swing = math.exp(-2 * math.pi**2 * self.variance * cycles) / 2
                error = max(error, swing / cycles)
        return error
