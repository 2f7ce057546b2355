"""The linear programme that mixes the parts' plans. Its duals are the next prices."""

from collections.abc import Callable
from typing import Any, NamedTuple

import highspy
import numpy as np
from numpy.typing import NDArray

from genetic.bounds.ties import Ties
from operators.core.arrays import Floats, Ints

_COST_SIZE = 1e3
"""A plan's cost as HiGHS sees it. Its absolute tolerances of 1e-7 are then below our relative one."""
_LARGEST = 1e9
"""Scaled figures are clipped here, since HiGHS refuses huge ones. No such column would be used."""
_SECONDS_BETWEEN_LOOKS = 0.5
"""HiGHS does not hear Ctrl-C, so a long solve is cut into pieces."""
_EITHER_SIMPLEX = 0
"""HiGHS goes on from its last solution: by the primal method after new columns, and else the dual."""


class Mix(NamedTuple):
    """A solution of the programme."""

    prices: Floats
    weights: Floats
    """Of the columns, in the order in which they were added."""


class Master:
    """A tie may be missed, or left slack, at a price. That keeps its dual in a box."""

    def __init__(self, ties: Ties, parts: int, cost_size: float) -> None:
        self._ties, self._units = len(ties.limits), np.append(cost_size / _COST_SIZE, ties.scales)
        self._highs: Any = highspy.Highs()
        options: Any = {
            "output_flag": False,
            "presolve": "off",
            "simplex_strategy": _EITHER_SIMPLEX,
        }
        for name, value in options.items():
            self._highs.setOptionValue(name, value)
        sides = np.append((ties.limits / ties.scales).clip(-_LARGEST, _LARGEST), np.ones(parts))
        self._highs.addRows(len(sides), sides, sides, 0, [], [], [])
        rows, signs = np.tile(np.arange(self._ties), 2), np.repeat([-1.0, 1.0], self._ties)
        each, zeros = np.arange(len(rows)), np.zeros(len(rows))
        self._highs.addCols(len(each), zeros, zeros, zeros + np.inf, len(each), each, rows, signs)
        self.add(ties.shared, None)
        self._first = self._highs.getNumCol()

    def __len__(self) -> int:
        return int(self._highs.getNumCol() - self._first)

    def add(self, figures: Floats, owners: Ints | None) -> None:
        """Columns, and the part of each. None is for what the parts share."""
        if not (count := len(figures)):
            return
        scaled = (figures / self._units).clip(-_LARGEST, _LARGEST)
        costs = scaled[:, 0].copy()
        scaled[:, 0] = owners is not None  # The cost's place serves for the row of the part.
        columns, places = scaled.nonzero()
        rows = places - 1
        if owners is not None:
            rows[places == 0] = self._ties + owners
        most = np.full(count, 1.0 if owners is None else np.inf)
        starts, values = columns.searchsorted(np.arange(count)), scaled[columns, places]
        self._highs.addCols(count, costs, np.zeros(count), most, len(rows), starts, rows, values)

    def allow(self, allowed: NDArray[np.bool_]) -> None:
        """Say which of the columns may be used."""
        places, most = self._first + np.arange(len(allowed)), np.where(allowed, np.inf, 0)
        self._highs.changeColsBounds(len(places), places, np.zeros(len(places)), most)

    def box(self, lowest: Floats, highest: Floats) -> None:
        """Keep each tie's price within these."""
        costs = np.append(highest, -lowest) * np.tile(self._units[1:], 2) / self._units[0]
        self._highs.changeColsCost(len(costs), np.arange(len(costs)), costs)

    def solve(self, stopped: Callable[[], bool]) -> Mix | None:
        """None if it was stopped, or HiGHS failed even from a fresh start."""
        highs, fresh = self._highs, False
        while not stopped():
            highs.setOptionValue("time_limit", highs.getRunTime() + _SECONDS_BETWEEN_LOOKS)
            highs.run()
            status = highs.getModelStatus().name
            if status == "kOptimal":
                solution = highs.getSolution()
                duals = np.maximum(-np.array(solution.row_dual[: self._ties]), 0)
                prices = np.append(1, duals * self._units[0] / self._units[1:])
                return Mix(prices, np.array(solution.col_value[self._first :]))
            if status != "kTimeLimit":
                if fresh:
                    break
                fresh = True
                highs.clearSolver()
        return None
