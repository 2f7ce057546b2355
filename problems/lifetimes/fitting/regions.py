"""The lifetimes that the records do not rule out. Every interval is the extent of one such region."""

from collections.abc import Callable, Sequence
from functools import cache

import numpy as np

from genetic import InputError
from problems.lifetimes.fitting.families import Family
from problems.lifetimes.fitting.likelihood import End, Likelihood
from problems.lifetimes.fitting.repairs import Repairs

_FALL = 3.841458820694124 / 2
"""Of the log-likelihood at the end of a 95% interval: half that point of chi-squared, with 1 degree."""
_TOWARDS_0, _TOWARDS_1 = np.geomspace(1e-9, 0.04, 17), 1 - np.geomspace(0.04, 1e-5, 13)
_AGE_FACTORS = [0.0, *_TOWARDS_0, *np.linspace(0.05, 0.95, 37), *_TOWARDS_1, 1.0]
"""Where peaks are looked for. They can be narrow near 0, if the shape is below 1, and near 1, where
a small share of a long history is a long time."""
_TRIED_FOR_AN_END = 9
"""Age factors at which an interval's end is found, before the best of them is refined."""
_FINE, _ROUGH = 1e-7, 1e-2
"""The precision of an age factor, as a share of the gap searched: of an estimate, and for an end."""
_OUTSIDE = -1e9
"""How far an interval reaches at an age factor outside the region: less than any logarithm."""

Question = Callable[[Likelihood, int, float], End]
"""Finds an end of some interval, from a side and the least log-likelihood allowed."""


class Region:
    """Those within the likelihood ratio of 95%."""

    age_factor: float | None = None
    age_factors: tuple[float, float] | None = None
    """Its estimate and its interval, if repairs are imperfect."""
    peaks: Sequence[float] = ()
    """The age factors of the likelihood's peaks inside the region."""

    def __init__(self, best: Likelihood) -> None:
        self.best, self.floor = best, best.summit.height - _FALL

    def end(self, question: Question, side: int) -> End:
        """The lower end, or with a `side` of 1 the upper."""
        return question(self.best, side, self.floor)


class RepairRegion(Region):
    """The same over every age factor from 0 to 1. It may be in several pieces."""

    def __init__(self, family: Family, repairs: Repairs, form: float | None) -> None:
        self._at = cache(lambda factor: Likelihood(family, repairs.stretches(factor), form))
        factors = self._searched(repairs)
        heights = np.pad(list(map(self._height, factors)), 1, constant_values=-np.inf)
        tops = np.flatnonzero((heights[1:-1] > heights[:-2]) & (heights[1:-1] >= heights[2:]))
        peaks = [_refined(self._height, factors, int(top), _FINE) for top in tops]
        self.age_factor = max(peaks, key=self._height)
        super().__init__(self._at(self.age_factor))
        self.peaks = [factor for factor in peaks if self._height(factor) > self.floor]
        factors = sorted({*factors, *peaks})
        inside = [n for n, factor in enumerate(factors) if self._height(factor) > self.floor]
        low, high = self._edge(factors, inside[0], -1), self._edge(factors, inside[-1], 1)
        self.age_factors = low, high
        low = max(low, factors[0])
        spread = np.linspace(0, len(inside) - 1, _TRIED_FOR_AN_END).astype(int)
        self._tried = sorted({low, high, *self.peaks, *(factors[inside[n]] for n in spread)})

    def _height(self, factor: float) -> float:
        return self._at(factor).summit.height

    def _searched(self, repairs: Repairs) -> list[float]:
        """Two failures at one age make a life of 0 ever likelier as repairs near perfection.

        That rise has no top, and says nothing about the repairs, so it is left out.
        """
        factors = list(map(float, _AGE_FACTORS[repairs.has_ties :]))
        while repairs.has_ties and self._height(factors[0]) > self._height(factors[1]):
            if len(factors := factors[1:]) == 1:
                raise InputError(
                    "a unit fails twice at one age, which leaves the age factor with no estimate; "
                    "make such rows one failure"
                )
        return factors

    def _edge(self, factors: list[float], last: int, side: int) -> float:
        from scipy.optimize import brentq

        if not 0 <= last + side < len(factors):
            return float(side > 0)
        ends = factors[last], factors[last + side]
        precision = _FINE * abs(ends[1] - ends[0])
        return float(brentq(lambda at: self._height(at) - self.floor, *ends, xtol=precision))

    def end(self, question: Question, side: int) -> End:
        ask = cache(lambda factor: question(self._at(factor), side, self.floor))
        tried = self._tried

        def reach(factor: float) -> float:
            return side * ask(factor).value if self._height(factor) > self.floor else _OUTSIDE

        best = int(np.argmax(list(map(reach, tried))))
        if ask(tried[best]).point is None:
            return ask(tried[best])
        return ask(_refined(reach, tried, best, _ROUGH))


def _refined(
    height: Callable[[float], float], places: list[float], best: int, precision: float
) -> float:
    """The highest place between the neighbours of one that was tried."""
    from scipy.optimize import minimize_scalar

    low, high = places[max(best - 1, 0)], places[min(best + 1, len(places) - 1)]
    found = minimize_scalar(
        lambda at: -height(at), bounds=(low, high), options={"xatol": precision * (high - low)}
    )
    return max(places[best], float(found.x), key=height)
