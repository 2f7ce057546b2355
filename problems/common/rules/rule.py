"""A row of the table `rules`."""

import tomllib
from contextlib import suppress
from typing import Annotated, Any, Self

from pydantic import BeforeValidator, Field, Tag, model_validator

from genetic import InputError, Parameters, Synonyms
from problems.fields import ASSET, MOST_PERIODS, TASK, Name, by_form, marked

MOST_RULES = 20_000
"""Enough for a few on each component of a large plant."""


def _list_in_text(given: Any) -> Any:
    """A sheet's cell may hold a list as TOML writes it."""
    if isinstance(given, str) and given.startswith(('["', "['")):
        with suppress(tomllib.TOMLDecodeError):
            return tomllib.loads(f"names = {given}")["names"]
    return given


Names = Annotated[
    Annotated[Name, Tag("<value>")]
    | Annotated[tuple[Name, ...], Field(min_length=1), Tag("<list>")],
    by_form("a name or a list of names"),
    BeforeValidator(_list_in_text),
]
Count = Annotated[int, Field(ge=0, le=10**9)]


class Rule(Parameters):
    """A limit on how many planned actions match."""

    name: Annotated[Name | None, Synonyms("rule", "rule name")] = None
    """What a violation calls it. By default, its row."""
    each: bool = False
    """Whether each component or machine is counted apart."""
    action: Annotated[Names | None, Synonyms("actions", *TASK)] = None
    """An action, or a list. By default, any maintenance."""
    from_: int | Name | None = Field(None, alias="from")
    """The first break or period, by number or by name."""
    to: int | Name | None = None
    """The last."""
    every: Annotated[int, Field(ge=1, le=MOST_PERIODS)] | None = None
    """The limits hold in every run of so many of those. By default, over all of them together."""
    at_least: Annotated[Count | None, marked(limits=True)] = None
    """The fewest actions that may match."""
    at_most: Annotated[Count | None, marked(limits=True)] = None
    """The most."""

    @property
    def things(self) -> str | tuple[str, ...] | None:
        """The components or machines that it names."""
        raise NotImplementedError

    def title(self, row: int) -> str:
        """What messages call it, given its index in the table."""
        return self.name or f"rule {row + 1}"

    @model_validator(mode="after")
    def _limits_something(self) -> Self:
        if self.at_least is None and self.at_most is None:
            raise InputError("needs at_least or at_most")
        if self.at_most is not None and (self.at_least or 0) > self.at_most:
            raise InputError(f"is {self.at_least}, above at_most, {self.at_most}", "at_least")
        return self


class ComponentRule(Rule):
    """A limit on how many planned actions match."""

    component: Annotated[Names | None, Synonyms("components", "subsystem", *ASSET)] = None
    """A component, a subsystem, or a list of them. By default, all."""

    @property
    def things(self) -> str | tuple[str, ...] | None:
        return self.component


class MachineRule(Rule):
    """A limit on how many planned actions match."""

    machine: Annotated[Names | None, Synonyms("machines", *ASSET)] = None
    """A machine, or a list of them. By default, all."""

    @property
    def things(self) -> str | tuple[str, ...] | None:
        return self.machine
