"""Plans with every number at one share of its range. A tight budget lies somewhere between them."""

import numpy as np

from operators.core.arrays import Row, Rows
from operators.genomes.base import Genome
from operators.genomes.integers import Integers
from operators.genomes.reals import Reals
from operators.moves.catalogue import is_stock, leaves

_SHARES = np.array([0, 1 / 1024, 1 / 256, 1 / 64, 1 / 16, 1 / 8, 1 / 4, 1 / 2, 3 / 4, 1])
"""Users set upper bounds generously, so most of these are low."""


def diagonal(genome: Genome, others: Row) -> Rows:
    """From the least plan to the greatest, with any genes that are no numbers from `others`.

    Whole numbers are rounded up, since a subsystem with no parts would hide the worth of all the rest.
    """
    rows = np.tile(others, (len(_SHARES), 1))
    for part, first in leaves(genome):
        if isinstance(part, Integers | Reals) and is_stock(part):
            steps = np.outer(_SHARES, part.high - part.low)
            steps = np.ceil(steps).astype(part.dtype) if isinstance(part, Integers) else steps
            rows[:, first : first + part.size] = np.minimum(part.low + steps, part.high)
    return np.unique(rows, axis=0)
