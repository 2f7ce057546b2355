"""Which parameter sets a limit, for a problem that does not say: the one that moves it when nudged."""

import math
from collections.abc import Callable
from typing import NamedTuple

import numpy as np

from experiments.relaxing.inputs import Changes, Parameterised
from genetic import Constraint, Floats

_NUDGE = 1 / 64
"""The share by which a real number is changed. A power of two loses no digits."""
_MOST_PROBES = 200
"""For one constraint. Each builds the problem anew."""


class _Probe(NamedTuple):
    key: str
    value: float
    slopes: Floats
    """Of the limits in the parameter, by side and place."""


class Prober:
    """Stands in for `Problem.relaxed_keys`. Limits are taken to be straight lines in a parameter."""

    def __init__(self, inputs: Parameterised, stopped: Callable[[], bool]) -> None:
        self._inputs, self._stopped = inputs, stopped
        self._known: dict[Constraint, list[_Probe]] = {}

    def relaxed_keys(self, constraint: Constraint, values: Floats) -> Changes:
        """Places whose limit no parameter moves are left as they are."""
        limits = _limits(constraint, len(values))
        if constraint not in self._known:
            self._known[constraint] = self._probes(constraint, limits)
        moves: dict[str, float] = {}
        changes: Changes = {}
        for place in np.flatnonzero(constraint.excess(values[None])[0]):
            slot = int(values[place] > limits[1, place]), place
            if probe := next((each for each in self._known[constraint] if each.slopes[slot]), None):
                move = float((values[place] - limits[slot]) / probe.slopes[slot])
                if isinstance(probe.value, int):
                    move = int(math.copysign(math.ceil(round(abs(move), 9)), move))
                moves[probe.key] = max(move, moves.get(probe.key, 0), key=abs)
                changes[probe.key] = probe.value + moves[probe.key]
        return changes

    def _probes(self, constraint: Constraint, limits: Floats) -> list[_Probe]:
        """A parameter that equals a limit comes first, and then one that has the constraint's name."""
        stated, found, unmoved = set(limits.ravel().tolist()), [], np.isfinite(limits)
        numbers = sorted(
            self._inputs.numbers(),
            key=lambda each: (each[1] not in stated, constraint.name not in each[0]),
        )
        for key, value in numbers[:_MOST_PROBES]:
            if self._stopped() or not unmoved.any():
                break
            if (slopes := self._slopes(constraint, limits, key, value))[unmoved].any():
                found.append(_Probe(key, value, slopes))
                unmoved &= slopes == 0
        return found

    def _slopes(self, constraint: Constraint, limits: Floats, key: str, value: float) -> Floats:
        number = list(self._inputs.problem.constraints).index(constraint)
        step = 1 if isinstance(value, int) else _NUDGE * (abs(value) or 1)
        for nudge in (step, -step):
            try:
                other = self._inputs.with_changes({key: value + nudge}).constraints[number]
                moved = _limits(other, limits.shape[1])
            except Exception:  # The value is refused, or gives quite another problem.
                continue
            both = np.isfinite(moved) & np.isfinite(limits) & (other.name == constraint.name)
            return np.asarray(
                np.subtract(moved, limits, np.zeros(limits.shape), where=both) / nudge
            )
        return np.zeros(limits.shape)


def _limits(constraint: Constraint, places: int) -> Floats:
    return np.array([np.broadcast_to(each, places) for each in constraint.bounds])
