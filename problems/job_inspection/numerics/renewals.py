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
    """Unlimited repairs with an exponential delay: repairs are time defective over the mean delay."""
    renewed, chance_so_far, time_so_far = workspace[0], workspace[1], workspace[2]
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

    An origin is a time from which renewals count: a mass at an inspection, and with a repair limit a
    density up to the next origin. `arrived` is the expected number of defects so far, which each
    origin adds to through the defect's cdf. An origin so old that it has added all is `retired`.
    """
    origin, mass, density, defects, edges = (
        workspace[0],
        workspace[1],
        workspace[2],
        workspace[3],
        workspace[4],
    )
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
                replaced /= max(1 - own_ends / width * own_defects, 1e-12)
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
    piece, place = locate(spell, length)
    return value(spell, CORRECTIVES, piece, place)


@inlined
def _spell_integrals(spell: Spline, length: float) -> tuple[float, float]:
    piece, place = locate(spell, length)
    return value(spell, REPAIRS, piece, place), value(spell, REWORK, piece, place)
