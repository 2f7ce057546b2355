"""Names that are typed a little differently each time."""

from collections.abc import Iterator

from experiments.reading.tables.columns import Column
from experiments.reading.text.spelling import listed
from problems.fields import spelling_of

_DITTO = frozenset(
    ['"', "''", "〃", "”", "″", "ditto", "dito", "dto.", "jw.", "j.w.", "idem", "同上"]
)
"""Marks for "as above"."""


class Names:
    """Reads the texts of one column, from the top down."""

    def __init__(self, column: Column) -> None:
        self.column, self._above = column, ""
        self._known = set(column.names)
        self._first: dict[str, str | None] = {}
        """The name for each spelling. None where two known names share one."""
        for name in column.names:
            self._first[_loosely(name)] = None if _loosely(name) in self._first else name
        self._changed: dict[str, str] = {}

    def value(self, text: str) -> str:
        """The name that a text means."""
        if not (self.column.groups or self.column.names):
            return text
        if text.casefold() in _DITTO and self._above and text not in self._known:
            text = self._above
        if self.column.groups:
            name = self._first.setdefault(spelling_of(text), text) or text
        else:
            name = text if text in self._known else self._first.get(_loosely(text)) or text
        if name != text:
            self._changed[text] = name
        self._above = name
        return name

    def warnings(self) -> Iterator[str]:
        """The spellings that were taken for another."""
        if self._changed:
            pairs = (f"{text!r} as {name!r}" for text, name in self._changed.items())
            yield f"the column {self.column.name} has other spellings, and reads {listed(pairs)}"


def _loosely(name: str) -> str:
    """A code may lose its zeros in another sheet, where 007 is shown as 7, and 1.10 as 1.1."""
    if name.isascii() and name.replace(".", "", 1).isdecimal():
        return (name.rstrip("0").rstrip(".") if "." in name else name).lstrip("0")
    return spelling_of(name)
