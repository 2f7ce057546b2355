"""An anneal's temperature and penalty, both taken from the moves that it has lately tried."""

import math

import numpy as np

from operators.core.arrays import Floats

_HALVINGS = 12
"""Of the range in which the temperature is sought: to a percent, over twelve orders of magnitude."""
_COOLING, _WARMING = 0.5, 0.15
"""The shares of the way, on a log scale, that the temperature goes towards each new estimate. It warms
slowly, because a deep minimum has few easy moves, and the walk should not be driven from it."""
_WINDOW, _LEAST_WINDOW, _MOST_WINDOW = 0.05, 40, 500
"""The moves that are remembered: this share of the search, within these counts."""
_PENALTY_SWINGS, _QUICKEST_SWING, _QUICKEST_AT_FIRST = 25, 150, 30
"""The penalty can change by a factor of e so often in a search, but not in fewer moves than the walk
needs to follow it. It may go faster until the walk has first been feasible."""
_HASTE = 0.4
"""How much faster it goes with each such swing for which the walk stays on one side of its limits."""
_LOWERING = 3.0
"""How fast it falls while the walk is feasible, beside how fast it rises while it is not. A walk that
is mostly just outside a tight limit slides along it more easily."""


class Thermostat:
    """Keeps a walk at a given acceptance of uphill moves, and near the edge of its limits."""

    def __init__(self, evaluations: int) -> None:
        self.temperature = 0.0
        self.penalty = 0.0
        """The cost of a unit of violation. It is 0 until some move has changed the violation."""
        self._window = int(min(max(_WINDOW * evaluations, _LEAST_WINDOW), _MOST_WINDOW))
        self._swing = evaluations / _PENALTY_SWINGS
        self._moves = np.empty((3, 0))
        self._lowest, self._highest = 0.0, math.inf
        self._streak, self._violated, self._was_feasible = 0, False, False

    def observe(self, costs: Floats, violations: Floats, weights: Floats) -> None:
        """Note some moves' changes, each with its weight in a blind draw."""
        self._moves = np.hstack([self._moves, [costs, violations, weights]])[:, -self._window :]
        costs, violations = (abs(changes[changes != 0]) for changes in self._moves[:2])
        if not len(violations):
            return
        costs = costs if len(costs) else np.ones(1)
        # Beyond these, the penalty would no longer change the sign of any move.
        self._lowest, self._highest = (
            costs.min() / violations.max(),
            2 * costs.max() / violations.min(),
        )
        if not (self.penalty and self._was_feasible):  # A typical violation weighs as a cost does.
            self.penalty = max(self.penalty, float(np.median(costs) / np.median(violations)))

    def adapt_penalty(self, violated: bool, moves: int) -> None:
        """Raise the penalty while the walk is infeasible, and else lower it, faster in a streak."""
        self._streak = self._streak + moves if violated == self._violated else 0
        self._violated, self._was_feasible = violated, self._was_feasible or not violated
        swing = max(self._swing, _QUICKEST_SWING if self._was_feasible else _QUICKEST_AT_FIRST)
        change = min(1.0, moves / swing * (1 + _HASTE * self._streak / swing))
        if violated and self.penalty < self._highest:
            self.penalty *= math.exp(change)
        elif not violated and self.penalty > self._lowest:
            self.penalty *= math.exp(-_LOWERING * change)

    def aim_at(self, acceptance: float) -> None:
        """Move towards the temperature at which this share of blind uphill moves would be taken."""
        costs, violations, weights = self._moves
        uphill = costs + self.penalty * violations
        counted = (uphill > 0) & (weights > 0)
        if not counted.any():
            return
        uphill, weights = uphill[counted], weights[counted] / weights[counted].sum()
        low, high = (
            math.log(size / -math.log(acceptance)) for size in (uphill.min(), uphill.max())
        )
        for _ in range(_HALVINGS):
            middle = (low + high) / 2
            too_hot = np.exp(uphill * -math.exp(-middle)) @ weights > acceptance
            low, high = (low, middle) if too_hot else (middle, high)
        wanted = math.exp(low)
        old = self.temperature or wanted
        self.temperature = old * (wanted / old) ** (_WARMING if wanted > old else _COOLING)
