"""Short names for inputs, which tell whether stored work belongs to those at hand."""

import hashlib
import json
import uuid
import warnings
from collections.abc import Iterable, Iterator
from contextlib import contextmanager
from dataclasses import replace
from functools import lru_cache
from pathlib import Path
from types import FunctionType
from typing import Any

from pydantic import BaseModel

from genetic.contract.problem import Problem
from genetic.identity.bytecode import references
from genetic.identity.fingerprint import Fingerprint, fingerprint, without_caches
from genetic.identity.sources import hashed
from genetic.search.settings import Solver
from genetic.system.tracebacks import is_own

_ROLES = ("selection", "crossover", "mutation")
THIS_PROCESS = uuid.uuid4().hex
_before_running: dict[str, str] = {}
"""Maps a class's digest after a run to its digest before. See `running`."""


_REMEMBERED_CLASSES = 64
"""Every row of a table has the same defaults, and a problem has few classes of row."""


class UnknownCode(UserWarning):
    """Stored work cannot be matched to a plug-in's code."""


def digest(*parts: Any) -> str:
    """A short name for some values."""
    text = json.dumps(parts, default=_stand_in)
    return hashed(text.encode())


def problem_digest(problem: Problem[Any], by_hand: bool = False) -> str:
    """Changes with the problem's parameters and objectives, and with a plug-in's code.

    A plug-in that was made `by_hand`, or by its own constructor, may hold inputs in any attribute.
    """
    objectives = [objective.name for objective in problem.chosen_objectives]
    if code := problem_code(problem, by_hand):
        return digest(_names(code), problem.kind, objectives)
    return digest([], problem.kind, objectives, problem.parameters, {})


def solver_digest(solver: Solver) -> str:
    """Changes with the settings, and with the code of their operators."""
    solver = solver.model_copy(update={"prove": solver.prove or None})  # The search is the same.
    if code := solver_code(solver):
        return digest(solver.model_copy(update=dict.fromkeys(_ROLES)), _names(code))
    return digest(solver, [[] for _ in _operators(solver)])


def problem_code(problem: Problem[Any], by_hand: bool = False) -> list[Fingerprint]:
    """The user's code and values in a problem. A built-in one has none, unless its parameters do."""
    kind, parameters = type(problem), getattr(problem, "parameters", None)
    if is_own(kind):
        return [] if _is_plain(parameters) else [_code_of(kind, parameters)]
    attributes = without_caches(kind, vars(problem))
    if not by_hand and kind.__init__ is Problem.__init__:
        attributes = _inputs_among(attributes, kind) | {"parameters": parameters}
    return [_code_of(kind, dict(sorted(attributes.items())))]


def solver_code(solver: Solver) -> list[Fingerprint]:
    """The user's code and values among the operators."""
    operators = _operators(solver)
    kinds = dict.fromkeys(type(each) for each in operators if not is_own(type(each)))
    return [_code_of(kind, operators) for kind in kinds]


def plugins_of(problem: Problem[Any], solver: Solver) -> list[type]:
    """The user's classes that a search runs."""
    return [type(each) for each in (problem, *_operators(solver)) if not is_own(type(each))]


@contextmanager
def running(plugins: Iterable[type]) -> Iterator[None]:
    """Keep the plug-ins' digests as they are now, whatever the enclosed run does to their globals.

    A plug-in that fills a cache would otherwise look edited, and lose its stored work.
    """
    before = {kind: _code_of(kind).of_class for kind in plugins}
    try:
        yield
    finally:
        _before_running.update({fingerprint(kind).of_class: name for kind, name in before.items()})


def _operators(solver: Solver) -> list[Any]:
    return list(filter(None, (solver.selection, *solver.crossover, *solver.mutation)))


def _code_of(kind: type, values: Any = None) -> Fingerprint:
    """A class's fingerprint, as it was before any run.

    Code that cannot be followed is accepted if the class has a `code_version`, which its author
    undertakes to raise with each change.
    """
    code = fingerprint(kind, values)
    doubt = code.unknown and getattr(kind, "code_version", None) is None
    return replace(
        code,
        of_class=_before_running.get(code.of_class, code.of_class),
        unknown=f"{kind.__name__} {code.unknown}" if doubt else "",
    )


def _names(code: list[Fingerprint]) -> list[str]:
    """The fingerprints' digests.

    If some code cannot be followed, a token of this process is added, so that no other process
    matches them and reuses the stored work.
    """
    unknown = next((each.unknown for each in code if each.unknown), "")
    if unknown:
        warnings.warn(
            f"{unknown}, so a change to its code could go unnoticed, and stored work is not reused. "
            "To resume, give the class a `code_version`, and raise it with each such change",
            UnknownCode,
            stacklevel=1,
        )
    return [each.of_class + each.of_rest for each in code] + [THIS_PROCESS] * bool(unknown)


def _inputs_among(attributes: dict[str, Any], kind: type) -> dict[str, Any]:
    """Leave out what the methods keep for themselves: counters, caches and the arrays of `setup`."""
    working = set()
    for base in kind.__mro__:
        for name, member in vars(base).items():
            if isinstance(member, FunctionType):
                working |= {
                    key
                    for key in references(member.__code__).assigned
                    if name != "setup" or not isinstance(attributes.get(key), int | float | str)
                }
    return {key: value for key, value in attributes.items() if key not in working}


def _is_plain(value: Any) -> bool:
    """Whether parameters hold none of a user's classes, such as a lifetime of their own."""
    if isinstance(value, BaseModel):
        return is_own(type(value)) and all(map(_is_plain, vars(value).values()))
    if isinstance(value, dict):
        return all(map(_is_plain, value.values()))
    return not isinstance(value, list | tuple) or all(map(_is_plain, value))


@lru_cache(maxsize=_REMEMBERED_CLASSES)
def _defaults(kind: type[BaseModel]) -> dict[str, Any]:
    return {
        name: field.get_default(call_default_factory=True, validated_data={})
        for name, field in kind.model_fields.items()
    }


def _stand_in(value: Any) -> Any:
    if isinstance(value, BaseModel):
        # Defaults are left out, so that a key added by a later release changes no name.
        defaults = _defaults(type(value))
        given = {k: v for k, v in value if hasattr(v, "tolist") or v != defaults.get(k)}
        return [type(value).__name__, given]
    if isinstance(value, Path) and value.is_file():
        return hashlib.sha256(value.read_bytes()).hexdigest()
    if isinstance(value, set | frozenset):
        return sorted(map(repr, value))
    return value.tolist() if hasattr(value, "tolist") else repr(value)
