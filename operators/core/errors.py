"""The one error for bad input, which every package raises: it names the place and the cause."""

from collections.abc import Iterable, Mapping
from difflib import get_close_matches
from typing import Any, NamedTuple, Self

Place = tuple[str | int, ...]

_SHOWN_FAULTS = 8
"""One slip in a table may cause a fault in every row. Beyond this many, they are only counted."""
_SHOWN_NAMES = 20
"""The most choices that a message lists, since they may be the names of thousands of components."""
_LONGEST_ROW_NAME, _LONGEST_VALUE = 60, 80
"""Characters of the user's own text that a message repeats, so that its cause stays in sight."""
_LONGEST_COMPARED = 200
"""Characters of an unknown name that are compared with the known ones, as long texts match slowly."""


class Fault(NamedTuple):
    """One thing that is wrong. A place is a path of keys and of row indices from 0."""

    cause: str
    place: Place = ()


class InputError(ValueError):
    """Input that cannot be used: ``InputError("is empty", "components", 2, "name")``."""

    def __init__(self, cause: str, *place: str | int) -> None:
        super().__init__(cause, *place)
        self.faults = [Fault(cause, place)]
        self.source = ""
        self.document: Any = None

    @classmethod
    def of(cls, faults: Iterable[Fault]) -> Self:
        """Gather several faults into one error."""
        error = cls("")
        error.faults = list(dict.fromkeys(faults))
        return error

    def under(self, *place: str | int) -> Self:
        """Prefix the places with those of the enclosing table."""
        self.faults = [Fault(cause, place + inner) for cause, inner in self.faults]
        return self

    def inside(self, source: object, document: Any = None) -> Self:
        """Name the file, unless one is named already. Its content supplies the names of rows."""
        if not self.source:
            self.source, self.document = str(source), document
        return self

    def __repr__(self) -> str:
        return f"{type(self).__name__}({str(self)!r})"

    def __str__(self) -> str:
        lines = [
            ": ".join(filter(None, [self.source, spell(place, self.document), cause]))
            for cause, place in self.faults[:_SHOWN_FAULTS]
        ]
        if len(self.faults) > _SHOWN_FAULTS:
            lines.append(f"and {len(self.faults) - _SHOWN_FAULTS} more")
        return "\n".join(lines)


def spell(place: Place, document: Any = None) -> str:
    """Write a place as users count it: ``components[3, C3].shape``."""
    text = ""
    for step in place:
        document = child(document, step)
        if isinstance(step, str):
            text += f".{step}" if text else step
        elif isinstance(document, Mapping) and document.get("name") is not None:
            names = [str(document[key]) for key in ("component", "name") if key in document]
            text += f"[{step + 1}, {' '.join(names)[:_LONGEST_ROW_NAME]}]"
        else:
            text += f"[{step + 1}]"
    return text


def child(node: Any, step: str | int) -> Any:
    """One step down a document, or None where there is none."""
    if isinstance(node, Mapping):
        return node.get(step)
    if isinstance(node, list | tuple) and isinstance(step, int) and step < len(node):
        return node[step]
    return None


def unknown_name(what: str, name: object, known: Iterable[str]) -> str:
    """Say that a name is unknown, and which may have been meant."""
    names = list(known)
    folded = {option.casefold(): option for option in names}
    message = f"unknown {what} {shown(name)}"
    if close := get_close_matches(str(name)[:_LONGEST_COMPARED].casefold(), folded, n=1):
        return f"{message}; did you mean {folded[close[0]]!r}?"
    if not names:
        return message
    more = ", ..." if names[_SHOWN_NAMES:] else ""
    return f"{message}; choose from {', '.join(names[:_SHOWN_NAMES])}{more}"


def shown(value: object) -> str:
    """A value as it appears in a message, cut to a readable length."""
    text = repr(value)
    return text if len(text) <= _LONGEST_VALUE else text[: _LONGEST_VALUE - len("...")] + "..."
