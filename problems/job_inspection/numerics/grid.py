"""How a stretch between two inspections is cut into cells."""

import math
from typing import NamedTuple

from genetic import Floats
from problems.kernels.compiling import inlined


class Grid(NamedTuple):
    """Equal cells, of which the first and the last may be halved again and again.

    The first must show what soon follows a renewal, and the last which defects fail in time.
    """

    widest: float
    """0 where the recursion is exact, and needs no cells."""
    first: float = math.inf
    """The first cell is at most this wide."""
    last: float = math.inf
    split: int = 1
    """Each cell is then split into so many."""


def most_cells(grid: Grid, stretches: int, length: float) -> float:
    """A bound on the cells of stretches with this length in all."""
    widest = min(grid.widest, length)
    halvings = sum(math.ceil(math.log2(widest / end)) for end in grid[1:3] if end < widest)
    return grid.split * (length / grid.widest + stretches * (halvings + 2 if halvings else 1))


@inlined
def cut(grid: Grid, length: float, split: int, edges: Floats) -> int:
    """Fill in the cells' edges from 0 to `length`, with each split again. Gives their number."""
    # The margin keeps rounding, and so the unit of time, from deciding at an exact multiple.
    equal = 1 + int(length / grid.widest * (1 + 1e-9))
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
