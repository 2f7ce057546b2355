"""Discounted integrals from time 0, by Gauss's rule in the logarithm of time."""

from collections.abc import Callable

import numpy as np

from genetic import Floats, Ints
from problems.lifetimes.quadrature import integration_rule

Function = Callable[[Ints, Floats], Floats]

_NODES, _WEIGHTS = (each[0] for each in integration_rule(np.array([0.0, 1.0]), 8))
"""Between two landmarks of a life, this order is right to about a billionth."""
_DISCOUNTED = np.array([0.002, 0.03, 0.3, 1.5, 4, 9, 16, 25, 36, 49, 80])
"""Products of time and discount rate between which the discount is smooth. Later costs are nothing."""


def with_discount(edges: Floats, discount: float, last: Floats | float) -> Floats:
    """Landmarks of lives, and those of the discount up to a `last` time."""
    if not discount:
        return edges
    own = np.clip(_DISCOUNTED / discount, edges[:, :1], last)
    return np.sort(np.hstack([edges, own]))


def discounted_time(times: Floats, discount: float) -> Floats:
    """The integral of the discount alone."""
    return np.asarray(-np.expm1(-discount * times) / discount) if discount else times


class Integral:
    """Of a function times the discount. It is level before the first edge, and 0 after the last."""

    def __init__(self, function: Function, edges: Floats, discount: float) -> None:
        self._function, self._edges, self._discount = function, edges, discount
        rows = np.arange(len(edges))[:, None]
        panels = self._between(rows, edges[:, :-1], edges[:, 1:])
        self._level = function(rows, edges[:, :1])[:, 0]
        first = self._level[:, None] * discounted_time(edges[:, :1], discount)
        self._sums = np.hstack([first, panels]).cumsum(axis=1)

    def _between(self, rows: Ints, starts: Floats, ends: Floats) -> Floats:
        logs = np.log(starts)
        widths = np.log(ends) - logs
        times = np.exp(logs[..., None] + widths[..., None] * _NODES)
        values = self._function(rows[..., None], times) * times
        if self._discount:
            values *= np.exp(-self._discount * times)
        return np.asarray(values @ _WEIGHTS * widths)

    def __call__(self, rows: Ints, times: Floats) -> Floats:
        """From 0 to each time."""
        edges, first = self._edges, self._edges[rows, 0]
        ends = np.clip(times, first, edges[rows, -1])
        panel = np.zeros(ends.shape, int)
        for power in reversed(range(edges.shape[1].bit_length())):
            later = np.minimum(panel + 2**power, edges.shape[1] - 1)
            panel = np.where(edges[rows, later] <= ends, later, panel)
        whole = self._sums[rows, panel] + self._between(rows, edges[rows, panel], ends)
        early = self._level[rows] * discounted_time(np.minimum(times, first), self._discount)
        return np.where(times < first, early, whole)
