"""Calling a plug-in's `repair` and `improve`, so that an error costs only that plan's change."""

from collections.abc import Callable
from typing import Any, Literal, NamedTuple

import numpy as np
from numpy.random import Generator

from genetic.contract.problem import Problem, offers
from genetic.contract.search_task import SearchTask
from genetic.evaluation.checks import plan_text
from genetic.evaluation.failures import Failure, is_of_the_plan
from genetic.system.tracebacks import is_own, users_line
from operators.core.arrays import Row, Rows
from operators.core.errors import shown
from operators.genomes.base import Genes

Hook = Literal["repair", "improve"]


class Tally(NamedTuple):
    """How a hook has fared."""

    plans: int = 0
    failed: int = 0
    cause: str = ""
    """Of its first failure, as is the `trace`."""
    trace: str = ""
    outside: int = 0
    """Repaired plans that lay outside the genome."""

    def plus(self, later: "Tally") -> "Tally":
        """Both together."""
        first = self if self.failed else later
        return first._replace(
            plans=self.plans + later.plans,
            failed=self.failed + later.failed,
            outside=self.outside + later.outside,
        )


class Changed(NamedTuple):
    """The plans after a hook. Those for which it gave no plan of the genome are as they were."""

    rows: Rows
    tally: Tally


def warm_up(problem: Problem[Any]) -> None:
    """`prepare` the problem. A plug-in may fail on the random plan that this tries, as on any other."""
    try:
        problem.prepare()
    except Exception as error:
        if offers(problem, "prepare") or not (is_of_the_plan(error) and users_line(error)):
            raise


def repair_rows(problem: Problem[Any], rows: Rows, rng: Generator) -> Changed:
    """A batch that fails is halved until the plans to blame are found."""
    if not (offers(problem, "repair") and len(rows)):
        return Changed(rows, Tally())
    answer = _call(problem, "repair", rows, lambda: problem.repair(_copy(problem, rows), rng))
    if not isinstance(answer, Failure):
        valid = problem.genome.contains(answer)
        if outside := len(rows) - int(valid.sum()):
            answer = np.where(valid[:, None], answer, rows)
        return Changed(answer.astype(rows.dtype, copy=False), Tally(len(rows), outside=outside))
    if len(rows) == 1:
        return Changed(rows, Tally(1, 1, *answer))
    one, other = (repair_rows(problem, half, rng) for half in np.array_split(rows, 2))
    # If both halves work, the fault is one of chance or of batches, and is still to be reported.
    tally = one.tally.plus(other.tally)
    tally = tally if tally.failed else tally.plus(Tally(0, 1, *answer))
    return Changed(np.vstack([one.rows, other.rows]), tally)


def improve_row(problem: Problem[Any], row: Row, task: SearchTask) -> Changed:
    """The problem's own local search, from one plan."""
    rows = row[None]
    answer = _call(problem, "improve", rows, lambda: problem.improve(_copy(problem, row), task))
    if isinstance(answer, Failure):
        return Changed(rows, Tally(1, 1, *answer))
    return Changed(answer, Tally(int(not task.paused)))  # A paused search counts when it ends.


def _copy(problem: Problem[Any], rows: Rows) -> Genes:
    return problem.genome.unpack(rows.copy())


def _call(
    problem: Problem[Any], hook: Hook, rows: Rows, call: Callable[[], Genes]
) -> Rows | Failure:
    try:
        genes = call()
    except Exception as error:
        if not _is_forgiven(problem, hook, error):
            raise
        return Failure.of(problem, rows[0] if len(rows) == 1 else None, error)
    if is_own(getattr(problem, hook)):
        return problem.genome.pack(genes)
    try:
        changed = problem.genome.pack(genes)
    except (TypeError, ValueError, LookupError):
        changed = rows[:0]
    # Repaired plans that lie outside the genome are counted apart, and end no run.
    if changed.shape == rows.shape and (hook == "repair" or problem.genome.contains(changed).all()):
        return changed
    given = f"the plan {plan_text(problem, rows[0])}" if len(rows) == 1 else f"{len(rows)} plans"
    return Failure(f"{problem.kind} gave no plan of its genome for {given} (got {shown(genes)})")


def _is_forgiven(problem: Problem[Any], hook: Hook, error: Exception) -> bool:
    """A fault in a built-in model's hook is ours, also if a plug-in inherits it, and must show."""
    plugged_in = not is_own(getattr(problem, hook)) or bool(users_line(error))
    return plugged_in and is_of_the_plan(error)
