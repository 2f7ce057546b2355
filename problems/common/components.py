"""What every component has: a name, a place in the system, a lifetime and an age."""

from collections.abc import Sequence
from functools import cached_property
from typing import Any, Self

from pydantic import model_validator

from genetic import Floats, InputError, Parameters
from problems.fields import Age, Name
from problems.lifetimes import Lifetime
from problems.lifetimes.hazards import stack_terms
from problems.structures import Block, Structure

_COLUMNS = ("distribution", "shape", "scale", "mean", "mu", "sigma", "parts")


class _Holder(Parameters):
    lifetime: Lifetime


class Component(Parameters):
    """A part of a system. Its lifetime is given in columns, or as one `lifetime` table."""

    name: Name
    """Its name in plans."""
    subsystem: Name | None = None
    """Components of one subsystem are in parallel. Without one, the component stands alone."""
    distribution: str | dict[str, Any] | None = None
    """`weibull` (the default), `exponential`, `lognormal`, `gamma` or `mixture`."""
    shape: float | None = None
    """Of a Weibull or gamma lifetime."""
    scale: float | None = None
    """Of a Weibull or gamma lifetime."""
    mean: float | None = None
    """Of an exponential lifetime."""
    mu: float | None = None
    """The mean of a lognormal lifetime's logarithm."""
    sigma: float | None = None
    """The standard deviation of a lognormal lifetime's logarithm."""
    parts: tuple[dict[str, Any], ...] | None = None
    """Of a mixture."""
    lifetime: Lifetime | None = None
    """A distribution, in place of the columns."""
    age: Age = 0
    """The virtual age at the start."""

    @cached_property
    def life(self) -> Lifetime:
        """The lifetime, however it was given."""
        columns = {key: value for key in _COLUMNS if (value := getattr(self, key)) is not None}
        whole = self.lifetime or (
            isinstance(self.distribution, dict) and columns.pop("distribution")
        )
        if whole and columns:
            raise InputError("the lifetime is also given as a table", next(iter(columns)))
        try:
            return _Holder.parse({"lifetime": whole or columns}).lifetime
        except InputError as error:
            faults = [fault._replace(place=fault.place[1:]) for fault in error.faults]
            raise InputError.of(faults) from None

    @model_validator(mode="after")
    def _has_a_lifetime(self) -> Self:
        _ = self.life
        return self


def lifetime_table(components: Sequence[Component]) -> Floats:
    """The components' lifetimes, as kernels take them."""
    return stack_terms([component.life.terms() for component in components])


def structure_of(components: Sequence[Component], layout: Block | None) -> Structure:
    """The system that the components form."""
    names = [component.name for component in components]
    try:
        return Structure(names, layout, [component.subsystem for component in components])
    except InputError as error:
        raise error.under("structure") from None
