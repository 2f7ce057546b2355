"""CMA-ES's normal distribution, with the active update and default rates of Hansen (2016).

The package `cma` is not used. Importing it loads pyplot in every worker, which takes seconds, and it
draws on NumPy's global random state.
"""

import math

import numpy as np
from numpy.random import Generator

from operators.core.arrays import Floats

_WORST_CONDITION = 1e14
"""Of the covariance. Beyond it, the shortest axis is lost in rounding."""


def usual_population(size: int) -> int:
    """For so many dimensions."""
    return 4 + int(3 * math.log(size))


class Gaussian:
    """It moves and stretches towards the better of the points drawn from it."""

    def __init__(self, mean: Floats, sigma: float, population: int) -> None:
        self.mean, self.sigma, self.population, size = mean, sigma, population, len(mean)
        self._covariance, self._axes, self._lengths = np.eye(size), np.eye(size), np.ones(size)
        self._path, self._sigma_path = np.zeros(size), np.zeros(size)
        self.generations = 0

        raw = math.log((population + 1) / 2) - np.log(np.arange(1, population + 1))
        good, bad = raw[raw > 0], raw[raw <= 0]
        self._parents = len(good)
        self._mass = mass = good.sum() ** 2 / (good @ good)
        self._path_rate = (4 + mass / size) / (size + 4 + 2 * mass / size)
        self._sigma_rate = (mass + 2) / (size + mass + 5)
        self._damping = 1 + 2 * max(0, math.sqrt((mass - 1) / (size + 1)) - 1) + self._sigma_rate
        self._rank_one = one = 2 / ((size + 1.3) ** 2 + mass)
        self._rank_mu = mu = min(1 - one, 2 * (mass - 1.75 + 1 / mass) / ((size + 2) ** 2 + mass))
        bad_mass = bad.sum() ** 2 / (bad @ bad)
        against = min(1 + one / mu, 1 + 2 * bad_mass / (mass + 2), (1 - one - mu) / (size * mu))
        self._weights = np.append(good / good.sum(), -against * bad / bad.sum())
        self._usual_length = math.sqrt(size) * (1 - 1 / (4 * size) + 1 / (21 * size**2))
        self._between_decompositions = max(1, int(1 / (10 * size * (one + mu))))

    @property
    def spreads(self) -> Floats:
        """The standard deviation of each coordinate."""
        return np.asarray(self.sigma * np.sqrt(abs(self._covariance.diagonal())))

    def draw(self, rng: Generator) -> Floats:
        """A population of points."""
        normals = rng.standard_normal((self.population, len(self.mean)))
        return np.asarray(self.mean + self.sigma * (normals * self._lengths) @ self._axes.T)

    def update(self, ranked: Floats) -> None:
        """Learn from the points last drawn, in order from the best."""
        size, parents, weights = len(self.mean), self._parents, self._weights
        steps = (ranked - self.mean) / self.sigma
        whitened = steps @ self._axes / self._lengths
        shift = weights[:parents] @ steps[:parents]
        self.mean = self.mean + self.sigma * shift
        self.generations += 1

        whitened_shift = self._axes @ (weights[:parents] @ whitened[:parents])
        self._sigma_path = self._extended(self._sigma_path, whitened_shift, self._sigma_rate)
        length = math.sqrt(self._sigma_path @ self._sigma_path) / self._usual_length
        settled = math.sqrt(1 - (1 - self._sigma_rate) ** (2 * self.generations))
        steady = length / settled < 1.4 + 2 / (size + 1)  # Otherwise sigma is about to grow.
        self._path = self._extended(self._path, steady * shift, self._path_rate)
        self.sigma *= math.exp(min(1.0, self._sigma_rate / self._damping * (length - 1)))

        bounded = weights.copy()  # So that the bad points leave the covariance positive definite.
        bounded[parents:] *= size / ((whitened[parents:] ** 2).sum(axis=1) + 1 / _WORST_CONDITION)
        lost = (not steady) * self._path_rate * (2 - self._path_rate)
        self._covariance *= 1 - self._rank_one * (1 - lost) - self._rank_mu * weights.sum()
        self._covariance += self._rank_one * np.outer(self._path, self._path)
        self._covariance += self._rank_mu * (steps.T * bounded) @ steps
        if self.generations % self._between_decompositions == 0:
            self._decompose()

    def widen_to(self, spreads: Floats) -> None:
        """Let no coordinate's standard deviation be less than these."""
        if (short := spreads**2 - self.spreads**2).max() > 0:
            self._covariance += np.diag(short.clip(0)) / self.sigma**2
            self._decompose()

    def swell_to(self, spreads: Floats) -> None:
        """Keep its shape, but let its volume be no less than that of these standard deviations."""
        self.sigma = max(self.sigma, math.exp(np.log(spreads / self._lengths).mean()))

    def _extended(self, path: Floats, shift: Floats, rate: float) -> Floats:
        return np.asarray((1 - rate) * path + math.sqrt(rate * (2 - rate) * self._mass) * shift)

    def _decompose(self) -> None:
        variances, self._axes = np.linalg.eigh(self._covariance)
        self._lengths = np.sqrt(np.maximum(variances, variances[-1] / _WORST_CONDITION))
