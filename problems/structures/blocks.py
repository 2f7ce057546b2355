"""A system's layout, as users write it."""

from typing import Annotated, Self

from pydantic import Field, Tag, model_validator

from genetic import InputError, Parameters
from problems.fields import Name, by_form

Member = Annotated[
    Annotated[Name, Tag("<value>")] | Annotated["Block", Tag("<table>")],
    by_form("a name or a block"),
]
Members = Annotated[tuple[Member, ...], Field(min_length=1)]
Path = Annotated[tuple[Name, ...], Field(min_length=1)]


class Block(Parameters):
    """One of `series`, `parallel`, `k` with `of`, or `paths`.

    A member is a component, a subsystem or another block.
    """

    series: Members | None = None
    """Works if all of these work."""
    parallel: Members | None = None
    """Works if any of these works."""
    k: int | None = Field(None, ge=1)
    """Works if at least this many members of `of` work."""
    of: Members | None = None
    """The members of a k-out-of-n block."""
    paths: Annotated[tuple[Path, ...], Field(min_length=1, max_length=5000)] | None = None
    """Works if all the members of any one path work. Paths may share members."""

    @model_validator(mode="after")
    def _is_one_kind(self) -> Self:
        kinds = [kind for kind in (self.series, self.parallel, self.of, self.paths) if kind]
        if len(kinds) != 1 or (self.k is None) != (self.of is None):
            raise InputError("a block needs exactly one of: series, parallel, k with of, or paths")
        if self.k and self.of and self.k > len(self.of):
            raise InputError(f"is {self.k}, but the block has only {len(self.of)} members", "k")
        return self
