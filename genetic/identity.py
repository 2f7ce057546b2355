"""Short names for inputs, which tell whether stored work belongs to those at hand."""

import hashlib
import inspect
import json
import sys
from functools import lru_cache
from pathlib import Path
from typing import Any

from pydantic import BaseModel

from genetic.problem import Problem
from genetic.settings import Solver

_OWN_PACKAGES = ("operators", "genetic", "problems")


def digest(*parts: Any) -> str:
    """A short name for some values."""
    return hashlib.sha256(json.dumps(parts, default=_stand_in).encode()).hexdigest()[:24]


def is_own(kind: type) -> bool:
    """Whether a class is EvoMaint's rather than a plug-in's."""
    return kind.__module__.partition(".")[0] in _OWN_PACKAGES


def problem_digest(problem: Problem[Any], by_hand: bool = False) -> str:
    """Changes with the problem's parameters, objectives and code.

    A plug-in that was made `by_hand`, or by its own constructor, may hold inputs in its attributes.
    """
    kind: Any = type(problem)
    by_hand = not is_own(kind) and (by_hand or kind.__init__ is not Problem.__init__)
    attributes = {k: v for k, v in vars(problem).items() if by_hand and _is_data(v)}
    objectives = [objective.name for objective in problem.chosen_objectives]
    return digest(
        _code(kind), problem.kind, objectives, getattr(problem, "parameters", None), attributes
    )


def solver_digest(solver: Solver) -> str:
    """Changes with the settings, and with the code of their operators."""
    operators = filter(None, (solver.selection, *solver.crossover, *solver.mutation))
    return digest(solver, [_code(type(each)) for each in operators])


def _is_data(value: Any) -> bool:
    if isinstance(value, dict):
        return all(isinstance(key, str | int) and _is_data(item) for key, item in value.items())
    if isinstance(value, list | tuple):
        return all(map(_is_data, value))
    return isinstance(value, str | int | float | BaseModel) or hasattr(value, "tolist")


def _stand_in(value: Any) -> Any:
    if isinstance(value, BaseModel):
        # Defaults are left out, so that a key added by a later release changes no name.
        fields = type(value).model_fields
        defaults = {
            k: field.get_default(call_default_factory=True, validated_data={})
            for k, field in fields.items()
        }
        given = {k: v for k, v in value if hasattr(v, "tolist") or v != defaults.get(k)}
        return [type(value).__name__, given]
    if isinstance(value, Path) and value.is_file():
        return hashlib.sha256(value.read_bytes()).hexdigest()
    if isinstance(value, set | frozenset):
        return sorted(map(repr, value))
    return value.tolist() if hasattr(value, "tolist") else repr(value)


@lru_cache(maxsize=64)
def _code(kind: Any) -> list[str]:
    """The source of a plug-in's modules or, failing that, its methods."""
    code = []
    for base in kind.__mro__:
        package = base.__module__.partition(".")[0]
        if is_own(base) or package in ("builtins", "typing", "pydantic", "abc"):
            continue
        try:
            code.append(
                inspect.getsource(sys.modules[base.__module__] if package != "__main__" else base)
            )
        except (OSError, TypeError, KeyError):
            methods = [each.__code__ for each in vars(base).values() if inspect.isfunction(each)]
            code += [f"{each.co_code!r} {each.co_names} {each.co_consts}" for each in methods]
    return code
