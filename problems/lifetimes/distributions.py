"""The families of lifetime distributions, and their mixtures."""

from collections.abc import Mapping
from typing import Annotated, Any, Literal, Self

import numpy as np
from numpy.random import Generator
from numpy.typing import ArrayLike
from pydantic import (
    BeforeValidator,
    ConfigDict,
    Discriminator,
    Field,
    Tag,
    model_serializer,
    model_validator,
)

from genetic import Floats, InputError, Measure, Parameters, unknown_name
from problems.fields import Positive
from problems.lifetimes import hazards
from problems.lifetimes.base import Distribution

Shape = Annotated[float, Field(ge=1e-6, le=1e6)]
USUAL_SHAPE = Measure(usual=(0.1, 50))
"""Shapes fitted to real records lie well within this. One outside it may be a scale."""
LIFETIME = Measure({"scale": "time", "mean": "time", "mu": "log time"})
Scale = Annotated[float, Field(ge=1e-300)]
_NEAR_UNDERFLOW = 1e-290
"""A smaller share is close to the least that a float holds, where it starts to lose digits."""
_WEIGHTS_AGREE = 1e-6
"""Weights such as a third are typed rounded, so their sum may be this far from 1."""


class Weibull(Distribution):
    """Survival is exp(-(t / scale) ^ shape)."""

    distribution: Literal["weibull"] = "weibull"
    shape: Annotated[Shape, USUAL_SHAPE]
    """Above 1, the item wears out."""
    scale: Scale
    """The age by which 63% have failed."""

    def terms(self) -> list[tuple[float, float, float, float]]:
        return [(hazards.WEIBULL, 1.0, self.shape, self.scale)]

    def sample(self, count: int, rng: Generator) -> Floats:
        return self.scale * rng.weibull(self.shape, count)

    def partial_mean(self, time: ArrayLike) -> Floats:
        from scipy.special import gammainc, gammaln, hyp1f1

        order, hazard = 1 + 1 / self.shape, self.cumulative_hazard(time)
        share = gammainc(order, hazard)
        with np.errstate(divide="ignore", over="ignore"):
            means = np.asarray(np.exp(np.log(self.scale) + gammaln(order) + np.log(share)))
        # A tiny share of a vast mean may underflow although their product does not. Kummer's
        # series gives that product directly.
        if (lost := (share < _NEAR_UNDERFLOW) & (hazard > 0)).any():
            series = hyp1f1(1, order + 1, hazard[lost]) * hazard[lost] * np.exp(-hazard[lost])
            means[lost] = np.asarray(time, float)[lost] * series / order
        return means

    @property
    def wears_out(self) -> bool:
        return self.shape >= 1


class Exponential(Distribution):
    """A constant hazard rate."""

    distribution: Literal["exponential"] = "exponential"
    mean: Scale
    """The mean time."""

    def terms(self) -> list[tuple[float, float, float, float]]:
        return [(hazards.WEIBULL, 1.0, 1.0, self.mean)]

    def sample(self, count: int, rng: Generator) -> Floats:
        return rng.exponential(self.mean, count)

    def partial_mean(self, time: ArrayLike) -> Floats:
        return Gamma(shape=1, scale=self.mean).partial_mean(time)

    @property
    def wears_out(self) -> bool:
        return True


class Lognormal(Distribution):
    """The logarithm of the time is normal."""

    distribution: Literal["lognormal"] = "lognormal"
    mu: float = Field(ge=-700, le=700)
    """The mean of the logarithm."""
    sigma: Shape
    """The standard deviation of the logarithm."""

    def terms(self) -> list[tuple[float, float, float, float]]:
        return [(hazards.LOGNORMAL, 1.0, self.mu, self.sigma)]

    def sample(self, count: int, rng: Generator) -> Floats:
        return rng.lognormal(self.mu, self.sigma, count)

    def partial_mean(self, time: ArrayLike) -> Floats:
        from scipy.special import log_ndtr

        with np.errstate(divide="ignore", over="ignore"):
            score = (np.log(np.asarray(time, float)) - self.mu) / self.sigma - self.sigma
            return np.asarray(np.exp(self.mu + self.sigma**2 / 2 + log_ndtr(score)))


