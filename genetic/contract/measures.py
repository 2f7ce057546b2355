"""What a parameter measures and what else it is called, for those who read it from a spreadsheet."""

from collections.abc import Mapping
from dataclasses import dataclass
from typing import Any

from operators.core.errors import InputError, unknown_name

DIMENSIONS = ("time", "work", "money")
"""Running time, the duration of work, and money. Each has one unit in a problem."""
MEASURES = (
    *DIMENSIONS,
    *("money/time", "money/work", "1/time", "1/work", "1/money", "log time", "by time", "share"),
)
"""`by time` changes with the unit of time in a way that cannot be converted."""


def check_measure(name: str) -> str:
    """The name, if it is that of a measure."""
    if name not in MEASURES:
        raise InputError(unknown_name("measure", name, MEASURES))
    return name


@dataclass(frozen=True, eq=False)
class Measure:
    """Says what a parameter's numbers are: ``Annotated[float, Measure("money/time")]``.

    Given by key, it holds for those keys at any depth. A value other than 0 that lies outside
    `usual` is questioned.
    """

    of: str | Mapping[str, str] = ""
    usual: tuple[float, float] | None = None

    def __post_init__(self) -> None:
        for name in filter(None, [self.of]) if isinstance(self.of, str) else self.of.values():
            check_measure(name)

    def __get_pydantic_json_schema__(self, schema: Any, handler: Any) -> Any:
        of = self.of if isinstance(self.of, str) else dict(self.of)
        marks = {"x-measure": of, "x-usual": self.usual and list(self.usual)}
        return handler(schema) | {key: mark for key, mark in marks.items() if mark}


class Synonyms:
    """Other headers for a column. Its own name comes first, where a table has both."""

    def __init__(self, *names: str) -> None:
        self.names = names

    def __get_pydantic_json_schema__(self, schema: Any, handler: Any) -> Any:
        return handler(schema) | {"x-synonyms": list(self.names)}
