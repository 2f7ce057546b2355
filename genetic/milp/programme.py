"""A linear model as checked arrays, and the bounds that follow from its rows and a known plan."""

import math
from dataclasses import dataclass, replace
from typing import Any, Self

import numpy as np
from numpy.typing import NDArray
from scipy import sparse

from genetic.contract.linear_model import LinearModel
from genetic.contract.tolerance import TOLERANCE
from operators.core.arrays import Floats
from operators.core.errors import InputError

_PROHIBITIVE = 1000
"""A variable's value is ruled out if it alone adds this many times what a known plan costs above the
least conceivable. Smaller costs do not upset HiGHS's scaling, so they are left to it."""
_PASSES = 3
"""One bound can tighten another. HiGHS's own presolve goes on from here."""


@dataclass(frozen=True)
class Programme:
    """Minimise ``cost @ x + constant``, with ``at_least <= matrix @ x <= at_most``."""

    cost: Floats
    constant: float
    matrix: Any
    at_least: Floats
    at_most: Floats
    low: Floats
    high: Floats
    whole: NDArray[np.bool_]

    @classmethod
    def of(cls, model: LinearModel, sign: float) -> Self:
        """The model, with its objective times `sign`."""
        cost = sign * np.ravel(model.cost).astype(float)
        given: Any = model.matrix if sparse.issparse(model.matrix) else np.atleast_2d(model.matrix)
        matrix: Any = sparse.csr_array(given, dtype=float, copy=True)
        if not matrix.shape[1]:
            matrix = sparse.csr_array((0, len(cost)))
        matrix.sum_duplicates()
        matrix.eliminate_zeros()
        rows, columns = matrix.shape
        if columns != len(cost):
            raise InputError(f"has {len(cost)} costs, and a matrix of {columns} columns")
        if not np.isfinite([*cost, *matrix.data, model.constant]).all():
            raise InputError("has a cost or a coefficient that is not finite")

        def spread(key: str, count: int) -> Floats:
            values = np.ravel(getattr(model, key)).astype(float)
            if len(values) not in (1, count) or np.isnan(values).any():
                raise InputError(f"needs one number for `{key}`, or {count}")
            return np.broadcast_to(values, count).copy()

        whole, low, high = (spread(key, columns) for key in ("whole", "low", "high"))
        return cls(
            cost=cost,
            constant=sign * model.constant,
            matrix=matrix,
            at_least=spread("at_least", rows),
            at_most=spread("at_most", rows),
            low=np.where(whole, np.ceil(low - TOLERANCE), low),
            high=np.where(whole, np.floor(high + TOLERANCE), high),
            whole=whole > 0,
        )

    def value(self, x: Floats) -> float:
        """The objective, summed without rounding, since large terms may cancel."""
        return math.fsum([*(self.cost * x), self.constant])

    def has_the_plans_of(self, other: "Programme") -> bool:
        """Whether the two differ in their objectives alone."""
        arrays = ("at_least", "at_most", "low", "high", "whole")
        same = all(np.array_equal(getattr(self, key), getattr(other, key)) for key in arrays)
        return same and not (self.matrix != other.matrix).nnz

    def holding(self, other: "Programme", most: float) -> Self:
        """The same, with a row that keeps the other's objective at or below `most`."""
        return replace(
            self,
            matrix=sparse.vstack([self.matrix, sparse.csr_array(other.cost[None])], format="csr"),
            at_least=np.append(self.at_least, -np.inf),
            at_most=np.append(self.at_most, most - other.constant),
        )

    def tightened(self, known: float | None) -> Self:
        """Without the values that a row rules out, or that cost far more than the `known` value.

        A cost of 1e15 that is meant to forbid something would otherwise drown all the others.
        """
        rows = sparse.vstack([self.matrix, -self.matrix], format="coo")
        limits, tight = np.append(self.at_most, -self.at_least), self
        for _ in range(_PASSES):
            terms = rows.data * np.where(rows.data > 0, tight.low[rows.col], tight.high[rows.col])
            least, size = (np.bincount(rows.row, t, len(limits)) for t in (terms, abs(terms)))
            with np.errstate(invalid="ignore"):  # An infinite limit or bound leaves no finite room.
                room = (limits - least + TOLERANCE * (abs(limits) + size))[rows.row]
            pick = self.whole[rows.col]
            tight = tight._within(rows.col[pick], rows.data[pick], room[pick])
            if known is not None:
                tight = tight._affordable(known)
        return tight

    def _affordable(self, known: float) -> Self:
        costed = np.flatnonzero(self.cost)
        cheapest = np.where(self.cost > 0, self.low, np.where(self.cost < 0, self.high, 0))
        if not np.isfinite(cheapest).all():
            return self
        room = _PROHIBITIVE * (known - self.value(cheapest) + TOLERANCE * abs(known))
        return self._within(costed, self.cost[costed], np.full(len(costed), room))

    def _within(self, columns: Any, rates: Floats, room: Floats) -> Self:
        """Tighten bounds, so that no variable in `columns` alone uses more than its `room`.

        A variable uses room at its rate, counted from the bound at which it uses least.
        """
        usable = np.isfinite(room) & (room >= 0)
        columns, rates = columns[usable], rates[usable]
        reach = room[usable] / abs(rates)
        reach = np.where(self.whole[columns], np.floor(reach), reach)
        low, high, up = self.low.copy(), self.high.copy(), rates > 0
        np.minimum.at(high, columns[up], self.low[columns[up]] + reach[up])
        np.maximum.at(low, columns[~up], self.high[columns[~up]] - reach[~up])
        return replace(self, low=low, high=high) if (low <= high).all() else self
