"""Writing files whole, and telling whether stored work belongs to the inputs at hand."""

import hashlib
import inspect
import json
import os
import sys
import uuid
from functools import lru_cache
from importlib.metadata import version
from pathlib import Path
from typing import Any

from genetic.problem import Problem
from genetic.settings import Solver

_OWN_PACKAGES = ("operators", "genetic", "problems")


def write_whole(path: Path, content: bytes, durable: bool = True) -> None:
    """Replace a file in one step, so that a crash leaves the old one or the new one."""
    partial = path.with_name(f".{uuid.uuid4().hex}.partial")
    try:
        with partial.open("wb") as file:
            file.write(content)
            if durable:
                file.flush()
                os.fsync(file.fileno())
        partial.replace(path)
    except OSError as error:
        raise OSError(error.errno, error.strerror, str(path)) from None
    finally:
        partial.unlink(missing_ok=True)


def digest(*parts: Any) -> str:
    """A short name for some JSON values."""
    return hashlib.sha256(json.dumps(parts, default=_stand_in).encode()).hexdigest()[:24]


def problem_digest(problem: Problem[Any]) -> str:
    """Changes with the problem's parameters, objectives and code."""
    objectives = [objective.name for objective in problem.chosen_objectives]
    kind: Any = type(problem)
    return digest(_code(kind), problem.kind, objectives, problem.parameters.model_dump())


def solver_digest(solver: Solver) -> str:
    """Changes with the settings, and with the code of their operators."""
    operators = filter(None, (solver.selection, *solver.crossover, *solver.mutation))
    return digest(solver.model_dump(exclude_none=True), [_code(type(each)) for each in operators])


def _stand_in(value: Any) -> Any:
    if isinstance(value, Path) and value.is_file():
        return hashlib.sha256(value.read_bytes()).hexdigest()
    if isinstance(value, set | frozenset):
        return sorted(map(repr, value))
    return value.tolist() if hasattr(value, "tolist") else repr(value)


@lru_cache(maxsize=64)
def _code(kind: Any) -> list[str]:
    """The release for our own classes. For others, the source of the module or of the methods."""
    code = [version("evomaint")]
    for base in kind.__mro__:
        package = base.__module__.partition(".")[0]
        if package in (*_OWN_PACKAGES, "builtins", "typing", "pydantic", "abc"):
            continue
        try:
            code.append(
                inspect.getsource(sys.modules[base.__module__] if package != "__main__" else base)
            )
        except (OSError, TypeError, KeyError):
            methods = [each.__code__ for each in vars(base).values() if inspect.isfunction(each)]
            code += [f"{each.co_code!r} {each.co_names} {each.co_consts}" for each in methods]
    return code
