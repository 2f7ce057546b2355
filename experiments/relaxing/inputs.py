"""A problem's parameters by dotted key, and the same problem with some of them changed."""

import math
from collections.abc import Iterator, Mapping
from decimal import ROUND_CEILING, ROUND_FLOOR, Decimal
from typing import Any

from experiments.reading.overrides import changed, dotted, slots
from genetic import Problem

Changes = dict[str, Any]
"""New values, by their dotted keys under `problem`."""

_DIGITS_OF_A_CHANGE = 3
"""A new value is rounded outwards, which adds at most 1% to the change."""
_SURE_DIGITS = 12
"""The later digits of a sum are noise, and must not tip its rounding."""


class Parameterised:
    """The copies have only the first objective, since any feasible plan will do."""

    def __init__(self, problem: Problem[Any]) -> None:
        self.problem = problem
        self._keys = problem.parameters.model_dump(mode="json", exclude_none=True)

    def with_changes(self, changes: Mapping[str, Any]) -> Problem[Any]:
        """Raises `InputError` if the problem refuses them."""
        first = self.problem.chosen_objectives[0].name
        return type(self.problem)(changed(self._keys, changes), [first])

    def value_at(self, key: str) -> Any:
        """None for a key that is not set."""
        ((holder, step),) = slots(self._keys, key).values()
        return holder.get(step) if isinstance(holder, dict) else holder[step]

    def numbers(self) -> Iterator[tuple[str, float]]:
        """Every number with its key, the outermost first."""
        waiting: list[tuple[list[str], Any]] = [([], self._keys)]
        for steps, node in waiting:
            if isinstance(node, dict):
                waiting += [([*steps, key], inner) for key, inner in node.items() if '"' not in key]
            elif isinstance(node, list):
                waiting += [([*steps, str(n)], inner) for n, inner in enumerate(node, 1)]
            elif type(node) in (int, float):
                yield dotted(steps), node

    def rounded(self, changes: Changes) -> Changes:
        """The same in fewer digits, and with each change a little larger, if at all."""
        return {key: _rounded(self.value_at(key), new) for key, new in changes.items()}


def _rounded(old: Any, new: Any) -> Any:
    if type(old) not in (int, float) or not isinstance(new, float) or old == new:
        return new
    step = Decimal(1).scaleb(math.floor(math.log10(abs(new - old))) + 1 - _DIGITS_OF_A_CHANGE)
    steps = Decimal(f"{new:.{_SURE_DIGITS}g}") / step
    return float(steps.to_integral_value(ROUND_CEILING if new > old else ROUND_FLOOR) * step)
