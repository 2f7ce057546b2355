"""One local search: the problem's own if it has one, or else the generic one."""

from contextlib import suppress
from time import perf_counter
from typing import Any, NamedTuple

from genetic.contract.problem import Problem, offers
from genetic.contract.search_task import SearchTask
from genetic.evaluation.evaluator import Evaluator
from genetic.evaluation.failures import Failure
from genetic.evaluation.scores import Scores
from genetic.local_search.generic.annealing import Annealing
from genetic.local_search.generic.trials import Memory, Spent, Trials
from genetic.search.hooks import Tally, improve_row
from genetic.search.remainder import Remainder
from operators.core.arrays import Row

_LEAST_SECONDS = 1e-9
"""Added to a search's time, which may be 0 on a coarse clock, to make it safe to divide by."""


class Found(NamedTuple):
    """What a local search hands in."""

    row: Row
    evaluations: int
    seconds: float
    rest: Remainder | None = None
    """What is still to do, if the problem's own search only paused."""
    paused: SearchTask | None = None
    """The task, if the generic search only paused. It goes on exactly as if it had not."""
    failed: int = 0
    """Evaluations that failed. `failure` is the first that this process has met."""
    failure: Failure | None = None
    hook_calls: Tally = Tally()
    """Of a plug-in's `improve` or, in a generic search, of its `repair`."""


def is_generic(problem: Problem[Any], task: SearchTask) -> bool:
    """Whether the problem has no search of its own for a task."""
    return not offers(problem, "improve") or bool(task.ceilings and not problem.keeps_ceilings)


def improve(evaluator: Evaluator, start: Scores, task: SearchTask) -> Found:
    """The best plan found near the one plan in `start`."""
    problem, genome = evaluator.problem, evaluator.problem.genome
    began, before = perf_counter(), task.elapsed
    if generic := is_generic(problem, task):
        row = _search_generically(evaluator, start, task)
        calls = task.memory.repairs
    else:
        (row,), calls = improve_row(problem, start.rows[0], task)
        task.paused &= not calls.failed
    seconds = before + perf_counter() - began + _LEAST_SECONDS
    found = Found(row, task.used, seconds, hook_calls=calls)
    if generic:
        found = found._replace(failed=task.memory.failed, failure=evaluator.first_failure)
    if not task.paused:
        return found
    task.stop_clock()
    if generic:
        return found._replace(paused=task)
    return found._replace(rest=Remainder.of(task, genome, row))


def _search_generically(evaluator: Evaluator, start: Scores, task: SearchTask) -> Row:
    """By the method that the task was given, or else by annealing."""
    task.memory = task.memory or Memory(Annealing())
    trials = Trials(evaluator, task, start)
    with suppress(Spent):
        trials.memory.method.run(trials)
    return trials.best.row
