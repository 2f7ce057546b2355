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


class Changed(NamedTuple):
    """The plans after a hook. Those on which it failed are as they were."""

    rows: Rows
    failed: int = 0
    first_failure: Failure | None = None


def warm_up(problem: Problem[Any]) -> None:
    """`prepare` the problem. A plug-in may fail on the random plan that this tries, as on any other."""
    try:
        problem.prepare()
    except Exception as error:
        if offers(problem, "prepare") or not (is_of_the_plan(error) and users_line(error)):
            raise


def repair_rows(problem: Problem[Any], rows: Rows, rng: Generator) -> Changed:
    """A batch that fails is halved until the plans to blame are found."""
    answer = _call(problem, "repair", rows, lambda: problem.repair(_copy(problem, rows), rng))
    if not isinstance(answer, Failure):
        return Changed(answer)
    if len(rows) == 1:
        return Changed(rows, 1, answer)
    one, other = (repair_rows(problem, half, rng) for half in np.array_split(rows, 2))
    # If both halves work, the fault is one of chance or of batches, and is still to be reported.
    failed, first = one.failed + other.failed, one.first_failure or other.first_failure
    return Changed(np.vstack([one.rows, other.rows]), max(1, failed), first or answer)


def improve_row(problem: Problem[Any], row: Row, task: SearchTask) -> Changed:
    """The problem's own local search, from one plan."""
    rows = row[None]
    answer = _call(problem, "improve", rows, lambda: problem.improve(_copy(problem, row), task))
    return Changed(rows, 1, answer) if isinstance(answer, Failure) else Changed(answer)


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
    # The search has a warning of its own for repaired plans that lie outside the genome.
    if changed.shape == rows.shape and (hook == "repair" or problem.genome.contains(changed).all()):
        return changed
    given = f"the plan {plan_text(problem, rows[0])}" if len(rows) == 1 else f"{len(rows)} plans"
    return Failure(f"{problem.kind} gave no plan of its genome for {given} (got {shown(genes)})")


def _is_forgiven(problem: Problem[Any], hook: Hook, error: Exception) -> bool:
    """A fault in a built-in model's hook is ours, also if a plug-in inherits it, and must show."""
    plugged_in = not is_own(getattr(problem, hook)) or bool(users_line(error))
    return plugged_in and is_of_the_plan(error)
