"""What every component has: a name, a place in the system, a lifetime and an age."""

from collections import Counter
from collections.abc import Sequence
from functools import cached_property
from typing import Annotated, Any, Self

import numpy as np
from pydantic import model_validator

from genetic import Floats, InputError, Measure, Parameters, Synonyms
from problems.fields import ASSET, TIME, Age, Name, marked
from problems.lifetimes import Lifetime, Weibull
from problems.lifetimes.distributions import DISTRIBUTIONS, LIFETIME, USUAL_SHAPE
from problems.lifetimes.hazards import stack_terms
from problems.structures import Block, Structure

_COLUMNS = ("distribution", "shape", "scale", "mean", "mu", "sigma", "parts")


class _Holder(Parameters):
    lifetime: Lifetime


class Named(Parameters):
    """A row that plans refer to."""

    name: Annotated[Name, Synonyms("component", "component name", *ASSET)]
    """Its name in plans."""


class _Placed(Named):
    subsystem: Annotated[
        Name | None, marked(groups=True), Synonyms("redundancy group", "parallel group")
    ] = None
    """Components of one subsystem are in parallel. Without one, the component stands alone."""


class Aging(Parameters):
    """A lifetime, given in columns or as one `lifetime` table, and an age."""

    distribution: Annotated[
        str | dict[str, Any] | None, LIFETIME, marked(choices=list(DISTRIBUTIONS))
    ] = None
    """`weibull` (the default), `exponential`, `lognormal`, `gamma` or `mixture`."""
    shape: Annotated[
        float | None,
        USUAL_SHAPE,
        Synonyms("beta", "β", "slope", "shape factor"),
        marked(beside="scale"),
    ] = None
    """Of a Weibull or gamma lifetime."""
    scale: Annotated[
        float | None, TIME, Synonyms("eta", "η", "characteristic life", "char life", "scale factor")
    ] = None
    """Of a Weibull or gamma lifetime."""
    mean: Annotated[
        float | None, TIME, Synonyms("mttf", "mtbf", "mean life"), marked(unless=["scale", "mu"])
    ] = None
    """Of an exponential lifetime."""
    mu: Annotated[
        float | None,
        Measure("log time"),
        Synonyms("μ", "log mean", "meanlog"),
        marked(unless=["scale", "mean"]),
    ] = None
    """The mean of a lognormal lifetime's logarithm."""
    sigma: Annotated[
        float | None, Synonyms("\u03c3", "log sd", "sdlog"), marked(unless=["scale", "mean"])
    ] = None
    """The standard deviation of a lognormal lifetime's logarithm."""
    parts: Annotated[tuple[dict[str, Any], ...] | None, LIFETIME] = None
    """Of a mixture."""
    lifetime: Lifetime | None = None
    """A distribution, in place of the columns."""
    age: Annotated[
        Age, Synonyms("current age", "present age", "initial age", "virtual age", "effective age")
    ] = 0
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
        if not whole and "distribution" not in columns:  # The usual case, in half the time.
            return Weibull.parse(columns)
        try:
            return _Holder.parse({"lifetime": whole or columns}).lifetime
        except InputError as error:
            faults = [fault._replace(place=fault.place[1:]) for fault in error.faults]
            raise InputError.of(faults) from None

    @model_validator(mode="after")
    def _has_a_lifetime(self) -> Self:
        _ = self.life
        return self


class Component(Aging, _Placed):
    """A part of a system. Its lifetime is given in columns, or as one `lifetime` table."""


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


def weakest_subsystems(
    components: Sequence[Component], structure: Structure, survival: Floats, missions: Sequence[str]
) -> list[tuple[str, str, float]]:
    """Of what stands in series, the part likeliest to fail in each mission, and its reliability.

    `survival` is by mission and component. With nothing in series, there is no such part.
    """
    modules, wiring = structure.by_module(survival), structure.wiring
    if len(modules) == 1:
        return []
    names = [component.subsystem or component.name for component in components]
    members = np.split(wiring.members, wiring.first_member[1:-1])
    # A layout may put the components of one subsystem in series, and each then goes by its own name.
    spread = Counter(name for own in members for name in {names[n] for n in own})
    names = [name if spread[name] == 1 else components[n].name for n, name in enumerate(names)]
    titles = [" + ".join(dict.fromkeys(names[n] for n in own)) for own in members]
    weakest = zip(missions, modules.argmin(axis=0), modules.min(axis=0).tolist(), strict=True)
    return [(mission, titles[module], reliability) for mission, module, reliability in weakest]
