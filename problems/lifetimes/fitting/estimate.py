"""`fit`, and what it finds."""

import math
from contextlib import suppress
from dataclasses import dataclass, replace
from functools import cached_property
from pkgutil import resolve_name
from typing import Any, Literal

import numpy as np

from genetic import InputError, unknown_name
from problems.lifetimes.base import Distribution
from problems.lifetimes.distributions import Weibull
from problems.lifetimes.fitting.families import FAMILIES
from problems.lifetimes.fitting.likelihood import End, Likelihood
from problems.lifetimes.fitting.records import Records
from problems.lifetimes.fitting.regions import Question, Region, RepairRegion
from problems.lifetimes.fitting.repairs import Repairs

Repair = Literal["minimal", "imperfect"]
Interval = tuple[float, float]

_B10_SHARE = 0.1
_B10_HAZARD = -math.log1p(-_B10_SHARE)
_VIEW = "experiments.tools.fitting.views:view_of"
"""Tables and charts are laid out in a package that this one may not import, so it is loaded by name."""


@dataclass(frozen=True, repr=False)
class Fit:
    """The likeliest lifetime of one family."""

    lifetime: Distribution
    log_likelihood: float
    intervals: dict[str, Interval]
    """A 95% likelihood-ratio interval for each parameter that was estimated. It may be open."""
    b10_interval: Interval | None = None
    age_factor: float | None = None
    """What each imperfect repair multiplies the virtual age by."""

    @property
    def aic(self) -> float:
        """Akaike's criterion: the smaller the better."""
        return 2 * len(self.intervals) - 2 * self.log_likelihood

    @cached_property
    def b10(self) -> float:
        """The age by which a tenth of new items have failed."""
        return self.lifetime.age_at_hazard(_B10_HAZARD)

    def contents(self) -> dict[str, list[str]]:
        """The names of its `frames` and its `figures`."""
        return dict(self._view().contents())

    def to_frame(self, name: str | None = None) -> Any:
        """Its estimates and their intervals, as a pandas DataFrame."""
        return self._view().frame(name)

    def to_figure(self, name: str | None = None) -> Any:
        """A plot of it beside its records, as a matplotlib Figure."""
        return self._view().figure(name)

    def _repr_html_(self) -> str:
        return str(self._view().html())

    def __repr__(self) -> str:
        (_, family), *numbers = self.lifetime.model_dump().items()
        figures = [*numbers, ("age_factor", self.age_factor), ("b10", self.b10)]
        words = [f"{key} {value:.6g}" for key, value in figures if isinstance(value, float | int)]
        return f"<Fit of {family}: {', '.join(words)}>"

    def _view(self) -> Any:
        return resolve_name(_VIEW)(self, vars(self).get("_estimate"))


def fit(
    records: Records | Repairs,
    distribution: str = "weibull",
    *,
    shape: float | None = None,
    repair: Repair = "minimal",
) -> Fit:
    """Raises `InputError` if the records cannot settle the family's parameters.

    `shape` is a known Weibull shape. `repair` says what each repair of `Repairs` does.
    """
    estimate = Estimate(records, distribution, shape, repair)
    found = replace(estimate.fit)
    vars(found)["_estimate"] = estimate  # For its plots. As no field, it is in no comparison.
    return found


