"""Expected maintenance, given the processing times at which the machine is inspected.

`stops` holds 0, the inspections, and the end. Both methods go through the stretches between them,
and carry forward when the machine may last have been renewed.
"""

from genetic.goals import Floats
from problems.compiled import inlined
from problems.job_inspection.curves import (
    CORRECTIVES,
    REPAIRS,
    REWORK,
    Curves,
    defect_by,
    spell_integral,
)

Counts = tuple[float, float, float, float, float]
"""Expected preventives, repairs, correctives and rework, and the chance of ending defective."""


@inlined
def by_recursion(
    curves: Curves, mean_delay: float, stops: Floats, count: int, room: Floats
) -> Counts:
    """Unlimited repairs with an exponential delay: repairs are time defective over the mean delay."""
    renewed, chance_so_far, time_so_far = room[0], room[1], room[2]
    found = time_defective = 0.0
    defective, oldest = 1.0, 0
    for stop in range(1, count):
        renewed[stop - 1], chance_so_far[stop - 1], time_so_far[stop - 1] = defective, 0.0, 0.0
        if stop > 1:
            found += defective
        while stops[stop - 1] - stops[oldest] > curves.horizon:
            oldest += 1
        defective, length = 0.0, stops[stop] - stops[stop - 1]
        for origin in range(oldest, stop):
            chance, time = defect_by(curves, stops[stop] - stops[origin])
            defective += renewed[origin] * (chance - chance_so_far[origin])
            within = time - time_so_far[origin] - length * chance_so_far[origin]
            time_defective += renewed[origin] * within
            chance_so_far[origin], time_so_far[origin] = chance, time
    return found, time_defective / mean_delay, 0.0, 0.0, defective


@inlined
def on_grid(
    curves: Curves,
    limited: bool,
    stops: Floats,
    count: int,
    widest: float,
    split: int,
    room: Floats,
) -> Counts:
    """Any delay and repair limit. Within a cell, defects and correctives are spread evenly.

    A renewal is a mass at an inspection, or a density that jumps at the cells' edges. `arrived` is
    the expected number of defects so far, which each of those adds to through the defect's cdf.
    """
    edge, mass, jump, defects, kernel = room[0], room[1], room[2], room[3], room[4]
    found = repairs = correctives = rework = 0.0
    defective, edges, oldest = 1.0, 0, 0
    arrived = retired = density = retired_density = retired_moment = 0.0
    for stop in range(1, count):
        if stop > 1:
            found += defective
        length = stops[stop] - stops[stop - 1]
        cells = split * (1 + int(length / widest))
        width = length / cells
        own_defects = defect_by(curves, width)[1] / width  # Of a renewal, within its own cell.
        before = below = 0.0
        for cell in range(cells if limited else 0):  # A defect's correctives, so many cells on.
            above = spell_integral(curves, CORRECTIVES, (cell + 1) * width)
            kernel[cell], before, below = (above - 2 * below + before) / width, below, above

        renewal, defective = defective, 0.0
        for cell in range(cells):
            start = stops[stop - 1] + cell * width
            if limited or cell == 0:
                edge[edges], mass[edges], jump[edges] = (
                    start,
                    renewal if cell == 0 else 0.0,
                    -density,
                )
                edges += 1
            end = start + width
            while oldest < edges and end - edge[oldest] > curves.horizon + width:
                chance, time = defect_by(curves, curves.horizon)  # From here on, a straight line.
                retired += mass[oldest] * chance
                retired_density += jump[oldest] * chance
                retired_moment += jump[oldest] * (time - chance * (curves.horizon + edge[oldest]))
                oldest += 1
            by_end = retired + retired_density * end + retired_moment
            for origin in range(oldest, edges):
                chance, time = defect_by(curves, end - edge[origin])
                by_end += mass[origin] * chance + jump[origin] * time
            new = by_end - arrived
            if limited:
                replaced = kernel[0] * new
                for earlier in range(cell):
                    replaced += defects[earlier] * kernel[cell - earlier]
                replaced /= 1 - kernel[0] * own_defects
                density = replaced / width
                jump[edges - 1] += density
                new += replaced * own_defects
                correctives += replaced
                defective -= replaced
            defects[cell] = new
            arrived += new
            defective += new
            far, near = (cells - cell) * width, (cells - cell - 1) * width
            share = new / width
            repairs += share * (
                spell_integral(curves, REPAIRS, far) - spell_integral(curves, REPAIRS, near)
            )
            rework += share * (
                spell_integral(curves, REWORK, far) - spell_integral(curves, REWORK, near)
            )
    return found, repairs, correctives, rework, defective
