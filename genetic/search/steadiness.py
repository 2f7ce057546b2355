"""Noticing a problem that gives the same plan different figures, though it has no `simulate`."""

from collections.abc import Iterator
from time import perf_counter
from typing import Any

import numpy as np

from genetic.contract.problem import offers
from genetic.contract.tolerance import TOLERANCE
from genetic.evaluation.checks import evaluate_rows
from genetic.results.result import Result
from genetic.search.search import Search
from operators.core.arrays import Row

_REPEATS = 5
"""Evaluations that confirm a suspicion. One may agree by chance, if its figures are counts."""
_BEFORE_A_PROOF = 40
"""Evaluations before a proof is claimed. An event in one plan of five escapes them once in 7,500."""
_SECONDS, _SHARE_OF_THE_RUN = 0.5, 0.1
"""A slow model gets fewer of those: as many as fit in the longer of these times."""


def unsteadiness(search: Search, row: Row, result: Result, is_proof: bool) -> Iterator[str]:
    """A warning if the reported plan, evaluated again, differs in any objective or constraint.

    A model may be slow, so it is asked again only before a proof is claimed, or if the report differs
    from the search. That alone shows nothing, as a plan may round differently in a batch.
    """
    assert search.best
    problem, plan = search.problem, row[None]
    if problem.replications:
        return
    known = search.evaluator(plan) if search.archive else search.best
    costs = [goal.sign * result.objectives[goal.name] for goal in problem.chosen_objectives]
    agrees = np.allclose(known.costs[0], costs, TOLERANCE, 0)
    agrees &= result.feasible != bool(known.violations[0])
    names = [each.name for each in problem.objectives] + [c.metric for c in problem.constraints]
    least, first = int(is_proof) if agrees else _REPEATS, result.metrics
    deadline = perf_counter() + max(_SECONDS, _SHARE_OF_THE_RUN * search.stopping.seconds)
    if least and offers(problem, "details"):  # Those may have replaced a figure by a finer one.
        first = dict(evaluate_rows(problem, plan))
    for repeat in range(_BEFORE_A_PROOF if is_proof else least):
        if repeat >= least and perf_counter() > deadline:
            return
        again = evaluate_rows(problem, plan)
        for name in (name for name in names if name in again and first.get(name) is not None):
            if _differ(again[name], first[name]):
                yield (
                    f"{problem.kind} gives the same plan a different {name} each time, so this plan "
                    "may only have been lucky; for a random model, write `simulate` and set "
                    "`replications`"
                )
                return


def _differ(one: Any, other: Any) -> bool:
    """An objective that was not chosen need not be a number, and then counts for nothing."""
    try:
        first, second = (np.ravel(np.asarray(each, float)) for each in (one, other))
    except (TypeError, ValueError):
        return False
    return first.shape != second.shape or not np.allclose(first, second, TOLERANCE, 0)