class Estimate:
    """A fit, with the likelihood from which further intervals can be had."""

    def __init__(
        self, records: Records | Repairs, distribution: str, shape: float | None, repair: Repair
    ) -> None:
        check_choices(distribution, shape, repair)
        self.name, self._family, self._shape = distribution, FAMILIES[distribution], shape
        self.records = records
        form = None if shape is None else math.log(shape)
        lives = records.stretches() if isinstance(records, Repairs) else records
        self._check_enough(lives, imperfect=repair == "imperfect")
        with np.errstate(all="ignore"):
            self.region = (
                RepairRegion(self._family, _whole_histories(records), form)
                if repair == "imperfect"
                else Region(Likelihood(self._family, lives, form))
            )
            if not self.region.best.has_clear_peak:
                raise InputError(f"the records do not settle {distribution}'s parameters")
        self._b10_ends = self._age_ends(_B10_HAZARD)
        self.fit = self._fit()

    def _check_enough(self, lives: Records, imperfect: bool) -> None:
        needed = 1 + (bool(self._family.form_key) and self._shape is None) + imperfect
        if not lives.failures:
            raise InputError("there are no failures, so no lifetime can be estimated")
        if lives.failures < needed or not (lives.time > lives.entry).any():
            known = ", or a known shape" * (self.name == "weibull" and needed > 1 + imperfect)
            raise InputError(f"too few failures for {self.name}: it needs {needed}{known}")
        if needed > 1 and lives.last_good[lives.failed].min() == lives.time.max():
            raise InputError(
                f"too few failures for {self.name}: all are at one age, and nothing outlived them"
            )

    def _ends(self, question: Question) -> tuple[End, End]:
        with np.errstate(all="ignore"):
            return self.region.end(question, -1), self.region.end(question, 1)

    def _age_ends(self, hazard: float | None) -> tuple[End, End]:
        return self._ends(lambda likelihood, side, floor: likelihood.age_end(hazard, side, floor))

    def _interval(self, key: str, ends: tuple[End, End]) -> Interval:
        return self._family.value(key, ends[0].value), self._family.value(key, ends[1].value)

    def _lifetime(self, form: float, size: float) -> Distribution:
        life = self._family.lifetime(form, size)
        return life if self._shape is None else life.model_copy(update={"shape": self._shape})

    def _fit(self) -> Fit:
        family, region, intervals = self._family, self.region, {}
        if region.best.known_form is None:
            forms = self._ends(Likelihood.form_end)
            intervals[family.form_key] = self._interval(family.form_key, forms)
        intervals[family.size_key] = self._interval(family.size_key, self._age_ends(None))
        intervals = {key: intervals[key] for key in family.kind.model_fields if key in intervals}
        if region.age_factors:
            intervals["age_factor"] = region.age_factors
        form, size, height = region.best.summit
        b10 = self._interval("b10", self._b10_ends)
        return Fit(self._lifetime(form, size), height, intervals, b10, region.age_factor)

    def ages_at(self, hazard: float) -> Interval:
        """The interval of the age at which the cumulative hazard reaches a value."""
        return self._interval("age", self._age_ends(hazard))

    def lifetime_at_end(self, upper: bool) -> Distribution | None:
        """The likeliest lifetime whose B10 is at an end of its interval, unless that is open."""
        if point := self._b10_ends[upper].point:
            with suppress(InputError):
                return self._lifetime(point.form, point.size)
        return None


def check_choices(distribution: str, shape: float | None, repair: str) -> None:
    """Refuse what no records could be fitted with. The fault's place is the argument."""
    if distribution not in FAMILIES:
        raise InputError(unknown_name("distribution", distribution, FAMILIES), "distribution")
    if repair not in ("minimal", "imperfect"):
        raise InputError(unknown_name("repair", repair, ["minimal", "imperfect"]), "repair")
    if shape is not None:
        Weibull.parse({"shape": shape, "scale": 1})
        if distribution != "weibull":
            raise InputError(f"is a Weibull's, so {distribution} cannot be fitted with it", "shape")
    if repair == "imperfect" and (distribution == "exponential" or shape == 1):
        raise InputError("has no effect on a constant hazard, so it cannot be estimated", "repair")


def _whole_histories(records: Records | Repairs) -> Repairs:
    if not isinstance(records, Repairs):
        raise InputError("imperfect repair needs the successive failures of each unit")
    if not records.is_watched_throughout:
        raise InputError(
            "imperfect repair needs each unit watched from new, or its virtual age is unknown"
        )
    return records
