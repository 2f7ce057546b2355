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
    times = _DISCOUNTED / discount
    return np.sort(np.hstack([edges, np.clip(times[times < np.max(last)], edges[:, :1], last)]))


def discounted_time(times: Floats, discount: float) -> Floats:
    """The integral of the discount alone."""
    return np.asarray(-np.expm1(-discount * times) / discount) if discount else times


class Integral:
    """Of a function times the discount. It is level before the first edge, and 0 after the last.

    A function that gives several arrays, one before the other, has as many integrals.
    """

    def __init__(self, function: Function, edges: Floats, discount: float) -> None:
        self._function, self._edges, self._discount = function, edges, discount
        self._logs, rows = np.log(edges), np.arange(len(edges))[:, None]
        panels = self._between(rows, self._logs[:, :-1], self._logs[:, 1:])
        first = function(rows, edges[:, :1]) * discounted_time(edges[:, :1], discount)
        self._sums = np.concatenate([first, panels], axis=-1).cumsum(axis=-1)

    def _between(self, rows: Ints, starts: Floats, ends: Floats) -> Floats:
        """From and to logarithms of times. A node at a time keeps the arrays in a processor's cache."""
        widths, total = ends - starts, np.zeros(())
        for node, weight in zip(_NODES, _WEIGHTS, strict=True):
            times = np.exp(starts + widths * node)
            worth = times * np.exp(-self._discount * times) if self._discount else times
            total = total + self._function(rows, times) * (weight * worth)
        return np.asarray(total * widths)

    def __call__(self, rows: Ints, times: Floats) -> Floats:
        """From 0 to each time."""
        if times is self._edges:
            return self._sums
        logs, first, width = self._logs.ravel(), self._edges[rows, 0], self._logs.shape[1]
        last = rows * width + width - 1
        ends = np.minimum(np.log(np.maximum(times, first)), logs[last])
        panel = rows * width
        for power in reversed(range(width.bit_length())):
            later = np.minimum(panel + 2**power, last)
            panel = np.where(logs[later] <= ends, later, panel)
        sums = self._sums.reshape(*self._sums.shape[:-2], -1)[..., panel]
        if (times < first).any():
            early = discounted_time(np.minimum(times, first), self._discount)
            sums = sums * (early / discounted_time(first, self._discount))
        return np.asarray(sums + self._between(rows, logs[panel], ends))
