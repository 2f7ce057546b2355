"""Plans that a problem cannot evaluate: it raises an error, or gives a figure that is not finite."""

from typing import Any, NamedTuple

from genetic.contract.problem import Problem
from genetic.evaluation.checks import NotFinite, plan_text
from genetic.system.tracebacks import users_line, whole_trace
from operators.core.arrays import Row
from operators.core.errors import InputError

FAILED = 2.0**332
"""Such a plan's violation, and each of its costs. It ranks after every other plan, and its square,
or its product with a penalty, is still finite. It is a power of two, which rounding leaves as it is."""


class Failure(NamedTuple):
    """Why one plan has no figures, as text, which can be stored and sent between processes."""

    cause: str
    trace: str = ""

    @classmethod
    def of(cls, problem: Problem[Any], row: Row | None, error: Exception) -> "Failure":
        """The failure of a plan that was tried alone or, with None, of some plan in a batch."""
        if isinstance(error, NotFinite):
            return cls(str(error))
        where = f", at {line}" if (line := users_line(error)) else ""
        cause = f"{problem.kind} raised {type(error).__name__}: {error}"
        plan = "" if row is None else f", for the plan {plan_text(problem, row)}"
        return cls(f"{cause}{plan}{where}", whole_trace(error))


def is_of_the_plan(error: Exception) -> bool:
    """Whether other plans may fare better. They cannot if the contract is broken, or a disk full."""
    return isinstance(error, NotFinite) or not isinstance(error, InputError | OSError | MemoryError)
