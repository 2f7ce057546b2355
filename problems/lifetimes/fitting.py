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
_STEP = 1e-3
"""Derivatives are taken over this share of the standard error that one failure would give."""
_STEEPEST = 1e-2
"""A search that ends on a steeper slope, in those same units, has not reached the maximum."""


class Records:
    """Items that failed at `time`, or were still working then, and were watched from age `entry`."""

    def __init__(
        self, time: ArrayLike, failed: ArrayLike = True, entry: ArrayLike = 0, count: ArrayLike = 1
    ) -> None:
        table = np.column_stack(np.broadcast_arrays(time, failed, entry, count)).astype(float)
        ages, events, entries, counts = table.T
        for column, wrong, cause in (
            ("time", ~((ages >= 0) & (ages < 1e100)), "should be a finite number, 0 or more"),
            ("event", (events != 0) & (events != 1), "should be 1 for a failure, and otherwise 0"),
            ("entry", ~((entries >= 0) & (entries <= ages)), "should be from 0 to the row's time"),
            ("time", (events == 1) & (ages < 1e-100), "should be above 0 for a failure"),
            (
                "count",
                ~((counts >= 0) & (counts < 1e15)) | (counts != np.floor(counts)),
                "should be a whole number, 0 or more",
            ),
        ):
            if wrong.any():
                raise InputError(cause, int(wrong.argmax()), column)
        table = table[counts > 0]
        kinds, kind_of = np.unique(table[:, :3], axis=0, return_inverse=True)
        self.time, self.entry = kinds[:, 0], kinds[:, 2]
        self.failed = kinds[:, 1] == 1
        self.count = np.bincount(kind_of.ravel(), table[:, 3], len(kinds))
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
        if abs(point).max() > 250 or any(
            abs(x) > 12 for n, x in zip(family.names, point, strict=True) if n in ("shape", "sigma")
        ):
            return 1e300
        value = -_log_likelihood(family.kind.model_construct(**family.values(point)), records)  # type: ignore[arg-type]
        return value / records.failures if np.isfinite(value) else 1e300

    point = np.array(
        [
            0 if name in ("shape", "sigma") else np.log(exposure / records.failures)
            for name in family.names
        ]
    )
    with np.errstate(all="ignore"):
        for size in (0.5, 0.01):  # A second start guards against a collapsed simplex.
            simplex = point + size * np.eye(len(point) + 1, len(point), -1)
            options: Any = {
                "initial_simplex": simplex,
                "xatol": 1e-9,
                "fatol": 1e-13,
                "maxiter": 1500,
            }
            point = optimize.minimize(loss, point, method="Nelder-Mead", options=options).x
        covariance = _covariance(loss, point) / records.failures
    # A standard error above 100, on the log scale, means that the likelihood is flat.
    if not np.isfinite(covariance).all() or np.linalg.eigvalsh(covariance).max() > 100**2:
        raise InputError(f"the records do not settle {distribution}'s parameters")
    margin = _Z95 * np.sqrt(np.diag(covariance))
    low, high = family.values(point - margin), family.values(point + margin)
    intervals = {name: (low[name], high[name]) for name in family.names}
    return Fit(family.kind.parse(family.values(point)), -loss(point) * records.failures, intervals)


def _log_likelihood(life: Distribution, records: Records) -> float:
    """A failure adds its density, and a survivor its survival, each given survival to its entry."""
    from scipy import stats

    failed, peer = records.failed, dict(life)
    if isinstance(life, Lognormal):
        density = stats.lognorm.logpdf(records.time[failed], life.sigma, scale=np.exp(life.mu))
    else:
        law: Any = stats.gamma if isinstance(life, Gamma) else stats.weibull_min
        density = law.logpdf(
            records.time[failed], peer.get("shape", 1), scale=peer.get("scale") or peer["mean"]
        )
    hazard = life.cumulative_hazard(records.entry)
    hazard[~failed] = -life.hazard_growth(
        records.entry[~failed], (records.time - records.entry)[~failed]
    )
    if hazard.max() > 1e9:  # It would cancel against the density, and leave only rounding error.
        return -np.inf
    return float(records.count[failed] @ density + records.count @ hazard)


def _covariance(loss: Callable[[Floats], float], point: Floats) -> Floats:
    """The inverse of the loss's curvature. It is infinite unless the point is a minimum.

    A steep life makes a narrow, slanting valley, so the steps are turned and stretched to fit it.
    """
    steps = np.eye(len(point)) * _STEP / 10
    for _ in range(8):
        ahead = np.array(
            [[loss(point + a + b) - loss(point + a - b) for b in steps] for a in steps]
        )
        back = np.array([[loss(point - a + b) - loss(point - a - b) for b in steps] for a in steps])
        bends, axes = np.linalg.eigh((ahead - back) / 4)
        stretches = np.clip(_STEP / np.sqrt(abs(bends)), 1 / 30, 30)
        slope = max(abs(loss(point + a) - loss(point - a)) for a in steps) / (2 * _STEP)
        steps = axes.T @ steps
        if bends.min() > 0 and abs(np.log2(stretches)).max() < 1 and slope < _STEEPEST:
            return np.asarray(steps.T / bends @ steps)
        steps *= stretches[:, None]
    return np.full_like(steps, np.inf)