class Gamma(Distribution):
    """The mean is shape times scale."""

    distribution: Literal["gamma"] = "gamma"
    shape: Shape
    """Above 1, the item wears out."""
    scale: Scale
    """The mean over the shape."""

    def terms(self) -> list[tuple[float, float, float, float]]:
        return [(hazards.GAMMA, 1.0, self.shape, self.scale)]

    def sample(self, count: int, rng: Generator) -> Floats:
        return rng.gamma(self.shape, self.scale, count)

    def partial_mean(self, time: ArrayLike) -> Floats:
        from scipy.special import gammainc

        with np.errstate(over="ignore"):
            share = gammainc(self.shape + 1, np.asarray(time, float) / self.scale)
            return np.asarray(self.shape * share * self.scale)

    @property
    def wears_out(self) -> bool:
        return self.shape >= 1


DISTRIBUTIONS = ("weibull", "exponential", "lognormal", "gamma", "mixture")


def _name_family(data: Any) -> Any:
    if not isinstance(data, Mapping):
        return data
    family = data.get("distribution", "weibull")
    if str(family).lower() not in DISTRIBUTIONS:
        raise InputError(unknown_name("distribution", family, DISTRIBUTIONS), "distribution")
    return {**data, "distribution": str(family).lower()}


def _family(data: Any) -> Any:
    if isinstance(data, Mapping):
        return data.get("distribution")
    return getattr(data, "distribution", None)


class Part(Parameters):
    """One population of a mixture. Its distribution's keys may stand beside `weight`."""

    model_config = ConfigDict(
        json_schema_extra={"x-short-form": {"additionalProperties": True, "required": ["weight"]}}
    )

    weight: Positive
    """Its share of all items."""
    lifetime: "Lifetime"
    """Its distribution."""

    @model_validator(mode="wrap")
    @classmethod
    def _gather(cls, data: Any, handler: Any) -> Any:
        if isinstance(data, Mapping) and "lifetime" not in data:
            rest = {key: value for key, value in data.items() if key != "weight"}
            data = {key: data[key] for key in data.keys() - rest.keys()} | {"lifetime": rest}
        return handler(data)

    @model_serializer(mode="wrap")
    def _flatten(self, handler: Any) -> Any:
        fields = handler(self)
        return {"weight": fields["weight"], **fields["lifetime"]}


class Mixture(Distribution):
    """Each item comes from one of several populations."""

    distribution: Literal["mixture"] = "mixture"
    parts: tuple[Part, ...] = Field(min_length=1, max_length=20)
    """The populations, whose weights sum to 1."""

    @model_validator(mode="after")
    def _weights_sum_to_one(self) -> Self:
        total = sum(part.weight for part in self.parts)
        if abs(total - 1) > _WEIGHTS_AGREE:
            raise InputError(f"the mixture's weights sum to {total:.9g}, not to 1", "parts")
        return self

    @property
    def _weights(self) -> Floats:
        weights = np.array([part.weight for part in self.parts])
        return np.asarray(weights / weights.sum())

    def terms(self) -> list[tuple[float, float, float, float]]:
        return [
            (family, share * weight, first, second)
            for share, part in zip(self._weights, self.parts, strict=True)
            for family, weight, first, second in part.lifetime.terms()
        ]

    def sample(self, count: int, rng: Generator) -> Floats:
        origin = rng.choice(len(self.parts), count, p=self._weights)
        times = np.empty(count)
        for index, part in enumerate(self.parts):
            times[origin == index] = part.lifetime.sample(int((origin == index).sum()), rng)
        return times

    def partial_mean(self, time: ArrayLike) -> Floats:
        means = [part.lifetime.partial_mean(time) for part in self.parts]
        return np.tensordot(self._weights, means, 1)


Lifetime = Annotated[
    Annotated[Weibull, Tag("weibull")]
    | Annotated[Exponential, Tag("exponential")]
    | Annotated[Lognormal, Tag("lognormal")]
    | Annotated[Gamma, Tag("gamma")]
    | Annotated[Mixture, Tag("mixture")],
    Discriminator(
        _family, custom_error_type="lifetime", custom_error_message="should be a distribution"
    ),
    BeforeValidator(_name_family),
    LIFETIME,
]
"""The type of a parameter that takes any distribution. With none named, it is Weibull."""
