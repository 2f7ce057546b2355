"""The remaining lives of many assets."""

from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np

from genetic import Floats, Ints
from problems.kernels.compiling import kernel
from problems.lifetimes.hazards import (
    CERTAIN_FAILURE,
    FAMILY,
    FIRST,
    GAMMA,
    LOGNORMAL,
    SECOND,
    WEIBULL,
    WEIGHT,
    growth,
)

_EARLY = np.exp([-42, -34, -27, -21, -16, -12, -9, -6.5, -4.5, -3, -1.8])
LIFELONG = np.array([*_EARLY, 0.4, 0.9, 1.8, 3.2, 5.5, 9, 16, 25, 36, 49, 64, 81, 100])
"""Cumulative hazards between which a life is smooth, from before any fail until none is left."""
REPAIRED = np.array([*LIFELONG, *np.logspace(2.5, 15, 14)])
"""The same for an asset that is repaired again and again."""
_FAR_HAZARD = 500
"""Beyond this the survival nears underflow, but the hazard rate hardly changes in what life is left."""
_SHORTEST, LONGEST = 1e-200, 1e200
"""Times are kept between these, so that their products with costs stay finite."""
_BEFORE_ANY = 1e-18
"""A share of a life that rounding would lose anyway."""
_WINDOW = 1e-4
"""A hazard rate with no closed form is the cumulative hazard's slope over this share of the age."""


@kernel
def _fill_growth(terms: Floats, rows: Ints, ages: Floats, times: Floats, grown: Floats) -> None:
    for index in range(len(grown)):
        grown[index] = growth(terms[rows[index]], ages[index], times[index])


@dataclass(frozen=True)
class Lives:
    """Their distributions' `terms`, and the ages from which time is counted."""

    terms: Floats
    ages: Floats

    def __getitem__(self, rows: Ints) -> "Lives":
        parts = (self.terms[rows, :, WEIGHT] > 0).sum(axis=1).max()
        return Lives(self.terms[rows, :parts], self.ages[rows])

    @property
    def rows(self) -> Ints:
        """All of them, as a column."""
        return np.arange(len(self.ages))[:, None]

    @cached_property
    def are_weibull(self) -> bool:
        """These have closed forms, which NumPy computes several times as fast as a kernel."""
        return self.terms.shape[1] == 1 and bool((self.terms[..., FAMILY] == WEIBULL).all())

    def at(self, ages: Floats | float) -> "Lives":
        """The same assets at other ages."""
        return replace(self, ages=np.zeros(len(self.ages)) + ages)

    def hazard_by(self, rows: Ints, times: Floats) -> Floats:
        """How much the cumulative hazard grows in a time."""
        return self._growth(rows, self.ages[rows], times)

    def _growth(self, rows: Ints, ages: Floats, times: Floats) -> Floats:
        if not self.are_weibull:
            rows, ages, times = np.broadcast_arrays(rows, ages, times)
            grown = np.empty(times.size)
            terms = np.ascontiguousarray(self.terms)
            _fill_growth(terms, rows.flatten(), ages.flatten(), times.flatten(), grown)
            return grown.reshape(times.shape)
        shapes, scales = self.terms[rows, 0, FIRST], self.terms[rows, 0, SECOND]
        with np.errstate(all="ignore"):
            grown = np.log((ages + times if ages.any() else times) / scales)
            grown *= shapes
            np.minimum(np.exp(grown, out=grown), CERTAIN_FAILURE, out=grown)
            if ages.any():
                grown *= -np.expm1(-shapes * np.log1p(np.fmax(times / ages, 0)))
        return np.asarray(grown)

    def rate(self, rows: Ints, times: Floats) -> Floats:
        """The hazard rate after a time."""
        ages = self.ages[rows] + times
        if self.are_weibull:
            so_far = self._growth(rows, np.zeros(1), ages)
            return np.asarray(self.terms[rows, 0, FIRST] * so_far / ages)
        return self._growth(rows, ages * (1 - _WINDOW / 2), ages * _WINDOW) / (ages * _WINDOW)

    @property
    def last_rate(self) -> Floats:
        """What the hazard rate tends to in old age. In a mixture, the longest-lived part sets it."""
        family, weight, shape, scale = self.terms.transpose(2, 0, 1)
        with np.errstate(divide="ignore"):
            rates = np.select(
                [weight == 0, family == LOGNORMAL, (family == GAMMA) | (shape == 1), shape > 1],
                [np.inf, 0.0, 1 / scale, np.inf],
            )
        return np.asarray(rates.min(axis=1))

    @cached_property
    def characteristic(self) -> Floats:
        """The time by which 63% have failed. In a mixture, that of its longest-lived part."""
        return self.landmarks(np.ones(1))[:, -1]

    @cached_property
    def wear(self) -> np.ndarray:
        """Which have a higher hazard rate in old age than at their characteristic life."""
        rates = self.rate(self.rows, self.characteristic[:, None])[:, 0]
        return np.asarray(self.last_rate > rates * (1 + _WINDOW))

    def parts(self) -> list["Lives"]:
        """The populations of the mixtures. Where one has fewer, its first stands in."""
        terms = np.where(self.terms[..., [WEIGHT]] > 0, self.terms, self.terms[:, :1])
        return [replace(self, terms=terms[:, [part]]) for part in range(terms.shape[1])]

    def landmarks(self, hazards: Floats) -> Floats:
        """Rising times for each asset, by which some part's cumulative hazard has grown so much."""
        times = np.hstack([part._times_until(hazards) for part in self.parts()])
        return np.sort(np.clip(times, _SHORTEST, LONGEST))

    def _times_until(self, hazards: Floats) -> Floats:
        ages = self.ages[:, None]
        if not ages.any():
            return self._ages_at(np.tile(hazards, ages.shape))
        so_far = self.at(0).hazard_by(self.rows, ages)
        with np.errstate(all="ignore"):
            soon = hazards / self.rate(self.rows, np.zeros(1))
            times = np.where(so_far > _FAR_HAZARD, soon, self._ages_at(so_far + hazards) - ages)
        return np.asarray(np.maximum(times, _BEFORE_ANY * times[:, [(hazards >= 1).argmax()]]))

    def _ages_at(self, hazards: Floats) -> Floats:
        """For lives of one part."""
        from scipy.special import gammainccinv, gammaincinv, ndtri_exp

        ages = np.empty(hazards.shape)
        for family in np.unique(self.terms[:, 0, FAMILY]):
            own = self.terms[:, 0, FAMILY] == family
            wanted, first, second = hazards[own], *(self.terms[own, :, n] for n in (FIRST, SECOND))
            with np.errstate(over="ignore"):
                if family == WEIBULL:
                    ages[own] = second * wanted ** (1 / first)
                elif family == LOGNORMAL:
                    ages[own] = np.exp(first - second * ndtri_exp(-wanted))
                else:
                    known = np.minimum(wanted, _FAR_HAZARD)
                    early = gammaincinv(first, -np.expm1(-known))
                    late = gammainccinv(first, np.exp(-known)) + wanted - known
                    ages[own] = second * np.where(wanted < 1, early, late)
        return ages
