"""Lifetimes from failure records, by maximum likelihood."""

from collections.abc import Callable
from dataclasses import dataclass
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import ArrayLike

from genetic import Floats, InputError, unknown_name
from problems.lifetimes.base import Distribution
from problems.lifetimes.distributions import Exponential, Gamma, Lognormal, Weibull

FAMILIES: dict[str, type[Distribution]] = {
    "weibull": Weibull,
    "exponential": Exponential,
    "lognormal": Lognormal,
    "gamma": Gamma,
}
_Z95 = 1.959964
"""95% of a normal distribution lies within so many standard deviations of its mean."""
_SHORTEST, _LONGEST = 1e-100, 1e100
"""Times in records. Between these, their ratios and their sums stay finite."""
_MOST_ITEMS = 1e15
"""In one row. A float holds every whole number up to this."""
_LARGEST_LOG = 250
"""The search keeps each parameter's logarithm within this, which just covers the times allowed."""
_LARGEST_LOG_SHAPE = 12
"""The same for `shape` and `sigma`. It keeps them inside the range that a distribution accepts."""
_WORST_LOSS = 1e300
"""The loss of a point that is ruled out. It is finite, so that losses can still be subtracted."""
_SIMPLEX_SIZES = 0.5, 0.01
"""The search starts wide. It starts again where it ended, in case its simplex had collapsed."""
_STOPPING = {"xatol": 1e-9, "fatol": 1e-13, "maxiter": 1500}
"""The search goes on until little but rounding is left, since derivatives are taken where it ends."""
_FLAT = 100
"""A larger standard error, on the log scale, means that the likelihood is flat."""
_MOST_ENTRY_HAZARD = 1e9
"""A larger one would cancel against the log density, and leave only rounding error."""
_STEP = 1e-3
"""Derivatives are taken over this share of the standard error that one failure would give."""
_STEEPEST = 1e-2
"""A search that ends on a steeper slope, in those same units, has not reached the maximum."""
_FIRST_STEP_DIVISOR = 10
"""The standard errors are not known at first, so the first steps err on the short side."""
_MOST_STRETCH = 30
"""A round scales a step by at most this factor, as a poor step gives a poor curvature."""
_MOST_ROUNDS = 8
"""Together they can scale a step by over 1e11. If that is not enough, there is no clear minimum."""


class Records:
    """Items that failed at `time`, or were still working then, and were watched from age `entry`."""

    def __init__(
        self, time: ArrayLike, failed: ArrayLike = True, entry: ArrayLike = 0, count: ArrayLike = 1
    ) -> None:
        table = np.column_stack(np.broadcast_arrays(time, failed, entry, count)).astype(float)
        ages, events, entries, counts = table.T
        for column, wrong, cause in (
            ("time", ~((ages >= 0) & (ages < _LONGEST)), "should be a finite number, 0 or more"),
            ("event", (events != 0) & (events != 1), "should be 1 for a failure, and otherwise 0"),
            ("entry", ~((entries >= 0) & (entries <= ages)), "should be from 0 to the row's time"),
            ("time", (events == 1) & (ages < _SHORTEST), "should be above 0 for a failure"),
            (
                "count",
                ~((counts >= 0) & (counts < _MOST_ITEMS)) | (counts != np.floor(counts)),
                "should be a whole number, 0 or more",
            ),
        ):
            if wrong.any():
                raise InputError(cause, int(wrong.argmax()), column)
        # Rows that differ only in their count become one.
        rows = np.column_stack([ages, events, entries])[counts > 0]
        kinds, kind_of = np.unique(rows, axis=0, return_inverse=True)
        self.time, kinds_event, self.entry = kinds.T
        self.failed = kinds_event == 1
        self.count = np.bincount(kind_of.ravel(), counts[counts > 0], len(kinds))
        self.failures = int(self.count[self.failed].sum())

    def kaplan_meier(self) -> tuple[Any, Any]:
        """The failure times, and the estimated survival after each."""
        times, which = np.unique(self.time[self.failed], return_inverse=True)
        deaths = np.bincount(which, self.count[self.failed])

        def before(ages: Floats) -> Floats:
            order = ages.argsort()
            return np.append(0, self.count[order].cumsum())[np.searchsorted(ages[order], times)]

        return times, np.cumprod(
            1 - deaths / np.maximum(before(self.entry) - before(self.time), deaths)
        )


@dataclass(frozen=True)
class Fit:
    """The likeliest lifetime of one family."""

    lifetime: Distribution
    log_likelihood: float
    intervals: dict[str, tuple[float, float]]
    """A 95% Wald interval for each parameter, made on the log scale except for `mu`."""

    @property
    def aic(self) -> float:
        """Akaike's criterion: the smaller the better."""
        return 2 * len(self.intervals) - 2 * self.log_likelihood


