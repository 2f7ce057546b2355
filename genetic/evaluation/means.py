"""The mean of simulated histories, or a ratio of two means, and its standard error."""

from collections.abc import Sequence
from typing import Any, NamedTuple

import numpy as np

from operators.core.arrays import Floats


class Sample(NamedTuple):
    """One metric in some histories, which are the first axis. Only a ratio has `denominators`."""

    values: Floats
    denominators: Floats | None = None

    def weights(self) -> Floats:
        """The denominators, shaped to go with the values."""
        assert self.denominators is not None
        missing = self.values.ndim - self.denominators.ndim
        return self.denominators.reshape(self.denominators.shape + (1,) * missing)


class Mean:
    """Takes samples in turn, so that none need be kept.

    A ratio R has, to first order, the error of the mean of (value - R weight) / mean weight. A plain
    mean is the ratio whose weights are all 1. The sums are of departures from a first guess at R, so
    that their squares do not cancel.
    """

    def __init__(self) -> None:
        self._count = 0
        self._guess: Any = None
        self._sum: Any = 0
        self._squares: Any = 0
        self._weight: Any = 0
        self._weight_squares: Any = 0
        self._products: Any = 0

    def add(self, sample: Sample) -> None:
        """Take in more histories."""
        values, count = sample.values, len(sample.values)
        self._count += count
        if sample.denominators is None:
            self._guess = values[0] if self._guess is None else self._guess
            shifted = values - self._guess
            total = shifted.sum(axis=0)
            weight, weight_squares, products = count, count, total
        else:
            weights = sample.weights()
            weight, weight_squares = weights.sum(axis=0), (weights**2).sum(axis=0)
            if self._guess is None:
                self._guess = values.sum(axis=0) / np.where(weight == 0, np.inf, weight)
            shifted = values - self._guess * weights
            total, products = shifted.sum(axis=0), (shifted * weights).sum(axis=0)
        self._sum, self._squares = self._sum + total, self._squares + (shifted**2).sum(axis=0)
        self._weight, self._products = self._weight + weight, self._products + products
        self._weight_squares = self._weight_squares + weight_squares

    @property
    def _correction(self) -> Any:
        with np.errstate(divide="ignore", invalid="ignore"):
            return self._sum / self._weight

    @property
    def value(self) -> Any:
        """It is not finite if the weights add up to 0."""
        return self._guess + self._correction

    @property
    def standard_error(self) -> Any:
        """Of the value."""
        step, count = self._correction, self._count
        squares = self._squares - step * (2 * self._products - step * self._weight_squares)
        variance = np.maximum(0, squares) / max(1, count - 1)
        return np.sqrt(variance / count) / abs(self._weight / count)


def as_histories(samples: Sequence[Sample]) -> Floats:
    """A value for each history. A ratio's have its mean and, to first order, its variance."""
    values = np.concatenate([sample.values for sample in samples])
    if samples[0].denominators is None:
        return values
    weights = np.concatenate([sample.weights() for sample in samples])
    with np.errstate(divide="ignore", invalid="ignore"):
        ratio = values.sum(axis=0) / weights.sum(axis=0)
        return np.asarray(ratio + (values - ratio * weights) / weights.mean(axis=0))
