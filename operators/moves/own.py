"""A genome's own `neighbours`, which may be a user's, and need not always work."""

import numpy as np
from numpy.random import Generator

from operators.core.arrays import Row, Rows
from operators.core.errors import shown
from operators.genomes.base import Genome


def neighbours_given(genome: Genome, row: Row, count: int, rng: Generator) -> Rows:
    """Its answer as rows, valid or not. There may be none."""
    answer = genome.neighbours(row.astype(genome.dtype), count, rng)
    rows = np.asarray(answer)
    if rows.dtype.kind not in "biuf" or (rows.size and rows.shape[-1:] != row.shape):
        raise TypeError(f"it should give rows of {len(row)} genes (got {shown(answer)})")
    return rows.reshape(-1, len(row))


def valid_neighbour(genome: Genome, row: Row, rng: Generator) -> Row | None:
    """None if it fails, or gives no plan of the genome. A result warns of that."""
    try:
        rows = neighbours_given(genome, row, 1, rng)[:1]
    except (OSError, MemoryError):
        raise
    except Exception:
        return None
    return rows[0].astype(genome.dtype) if len(rows) and genome.contains(rows)[0] else None
