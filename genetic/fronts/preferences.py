"""The `[decision]` table: what is known of the decision maker's weights."""

from collections.abc import Collection, Sequence
from typing import Annotated, Any, Literal, Self

import numpy as np
from numpy.random import Generator
from pydantic import Field, model_validator

from genetic.contract.problem import Problem
from operators.core.arrays import Floats
from operators.core.errors import InputError, unknown_name
from operators.core.parameters import Parameters

Weight = Annotated[float, Field(ge=0, le=1e12)]

_SUM_TOLERANCE = 1e-9
"""Weights that are written as decimals may miss a sum of 1 by rounding."""
_GIBBS_STEPS_A_WEIGHT = 30
"""All samples start from the same point, so each weight is redrawn many times to forget it."""


class Decision(Parameters):
    """How to choose between plans that trade objectives off."""

    method: Literal["smaa2", "compromise"] = "smaa2"
    """SMAA-2, or the plan nearest to the best value of every objective."""
    preference: tuple[str, ...] = ()
    """Objectives from the most important down. Any left out matter less than these."""
    weights: dict[str, Weight | tuple[Weight, Weight]] = {}
    """A weight or an interval for each objective. Any left out share what remains of 1."""
    uncertainty: dict[str, Weight] = {}
    """The standard deviation of an objective's values, as a share of each value."""
    samples: int | None = Field(None, ge=1, le=10**7)
    """Weight vectors to draw. By default 100,000, and fewer among many alternatives."""
    ranks: int = Field(200, ge=1, le=1000)
    """The most ranks to report for each alternative."""

    @model_validator(mode="after")
    def _is_consistent(self) -> Self:
        if self.preference and self.weights:
            raise InputError("give preference or weights, not both")
        if self.method == "compromise" and (self.preference or self.weights):
            raise InputError("a compromise uses no preference or weights; choose smaa2", "method")
        for index, name in enumerate(self.preference):
            if name in self.preference[:index]:
                raise InputError(f"{name!r} is listed twice", "preference", index)
        for name, weight in self.weights.items():
            if isinstance(weight, tuple) and weight[0] > weight[1]:
                raise InputError("is an empty interval", "weights", name)
        return self

    def check_against(self, problem: Problem[Any]) -> None:
        """The problem's other objectives may be named, so that one file serves any choice of them."""
        chosen = [objective.name for objective in problem.chosen_objectives]
        self.check(chosen, [goal.name for goal in problem.objectives if goal.name not in chosen])

    def check(self, criteria: Sequence[str], known: Collection[str] = ()) -> None:
        """Refuse unknown names and impossible weights. Names in `known` are only passed over."""
        for key in ("preference", "weights", "uncertainty"):
            for name in getattr(self, key):
                if name not in criteria and name not in known:
                    raise InputError(unknown_name("objective", name, [*criteria, *known]), key)
        if len(criteria) > 1:
            self._intervals(criteria)

    def _intervals(self, criteria: Sequence[str]) -> Floats:
        given = [self.weights.get(name, (0, 1)) for name in criteria]
        bounds = np.array([np.broadcast_to(weight, 2) for weight in given], dtype=float).T
        low, high = bounds  # Views, which the division below changes too.
        if not any(isinstance(weight, tuple) for weight in given) and bounds.any():
            bounds /= low.sum()
        if not low.sum() - _SUM_TOLERANCE <= 1 <= high.sum() + _SUM_TOLERANCE:
            raise InputError("no weights within these intervals sum to 1", "weights")
        return bounds

    def draw_weights(self, criteria: Sequence[str], count: int, rng: Generator) -> Floats:
        """Rows of weights, uniform over all that fit."""
        if self.weights:
            low, high = self._intervals(criteria)
            return _within(low, high, count, rng)
        weights = rng.dirichlet(np.ones(len(criteria)), count)
        if not self.preference:
            return weights
        ranked = [criteria.index(name) for name in self.preference if name in criteria]
        others = [index for index in range(len(criteria)) if index not in ranked]
        descending = -np.sort(-weights, axis=1)
        weights[:, ranked] = descending[:, : len(ranked)]
        weights[:, others] = rng.permuted(descending[:, len(ranked) :], axis=1)
        return weights


def _within(low: Floats, high: Floats, count: int, rng: Generator) -> Floats:
    """Weights within their intervals that sum to 1, by Gibbs sampling.

    Each step splits the sum of two weights anew. No draw is rejected, so narrow intervals take no
    longer than wide ones.
    """
    room = high - low
    weights = np.tile(low + room * (1 - low.sum()) / (room.sum() or 1), (count, 1))
    free = np.flatnonzero(room)
    for _ in range(_GIBBS_STEPS_A_WEIGHT * len(free) if len(free) > 1 else 0):
        one, other = rng.choice(free, 2, replace=False)
        both = weights[:, one] + weights[:, other]
        least, most = (
            np.maximum(low[one], both - high[other]),
            np.minimum(high[one], both - low[other]),
        )
        weights[:, one] = least + (most - least) * rng.random(count)
        weights[:, other] = both - weights[:, one]
    return weights
