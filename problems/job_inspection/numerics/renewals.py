"""Expected maintenance, given the processing times at which the machine is inspected.

`stops` holds 0, the inspections, and the end. Both methods go through the stretches between them,
and carry forward when the machine may last have been renewed.
"""

from typing import NamedTuple

from genetic import Floats
from problems.job_inspection.numerics.curves import defect_by
from problems.job_inspection.numerics.grid import Grid, cut
from problems.job_inspection.numerics.spells import CORRECTIVES, REPAIRS, REWORK
from problems.job_inspection.numerics.splines import Spline, locate, value
from problems.kernels.compiling import inlined

WORKSPACE_ROWS = 5
_ORIGIN, _MASS, _DENSITY, _DEFECTS, _EDGES = range(WORKSPACE_ROWS)
"""The rows of the workspace, as `on_grid` uses them."""
_RENEWED, _CHANCE_SO_FAR, _TIME_SO_FAR = range(3)
"""The same for `by_recursion`."""
_LEAST_DIVISOR = 1e-12
"""Where a cell holds very many renewals, the divisor that counts them could round to 0."""


class Counts(NamedTuple):
    """What to expect of a plan."""

    preventives: float
    repairs: float
    correctives: float
    rework: float
    defective: float
    """The chance of ending defective."""


@inlined
def by_recursion(
    defect: Spline, mean_delay: float, stops: Floats, count: int, workspace: Floats
) -> Counts:
    """Unlimited repairs with an exponential delay: repairs are time defective over the mean delay.

    Only an inspection can renew the machine, and `renewed` is the chance that each stop did. For a
    machine that was new at that stop, `chance_so_far` and `time_so_far` are the chance of a defect
    by the start of the present stretch, and the expected time since it came.
    """
    renewed = workspace[_RENEWED]
    chance_so_far, time_so_far = workspace[_CHANCE_SO_FAR], workspace[_TIME_SO_FAR]
    found = time_defective = 0.0
    defective, oldest = 1.0, 0
    for stop in range(1, count):
        renewed[stop - 1], chance_so_far[stop - 1], time_so_far[stop - 1] = defective, 0.0, 0.0
        if stop > 1:
            found += defective
        while stops[stop - 1] - stops[oldest] > defect.top:
            oldest += 1
        defective, length = 0.0, stops[stop] - stops[stop - 1]
        for origin in range(oldest, stop):
            chance, time = defect_by(defect, stops[stop] - stops[origin])
            defective += renewed[origin] * (chance - chance_so_far[origin])
            within = time - time_so_far[origin] - length * chance_so_far[origin]
            time_defective += renewed[origin] * within
            chance_so_far[origin], time_so_far[origin] = chance, time
    return Counts(found, time_defective / mean_delay, 0.0, 0.0, defective)


@inlined
def on_grid(
    defect: Spline,
    spell: Spline,
    longest_spell: float,
    limited: bool,
    grid: Grid,
    split: int,
    stops: Floats,
    count: int,
    workspace: Floats,
) -> Counts:
    """Any delay and repair limit. Within a cell, defects and correctives are spread evenly.

    This solves the renewal equation cell by cell. Past renewals are listed by `origin`, a time. Its
    `mass` is the chance of a renewal just then, at the start or at an inspection. With a repair
    limit, its `density` is the rate of correctives from then to the next origin.

    Each renewal leads to one defect, after a time with the defect's cdf. Summing over the origins
    gives `arrived`, the expected number of defects so far, and its growth gives each cell's rate of
    `defects`. Origins so old that their defects have surely come are summed once, in `retired`.

    A defect starts a spell, which lasts until a corrective or the end of the stretch. The `spell`
    table gives its correctives, repairs and rework.
    """
    origin, mass, density = workspace[_ORIGIN], workspace[_MASS], workspace[_DENSITY]
    defects, edges = workspace[_DEFECTS], workspace[_EDGES]
    found = repairs = correctives = rework = arrived = retired = 0.0
    defective, origins, oldest = 1.0, 0, 0
    for stop in range(1, count):
        if stop > 1:
            found += defective
        length = stops[stop] - stops[stop - 1]
        cells = cut(grid, length, split, edges)
        renewal, defective = defective, 0.0
        ended = long_ended = 0.0  # Spells of this stretch that have ended in a corrective.
        running = 0
        repairs_left, rework_left = _spell_integrals(spell, length)
        for cell in range(cells):
            width, end = edges[cell + 1] - edges[cell], stops[stop - 1] + edges[cell + 1]
            if limited or cell == 0:
                origin[origins] = stops[stop - 1] + edges[cell]
                mass[origins], density[origins] = renewal if cell == 0 else 0.0, 0.0
                origins += 1
            while oldest + 1 < origins and end - origin[oldest + 1] > defect.top:
                retired += mass[oldest] + density[oldest] * (origin[oldest + 1] - origin[oldest])
                oldest += 1
            by_end, before = retired, 0.0
            for index in range(oldest, origins):
                chance, time = defect_by(defect, end - origin[index])
                by_end += mass[index] * chance + (density[index] - before) * time
                before = density[index]
            new = by_end - arrived

            if limited:
                while running < cell and edges[cell + 1] - edges[running + 1] > longest_spell:
                    long_ended += defects[running] * (edges[running + 1] - edges[running])
                    running += 1
                by_end, before = long_ended, 0.0
                for index in range(running, cell):
                    by_end += (defects[index] - before) * _ending(
                        spell, edges[cell + 1] - edges[index]
                    )
                    before = defects[index]
                # Within the cell, defects bring correctives, and those bring defects.
                own_ends, own_defects = _ending(spell, width), defect_by(defect, width)[1] / width
                replaced = by_end - ended + own_ends * (new / width - before)
                replaced /= max(1 - own_ends / width * own_defects, _LEAST_DIVISOR)
                density[origins - 1] = replaced / width
                new += replaced * own_defects
                ended += replaced

            defects[cell] = new / width
            arrived += new
            defective += new
            repairs_after = rework_after = 0.0
            if cell < cells - 1:
                repairs_after, rework_after = _spell_integrals(spell, length - edges[cell + 1])
            repairs += defects[cell] * (repairs_left - repairs_after)
            rework += defects[cell] * (rework_left - rework_after)
            repairs_left, rework_left = repairs_after, rework_after
        correctives += ended
        defective -= ended
    return Counts(found, repairs, correctives, rework, defective)


@inlined
def _ending(spell: Spline, length: float) -> float:
    """The correctives within a length of time, if defects arrive throughout it at a rate of 1."""
    piece, place = locate(spell, length)
    return value(spell, CORRECTIVES, piece, place)


@inlined
def _spell_integrals(spell: Spline, length: float) -> tuple[float, float]:
    """The same for repairs and for rework."""
    piece, place = locate(spell, length)
    return value(spell, REPAIRS, piece, place), value(spell, REWORK, piece, place)