class _Family(NamedTuple):
    """A family as the search sees it: a point holds each parameter's logarithm, or `mu` itself."""

    kind: type[Distribution]
    names: list[str]

    def values(self, point: Floats) -> dict[str, float]:
        return {
            n: float(x if n == "mu" else np.exp(x)) for n, x in zip(self.names, point, strict=True)
        }


def fit(records: Records, distribution: str = "weibull") -> Fit:
    """Raises `InputError` if the records cannot settle the family's parameters."""
    from scipy import optimize

    if distribution not in FAMILIES:
        raise InputError(unknown_name("distribution", distribution, FAMILIES))
    family = _Family(FAMILIES[distribution], list(FAMILIES[distribution].model_fields)[1:])
    exposure = records.count @ (records.time - records.entry)
    if not records.failures:
        raise InputError("there are no failures, so no lifetime can be estimated")
    if len(np.unique(records.time[records.failed])) < len(family.names) or not exposure:
        raise InputError(
            f"too few failures for {distribution}: it needs {len(family.names)} at different times"
        )

    def loss(point: Floats) -> float:
        """Minus the log-likelihood for each failure."""
        if abs(point).max() > _LARGEST_LOG or any(
            abs(x) > _LARGEST_LOG_SHAPE
            for n, x in zip(family.names, point, strict=True)
            if n in ("shape", "sigma")
        ):
            return _WORST_LOSS
        value = -_log_likelihood(family.kind.model_construct(**family.values(point)), records)  # type: ignore[arg-type]
        return value / records.failures if np.isfinite(value) else _WORST_LOSS

    point = np.array(
        [
            0 if name in ("shape", "sigma") else np.log(exposure / records.failures)
            for name in family.names
        ]
    )
    with np.errstate(all="ignore"):
        for size in _SIMPLEX_SIZES:
            simplex = point + size * np.eye(len(point) + 1, len(point), -1)
            options: Any = {"initial_simplex": simplex, **_STOPPING}
            point = optimize.minimize(loss, point, method="Nelder-Mead", options=options).x
        covariance = _covariance(loss, point) / records.failures
    if not np.isfinite(covariance).all() or np.linalg.eigvalsh(covariance).max() > _FLAT**2:
        raise InputError(f"the records do not settle {distribution}'s parameters")
    margin = _Z95 * np.sqrt(np.diag(covariance))
    low, high = family.values(point - margin), family.values(point + margin)
    intervals = {name: (low[name], high[name]) for name in family.names}
    return Fit(family.kind.parse(family.values(point)), -loss(point) * records.failures, intervals)


def _log_likelihood(life: Distribution, records: Records) -> float:
    """A failure adds its density, and a survivor its survival, each given survival to its entry."""
    from scipy import stats

    failed, given = records.failed, dict(life)
    if isinstance(life, Lognormal):
        density = stats.lognorm.logpdf(records.time[failed], life.sigma, scale=np.exp(life.mu))
    else:
        law: Any = stats.gamma if isinstance(life, Gamma) else stats.weibull_min
        density = law.logpdf(
            records.time[failed], given.get("shape", 1), scale=given.get("scale") or given["mean"]
        )
    hazard = life.cumulative_hazard(records.entry)
    hazard[~failed] = -life.hazard_growth(
        records.entry[~failed], (records.time - records.entry)[~failed]
    )
    if hazard.max() > _MOST_ENTRY_HAZARD:
        return -np.inf
    return float(records.count[failed] @ density + records.count @ hazard)


def _covariance(loss: Callable[[Floats], float], point: Floats) -> Floats:
    """The inverse of the loss's curvature. It is infinite unless the point is a minimum.

    The curvature comes from finite differences. When failure times lie close together, the loss is
    far more curved in one direction than in another, and no one step size suits both. So each round
    turns the steps to the axes of the curvature, and scales each until it raises the loss alike.
    """
    steps = np.eye(len(point)) * _STEP / _FIRST_STEP_DIVISOR
    for _ in range(_MOST_ROUNDS):
        ahead = np.array(
            [[loss(point + a + b) - loss(point + a - b) for b in steps] for a in steps]
        )
        back = np.array([[loss(point - a + b) - loss(point - a - b) for b in steps] for a in steps])
        curvatures, axes = np.linalg.eigh((ahead - back) / 4)
        stretches = np.clip(_STEP / np.sqrt(abs(curvatures)), 1 / _MOST_STRETCH, _MOST_STRETCH)
        slope = max(abs(loss(point + a) - loss(point - a)) for a in steps) / (2 * _STEP)
        steps = axes.T @ steps
        if curvatures.min() > 0 and abs(np.log2(stretches)).max() < 1 and slope < _STEEPEST:
            return np.asarray(steps.T / curvatures @ steps)
        steps *= stretches[:, None]
    return np.full_like(steps, np.inf)
