"""What the stock GAs are told about schedules, so that they are set fairly."""

from typing import Any

import numpy as np

RESETS = 2
"""Genes that a mutation resets, on average."""
_BUSY_SHARES = (0.05, 0.4)


def sparse_plans(genome: Any, count: int, rng: np.random.Generator) -> Any:
    """Random plans that mostly do nothing, as good ones do. Uniform ones overrun every break."""
    busy = rng.random((count, genome.size)) < rng.uniform(*_BUSY_SHARES, (count, 1))
    return np.where(busy, genome.sample(count, rng), genome.low)
