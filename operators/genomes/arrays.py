"""The base of the genomes that are one array of numbers between bounds."""

import math

import numpy as np
from numpy.typing import ArrayLike, NDArray

from operators.core.arrays import Row, Rows
from operators.core.errors import InputError, shown
from operators.genomes.base import MOST_GENES, Genes, Genome


class ArrayGenome(Genome):
    """Genes from `low` to `high`, both included. Bounds broadcast to the shape."""

    def __init__(self, low: ArrayLike, high: ArrayLike, shape: tuple[int, ...] | None) -> None:
        if shape is None:
            shape = np.broadcast_shapes(np.shape(low), np.shape(high), (1,))
        self.shape = shape
        self.size = math.prod(shape)
        if self.size > MOST_GENES:
            raise InputError(f"a plan has {self.size:,} genes, above the limit of {MOST_GENES:,}")
        if not (np.isfinite(low).all() and np.isfinite(high).all()):
            raise InputError("a genome's bounds must be finite")
        self.low: Row = np.broadcast_to(low, shape).astype(self.dtype).ravel()
        self.high: Row = np.broadcast_to(high, shape).astype(self.dtype).ravel()
        if (self.low > self.high).any():
            raise InputError("a genome's lower bound is above its upper bound")

    def contains(self, rows: Rows) -> NDArray[np.bool_]:
        return np.asarray(self._valid(rows).all(axis=-1))

    def unpack(self, rows: Rows) -> Genes:
        genes = rows.astype(self.dtype, copy=False).reshape(rows.shape[:-1] + self.shape)
        return genes if genes.ndim else genes.item()

    def pack(self, genes: Genes) -> Rows:
        array = np.asarray(genes, dtype=self.dtype)
        return array.reshape(len(array) if array.ndim > len(self.shape) else 1, self.size)

    def check(self, genes: Genes) -> Row:
        try:
            array = np.asarray(genes, dtype=float)
        except (TypeError, ValueError, OverflowError):
            raise InputError(f"should hold only numbers (got {shown(genes)})") from None
        if array.shape != self.shape:
            raise InputError(f"should have the shape {self.shape}, not {array.shape}")
        row = array.ravel()
        for gene in np.flatnonzero(~self._valid(row))[:1]:
            kind = "number" if self.dtype is np.float64 else "whole number"
            bounds = f"from {self.low[gene]} to {self.high[gene]}"
            raise InputError(
                f"should be a {kind} {bounds} (got {row[gene]:g})",
                *map(int, np.unravel_index(gene, self.shape)),
            )
        return row.astype(self.dtype)

    def _valid(self, rows: Rows) -> NDArray[np.bool_]:
        valid: NDArray[np.bool_] = (rows >= self.low) & (rows <= self.high)
        return valid if self.dtype is np.float64 else valid & (rows == np.floor(rows))
