"""The likelihood of some records under one family: its peak, and how far from that it stays high."""

import math
from collections.abc import Callable
from functools import cache, cached_property
from typing import NamedTuple

import numpy as np

from genetic import Floats
from problems.lifetimes.fitting.families import Family, WeibullFamily
from problems.lifetimes.fitting.lines import FINE, ROUGH, RULED_OUT, crossing, peak
from problems.lifetimes.fitting.records import Records

_LARGEST_FORM = 12
"""It keeps `shape` and `sigma` inside the range that a distribution accepts."""
_LARGEST_SIZE, _LARGEST_LOG = 250, 650
"""A peak's size is within the first, which just covers the times allowed. An interval that reaches
the second, where floats soon end, is open."""
_MOST_ENTRY_HAZARD = 1e9
"""A larger one would cancel against the log density, and leave only rounding error."""
_FLAT = 5e-5
"""A peak is clear if the log-likelihood is lower by this at a form 1 away: a standard error of 100."""
_STEPS_TO_AN_END = 2
"""An interval's end is about so many standard errors away."""


class Point(NamedTuple):
    """A lifetime, and its log-likelihood."""

    form: float
    size: float
    height: float


class End(NamedTuple):
    """An end of an interval, as a logarithm, and the likeliest lifetime there unless it is open."""

    value: float
    point: Point | None


class _Rows(NamedTuple):
    logs: Floats
    counts: Floats


class Likelihood:
    """A failure adds its density, or its chance between two ages, and a survivor its survival.

    Each is given survival to its entry. A `form` that is given is not estimated.
    """

    def __init__(self, family: Family, records: Records, form: float | None = None) -> None:
        self.family, self.records = family, records
        self.known_form = form if family.form_key else 0.0

        def rows(ages: Floats, chosen: np.ndarray) -> _Rows:
            with np.errstate(divide="ignore"):
                return _Rows(np.log(ages[chosen]), records.count[chosen])

        self._exact = rows(records.time, records.failed & ~records.inexact)
        self._survivors = rows(records.time, ~records.failed & (records.time > 0))
        self._entries = rows(records.entry, records.entry > 0)
        self._good = rows(records.last_good, records.inexact)
        self._found = rows(records.time, records.inexact)
        self._exposed = [
            rows(ages, records.time > records.entry) for ages in (records.entry, records.time)
        ]
        self._exact_logs = float(self._exact.counts @ self._exact.logs)
        failed_logs = self._exact_logs + float(self._found.counts @ self._found.logs)
        self._typical = failed_logs / records.failures
        self._step = 1 / math.sqrt(records.failures)

    def __call__(self, form: float, size: float) -> float:
        """The log-likelihood."""

        def hazards(rows: _Rows) -> Floats:
            if not len(rows.logs):
                return rows.logs
            return self.family.cumulative_hazard(form, rows.logs - size)

        entered = hazards(self._entries)
        total = self._exact.counts @ self.family.log_density(form, self._exact.logs - size)
        total += self._entries.counts @ entered - self._survivors.counts @ hazards(self._survivors)
        if len(good := hazards(self._good)):
            total += self._good.counts @ (np.log(-np.expm1(good - hazards(self._found))) - good)
        if (
            not total > RULED_OUT
            or total == math.inf
            or entered.max(initial=0) > _MOST_ENTRY_HAZARD
        ):
            return RULED_OUT
        return float(total) - self._exact_logs

    def _weibull_size(self, form: float) -> float:
        """The size at which as many failures are expected as were seen. It is best if all are exact."""
        (entries, _), (ends, counts) = self._exposed
        shape, last = math.exp(form), ends[-1]
        grown = np.exp(shape * (ends - last))
        if len(self._entries.logs):
            grown *= -np.expm1(shape * (entries - ends))
        return float(last + np.log(counts @ grown / self.records.failures) / shape)

    def _best_with(self, form: float, precision: float, near: Point | None = None) -> Point:
        """The likeliest size for a form. The search starts from the size or the curve of `near`."""
        family, height = self.family, cache(lambda size: self(form, size))
        if isinstance(family, WeibullFamily):
            size: float = self._weibull_size(form)
            if not len(self._good.logs):
                return Point(form, size, self(form, size))
        else:
            hazard = -math.log1p(-self.records.failures / self.records.count.sum() / 2)
            age = near.size + family.log_age_at(near.form, hazard) if near else self._typical
            size = max(
                age - family.log_age_at(form, hazard), near.size if near else age, key=height
            )
        size = peak(height, size, family.width(form) * self._step, _LARGEST_LOG, precision)
        return Point(form, size, height(size))

    @cached_property
    def summit(self) -> Point:
        """The highest point that was found."""
        if self.known_form is not None:
            return self._best_with(self.known_form, FINE)
        tried: dict[float, Point] = {}

        def height(form: float) -> float:
            near = max(tried.values(), key=lambda point: point.height, default=None)
            return tried.setdefault(form, self._best_with(form, FINE, near)).height

        rough = peak(height, 0, 1 / 2, _LARGEST_FORM, ROUGH)
        return tried[peak(height, rough, self._step, _LARGEST_FORM, FINE)]

    @property
    def has_clear_peak(self) -> bool:
        """Otherwise the likelihood is flat, or rises towards some limit of the family."""
        form, size, height = top = self.summit
        if height == RULED_OUT or abs(size) > _LARGEST_SIZE:
            return False
        if self.known_form is not None:
            sides = [self(form, size + side * self.family.width(form)) for side in (-1, 1)]
        else:
            points = [self._best_with(form + side, ROUGH, top) for side in (-1, 1)]
            sides = [math.inf if abs(at.size) == _LARGEST_LOG else at.height for at in points]
        return abs(form) <= _LARGEST_FORM - 1 and max(sides) < height - _FLAT

    def form_end(self, side: int, floor: float) -> End:
        """The least form, or with a `side` of 1 the greatest, that is as likely as `floor`."""
        best = cache(lambda form: self._best_with(form, ROUGH, self.summit))
        return _end(best, floor, self.summit.form, side * self._step, _LARGEST_FORM)

    def age_end(self, hazard: float | None, side: int, floor: float) -> End:
        """The same for the age at which the cumulative hazard has a value, or else for the size."""
        top = self.summit

        def offset(form: float) -> float:
            return 0.0 if hazard is None else self.family.log_age_at(form, hazard)

        @cache
        def best(age: float) -> Point:
            height, form = cache(lambda form: self(form, age - offset(form))), top.form
            if self.known_form is None:
                form = peak(height, form, self._step, _LARGEST_FORM, ROUGH)
            return Point(form, age - offset(form), height(form))

        step = side * self.family.width(top.form) * self._step
        return _end(best, floor, top.size + offset(top.form), step, _LARGEST_LOG)


def _end(
    best: Callable[[float], Point], floor: float, start: float, step: float, limit: float
) -> End:
    value = crossing(lambda at: best(at).height, floor, start, _STEPS_TO_AN_END * step, limit)
    if math.isinf(value) or abs(best(value).size) == _LARGEST_LOG:  # Only a limit stopped it.
        return End(math.copysign(math.inf, step), None)
    return End(value, best(value))
