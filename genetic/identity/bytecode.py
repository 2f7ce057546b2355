"""The globals, imports and files that a function uses.

They are read from its bytecode, since that is what runs, and a notebook may have no source file.
"""

import dis
import re
from collections.abc import Iterator
from dataclasses import dataclass, field
from functools import lru_cache
from itertools import takewhile
from types import CodeType

_WRITING = re.compile(r"[wax][bt]?")
"""The modes of `open` that only write."""
_CACHED_FUNCTIONS = 1024
"""Every fingerprint reads the same code again. The bound is for a notebook that redefines it."""


@dataclass
class References:
    """What a function refers to, together with the functions and classes defined inside it."""

    globals: list[tuple[str, ...]] = field(default_factory=list)
    """Each with the attributes taken from it, as in ("np", "linalg", "norm")."""
    imports: list[tuple[str, tuple[str, ...], int]] = field(default_factory=list)
    """The module, the names taken from it, and the dots before it."""
    names: set[str] = field(default_factory=set)
    """Of globals and attributes alike."""
    assigned: set[str] = field(default_factory=set)
    """The attributes that it sets."""
    reads: int = 0
    """How many times it opens a file to read, or reads a path."""


@lru_cache(maxsize=_CACHED_FUNCTIONS)
def references(code: CodeType) -> References:
    """Read a function's code, without running it."""
    found = References()
    for inner in _nested(code):
        found.names.update(inner.co_names)
        steps = [step for step in dis.get_instructions(inner) if step.opname != "EXTENDED_ARG"]
        writing = {
            _line(step)
            for step in steps
            if step.opname == "LOAD_CONST" and _WRITING.fullmatch(str(step.argval))
        }
        for index, step in enumerate(steps):
            if step.opname in ("LOAD_GLOBAL", "LOAD_NAME"):
                attributes = takewhile(_takes_attribute, steps[index + 1 :])
                found.globals.append((step.argval, *(each.argval for each in attributes)))
            elif step.opname == "IMPORT_NAME":
                level, names = steps[index - 2].argval, steps[index - 1].argval
                found.imports.append((step.argval, names or (), level))
            elif step.opname == "STORE_ATTR":
                found.assigned.add(step.argval)
            called = step.opname == "LOAD_GLOBAL" or _takes_attribute(step)
            if called and step.argval == "open" and _line(step) not in writing:
                found.reads += 1
            found.reads += _takes_attribute(step) and step.argval in ("read_text", "read_bytes")
    return found


def _nested(code: CodeType) -> Iterator[CodeType]:
    yield code
    for constant in code.co_consts:
        if isinstance(constant, CodeType):
            yield from _nested(constant)


def _takes_attribute(step: dis.Instruction) -> bool:
    return step.opname in ("LOAD_ATTR", "LOAD_METHOD")


def _line(step: dis.Instruction) -> int | None:
    return step.positions and step.positions.lineno
