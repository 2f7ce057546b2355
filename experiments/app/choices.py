"""The values that a plan's cells can take, found by trying the genes. Only words are listed."""

from collections import defaultdict
from typing import Any

import numpy as np

from experiments.reading.solutions import sample_table
from genetic import Problem, Table
from operators.core.arrays import Row
from operators.genomes.base import Genome
from operators.genomes.composite import Composite
from operators.genomes.integers import Integers

Cell = tuple[str, str]
"""The name of a row, which is in its first column, and the header of a column."""

_MOST_CHOICES = 200
"""A gene with more values stands for a number, which is typed."""


def cells_of(table: Table) -> dict[Cell, Any]:
    """The cells that state a plan."""
    headers = table.columns[1 : table.inputs]
    return {
        (str(name), header): value
        for name, *values in table.rows
        for header, value in zip(headers, values, strict=False)
    }


def choices_of(problem: Problem[Any]) -> dict[Cell, list[str]]:
    """For each cell that only ever holds one of several words."""
    genome, found = problem.genome, defaultdict[Cell, dict[Any, None]](dict)
    if not any(isinstance(value, str) for value in cells_of(sample_table(problem)).values()):
        return {}
    steps = _steps(genome)
    for step in range(int(steps.max(initial=0)) + 1):
        row = genome.plainest() + np.minimum(step, steps)
        for cell, value in cells_of(problem.table(genome.unpack(row))).items():
            found[cell][value if isinstance(value, str) else None] = None
    # A word that stands among numbers in its column, as "never" may, is typed like them.
    typed = {header for (_, header), values in found.items() if None in values}
    return {cell: list(values) for cell, values in found.items() if cell[1] not in typed}


def _steps(genome: Genome) -> Row:
    """How many values each gene has after its first. Numbers and orders are not stepped through."""
    if isinstance(genome, Composite):
        return np.concatenate([_steps(part) for part in genome.parts.values()])
    if isinstance(genome, Integers):
        return np.where(genome.choices > _MOST_CHOICES, 0, genome.choices - 1)
    return np.zeros(genome.size, dtype=np.int64)
