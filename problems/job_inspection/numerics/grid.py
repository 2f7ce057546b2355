"""How a stretch between two inspections is cut into cells."""

import math
from typing import NamedTuple

from genetic import Floats
from problems.kernels.compiling import inlined

MARGIN = 1e-9
"""Where a time may be an exact multiple of another, it is first moved by this share. Otherwise
rounding, and so the unit of time, would decide on which side it falls."""


class Grid(NamedTuple):
    """Equal cells, of which the first and the last may be halved again and again.

    Narrow cells just after an inspection resolve the defects that come soon after a replacement.
    Narrow cells just before the next resolve which defects fail before they can be found.
    """

    widest: float
    """0 where the recursion is exact, and needs no cells."""
    first: float = math.inf
    """The first cell is at most this wide."""
    last: float = math.inf
    """The same for the last cell."""
    split: int = 1
    """Each cell is then split into so many."""


def most_cells(grid: Grid, stretches: int, length: float) -> float:
    """A bound on the cells of stretches with this length in all."""
    widest = min(grid.widest, length)
    halvings = sum(
        math.ceil(math.log2(widest / end)) for end in (grid.first, grid.last) if end < widest
    )
    return grid.split * (length / grid.widest + stretches * (halvings + 2 if halvings else 1))


@inlined
def cut(grid: Grid, length: float, split: int, edges: Floats) -> int:
    """Fill in the cells' edges from 0 to `length`, and give the number of cells.

    Each of the grid's cells is divided into `split` more.
    """
    equal = 1 + int(length / grid.widest * (1 + MARGIN))
    if equal == 1 and length > min(grid.first, grid.last):
        equal = 2
    width = first = last = length / equal
    while first > grid.first:
        first /= 2
    while last > grid.last:
        last /= 2
    cells, left = 0, width / 2
    edges[0] = 0.0
    while first < width:
        cells = _extend(edges, cells, first, split * grid.split)
        first *= 2
    for cell in range(1, equal):
        cells = _extend(edges, cells, cell * width, split * grid.split)
    while left >= last:
        cells = _extend(edges, cells, length - left, split * grid.split)
        left /= 2
    return _extend(edges, cells, length, split * grid.split)


@inlined
def _extend(edges: Floats, cells: int, end: float, split: int) -> int:
    width = (end - edges[cells]) / split
    for part in range(1, split):
        edges[cells + part] = edges[cells] + part * width
    edges[cells + split] = end
    return cells + split
