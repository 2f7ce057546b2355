"""The columns that a table should have."""

from collections.abc import Mapping, Sequence
from typing import Any, Literal, NamedTuple

from pydantic import BaseModel

from experiments.reading.schemas import Key, key_of

Kind = Literal["text", "number", "truth", "date", "any"]


class Column(NamedTuple):
    """A column. One of the kind `any` holds a number where its cell reads as one."""

    name: str
    kind: Kind = "any"
    required: bool = False
    share: bool = False
    """Whether it may be written as a percentage."""
    bounded: bool = False
    """Whether it is at most 1, so that 85 can only mean 85%."""
    measure: str | Mapping[str, str] = ""
    usual: Sequence[float] | None = None
    synonyms: Sequence[str] = ()
    unless: Sequence[str] = ()
    """Columns beside which the synonyms mean something else, as MTBF does beside a scale."""
    beside: str = ""
    """A column without which they do."""
    default: Any = None
    """What the model takes where there is no value."""
    blank: Any = None
    """What an empty cell is read as, in a table that people fill in only where something happens."""
    groups: bool = False
    """Whether rows with the same text belong together."""
    limits: bool = False
    """Whether it makes each row a limit. Nobody totals those, and there may be none."""
    refers: str = ""
    """The table whose rows it names."""
    names: Sequence[str] = ()
    """The names that it may hold, where they are known. Among numbers, words for no value."""
    observed: bool = False
    """Whether its rows are observations, whose round numbers often add up by chance."""
    seldom: bool = False
    """Whether most tables lack it, so that nothing is suspected of standing for it."""

    @property
    def is_numeric(self) -> bool:
        """Whether it may hold numbers."""
        return self.kind in ("number", "any")

    @property
    def simple_measure(self) -> str:
        """What it measures, unless that depends on the keys in its cells."""
        return self.measure if isinstance(self.measure, str) else ""


def columns_of(row: type[BaseModel]) -> list[Column]:
    """The columns for a model of one row."""
    return columns_in(key_of(row))


def columns_in(row: Key) -> list[Column]:
    """The columns for the schema of one row."""
    required = row.says("required", ())
    return [column_for(name, key, name in required) for name, key in row.keys.items()]


def column_for(name: str, key: Key, required: bool = False, outer: Any = "") -> Column:
    """The column for one key. `outer` is what the table around it measures."""
    measure, bounded = outer or key.measure, key.is_bounded_share and "integer" not in key.types
    share = key.is_bounded_share or measure == "share" or (not measure and "factor" in name)
    is_closed = "string" in key.types and not key.says("x-choices")
    return Column(
        name,
        _kind(key.types),
        required,
        share=share,
        bounded=bounded,
        measure="" if share else measure,
        usual=key.usual,
        synonyms=key.says("x-synonyms", ()),
        unless=key.says("x-unless", ()),
        beside=key.says("x-beside", ""),
        names=key.says("x-none", ()) or (key.choices if is_closed else ()),
        default=key.says("default"),
        groups=key.says("x-groups", False),
        limits=key.says("x-limits", False),
        refers=key.says("x-refers", ""),
    )


def _kind(types: set[str]) -> Kind:
    if types & {"number", "integer"}:
        return "any" if "string" in types else "number"
    if "boolean" in types:
        return "truth"
    return "text" if "string" in types else "any"
