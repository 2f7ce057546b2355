"""Several genomes side by side, by name."""

import math
from collections.abc import Mapping

import numpy as np
from numpy.random import Generator
from numpy.typing import NDArray

from operators.core.arrays import Row, Rows
from operators.core.errors import InputError, shown, unknown_name
from operators.genomes.base import COUNTLESS, Genes, Genome

_EXTRA_PARTS_MOVED = 0.5
"""On average a neighbour moves fewer than this many parts beside the chosen one. Most moves stay
small, yet parts that depend on each other can change together."""


class Composite(Genome):
    """Named parts: ``Composite(order=Permutation(5), age=Real(0, 9))``. Genes are a dict."""

    crossover = ""
    mutations: tuple[str, ...] = ()

    def __init__(self, /, **parts: Genome) -> None:
        if not parts:
            raise InputError("a composite genome needs at least one part")
        self.parts = parts
        self.places: dict[str, slice] = {}
        self.size = 0
        for name, part in parts.items():
            self.places[name] = slice(self.size, self.size + part.size)
            self.size += part.size
        self.dtype = np.result_type(*(part.dtype for part in parts.values())).type

    @property
    def count(self) -> int:
        return min(COUNTLESS, math.prod(part.count for part in self.parts.values()))

    def sample(self, count: int, rng: Generator) -> Rows:
        return np.hstack([part.sample(count, rng) for part in self.parts.values()])

    def numbered(self, numbers: NDArray[np.int64]) -> Rows:
        blocks = []
        for part in reversed(self.parts.values()):
            numbers, digit = np.divmod(numbers, part.count)
            blocks.append(part.numbered(digit))
        return np.hstack(blocks[::-1])

    def neighbours(self, row: Row, count: int, rng: Generator) -> Rows:
        """Move one part, and sometimes others with it."""
        rows = np.tile(row, (count, 1))
        free = [name for name, part in self.parts.items() if part.count > 1]
        chosen = rng.integers(max(1, len(free)), size=count)
        for index, name in enumerate(free):
            part, place = self.parts[name], self.places[name]
            moved = (chosen == index) | (rng.random(count) < _EXTRA_PARTS_MOVED / len(free))
            rows[moved, place] = part.neighbours(row[place].astype(part.dtype), moved.sum(), rng)
        return rows

    def contains(self, rows: Rows) -> NDArray[np.bool_]:
        valid = [part.contains(rows[..., self.places[name]]) for name, part in self.parts.items()]
        return np.asarray(np.all(valid, axis=0))

    def unpack(self, rows: Rows) -> Genes:
        return {n: part.unpack(rows[..., self.places[n]]) for n, part in self.parts.items()}

    def pack(self, genes: Genes) -> Rows:
        return np.hstack([part.pack(genes[name]) for name, part in self.parts.items()])

    def check(self, genes: Genes) -> Row:
        if not isinstance(genes, Mapping):
            raise InputError(f"should have the keys {', '.join(self.parts)} (got {shown(genes)})")
        for name in genes:
            if name not in self.parts:
                raise InputError(unknown_name("key", name, self.parts))
        blocks = []
        for name, part in self.parts.items():
            if name not in genes:
                raise InputError("is required", name)
            try:
                blocks.append(part.check(genes[name]))
            except InputError as error:
                raise error.under(name) from None
        return np.concatenate(blocks)
