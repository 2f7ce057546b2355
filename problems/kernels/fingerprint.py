"""Everything that goes into a kernel's machine code, as one fingerprint.

numba compiles a kernel's helpers into it, and freezes the constants and the fields of the named
tuples that it uses, in whichever files they are. So those are followed from name to name, as they
stand in memory. An edit to one model then leaves the others' compiled code good.
"""

import hashlib
import sys
from collections.abc import Iterator
from contextlib import suppress
from enum import EnumMeta
from functools import cache
from pathlib import Path
from types import CodeType, FunctionType, ModuleType
from typing import Any

import llvmlite
import numba
import numpy as np
from numba.core import config, serialize, types

_LIBRARIES = {"numba", "numpy", *sys.stdlib_module_names}
"""Their versions stand for their code."""


def fingerprint(value: Any) -> str:
    """Changes with a kernel or a signature, with whatever it reaches, and with the compiler."""
    compiler = (sys.version, numba.__version__, llvmlite.__version__, np.__version__)
    parts = (*compiler, config.BOUNDSCHECK, config.OPT, *_parts(value, set()))
    return hashlib.sha256(repr(parts).encode()).hexdigest()


def _parts(value: Any, seen: set[FunctionType]) -> Iterator[Any]:
    """Plain values that describe `value`, alike in every process."""
    inner: Any = ()
    if value is None or isinstance(value, str | bytes | int | float | complex):
        yield value
    elif isinstance(value, np.ndarray | np.generic):
        yield value.dtype.descr, value.shape, value.tobytes()
    elif isinstance(value, tuple | list):
        yield len(value), getattr(value, "_fields", None)
        inner = value
    elif isinstance(value, frozenset):
        yield sorted(map(repr, value))
    elif isinstance(value, CodeType):
        yield value.co_code, value.co_names, value.co_varnames
        inner = value.co_consts
    elif isinstance(value, ModuleType):
        yield value.__name__
    elif isinstance(value, types.Type):
        yield str(value)
        inner = [getattr(value, "instance_class", None), getattr(value, "types", None)]
    elif numba.extending.is_jitted(value):
        yield sorted(value.targetoptions.items())
        inner = [value.py_func]
    elif callable(value) and _is_library(getattr(value, "__module__", None) or ""):
        yield value.__module__, getattr(value, "__name__", None), getattr(value, "_fields", None)
    elif isinstance(value, FunctionType):
        yield value.__module__, value.__qualname__, _file_digest(value.__code__.co_filename)
        if value not in seen:
            seen.add(value)
            inner = [value.__code__, value.__defaults__, *_named_by(value)]
    elif isinstance(value, EnumMeta):
        members: Any = value.__members__
        inner = [(name, member.value) for name, member in members.items()]
    elif isinstance(value, type):
        yield value.__module__, value.__qualname__, getattr(value, "_fields", None)
        inner = list(getattr(value, "_field_defaults", {}).items())
    else:  # At worst this differs from one process to the next, and the kernel is compiled again.
        yield serialize.dumps(value)
    for each in inner:
        yield from _parts(each, seen)


def _named_by(function: FunctionType) -> list[Any]:
    """The globals and closed-over values that a function names, also as ``module.name``."""
    names = _names(function.__code__)
    found = [cell.cell_contents for cell in function.__closure__ or ()]
    found += [function.__globals__[name] for name in names if name in function.__globals__]
    opened = set()
    for value in found:  # It grows meanwhile, for ``package.module.name``.
        if isinstance(value, ModuleType) and not (_is_library(value.__name__) or value in opened):
            opened.add(value)
            found += [vars(value)[name] for name in names if name in vars(value)]
    return found


def _names(code: CodeType) -> list[str]:
    nested = (_names(each) for each in code.co_consts if isinstance(each, CodeType))
    return sorted(set(code.co_names).union(*nested))


def _is_library(module: str) -> bool:
    return module.partition(".")[0] in _LIBRARIES


@cache
def _file_digest(file: str) -> str | None:
    with suppress(OSError):
        return hashlib.sha256(Path(file).read_bytes()).hexdigest()
    return None
