"""The digests that format 1 gives to a plug-in's inputs, by which its checkpoints are recognised.

They cover only the plug-in's own modules, so the figures of such a checkpoint are never trusted.
"""

import inspect
import sys
from typing import Any

from pydantic import BaseModel

from genetic.contract.problem import Problem
from genetic.identity.digests import digest
from genetic.search.settings import Solver
from genetic.system.tracebacks import is_own


def format_1_digests(problem: Problem[Any], solver: Solver, by_hand: bool = False) -> list[str]:
    """The digest of the problem, and that of the solver's settings."""
    kind: Any = type(problem)
    by_hand = not is_own(kind) and (by_hand or kind.__init__ is not Problem.__init__)
    attributes = {k: v for k, v in vars(problem).items() if by_hand and _is_data(v)}
    objectives = [objective.name for objective in problem.chosen_objectives]
    parameters = getattr(problem, "parameters", None)
    operators = filter(None, (solver.selection, *solver.crossover, *solver.mutation))
    return [
        digest(_code(kind), problem.kind, objectives, parameters, attributes),
        digest(
            solver.model_copy(update={"prove": solver.prove or None}),
            [_code(type(each)) for each in operators],
        ),
    ]


def _is_data(value: Any) -> bool:
    if isinstance(value, dict):
        return all(isinstance(key, str | int) and _is_data(item) for key, item in value.items())
    if isinstance(value, list | tuple):
        return all(map(_is_data, value))
    return isinstance(value, str | int | float | BaseModel) or hasattr(value, "tolist")


def _code(kind: Any) -> list[str]:
    code = []
    for base in kind.__mro__:
        package = base.__module__.partition(".")[0]
        if is_own(base) or package in ("builtins", "typing", "pydantic", "abc"):
            continue
        try:
            whole = base if package == "__main__" else sys.modules[base.__module__]
            code.append(inspect.getsource(whole))
        except (OSError, TypeError, KeyError):
            methods = [each.__code__ for each in vars(base).values() if inspect.isfunction(each)]
            code += [f"{each.co_code!r} {each.co_names} {each.co_consts}" for each in methods]
    return code
