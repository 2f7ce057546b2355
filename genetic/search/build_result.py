"""From a finished search to its result."""

from collections.abc import Iterator
from typing import Any, NoReturn

import numpy as np

from genetic.contract.problem import edge_warning, offers
from genetic.contract.tolerance import TOLERANCE, slack
from genetic.fronts.preferences import Decision
from genetic.results.plan_report import report_on
from genetic.results.result import FamilyBest, Result
from genetic.search.race import race
from genetic.search.recommend import recommend
from genetic.search.search import Search
from genetic.search.stopping import Stop
from operators import Composite, Genome, Real
from operators.core.arrays import Row
from operators.core.errors import InputError

_GAP_DECIMALS = 9
"""A proof holds to a billionth, so later decimals of the gap would show only rounding."""
_FAMILY_DIVISOR, _LEAST_FAMILY_HISTORIES = 4, 100
"""The families that lost are shown only for comparison, so they get this part of the histories, for
twice the standard error. No sample is cut below the second figure, or it would be too rough."""
_REPEATS = 5
"""Evaluations that confirm an unsteady problem. One may agree by chance, if its figures are counts."""
_EDGE_SHARE = 1e-6
"""A real gene within this share of its range from a bound is on it. It is a search's finest scale."""


def build_result(
    search: Search, algorithm: str, reason: str, decision: Decision | None, views: bool
) -> Result:
    """The best plan, and how it was found."""
    assert search.best
    problem, stopping, seed = search.problem, search.stopping, search.solver.seed
    if search.best.failed[0]:
        _give_up(search)
    rows = list(search.best.rows)
    found: dict[str, Any] = {}
    if problem.replications and not search.archive:
        rows = race(search.evaluator, search.evaluator.remembered(), stopping)
    last = search.milestone()
    if search.archive:
        rows[0], found = recommend(search, decision)
    if stopping.cancel.is_set():
        reason, rows = "interrupt", rows[:1]
    best = report_on(problem, rows[0], seed, views)
    failures, unsteady = list(search.failing.warnings()), list(_unsteadiness(search, rows[0], best))
    best.warnings.extend([*search.warnings, *failures, *unsteady])
    bound = search.bound if best.feasible else None
    sure = problem.converged(problem.genome.unpack(rows[0]))
    if unsteady or (failures and bound is None):  # A bound covers the plans that failed, too.
        sure = False
    if problem.replications and not best.feasible:
        sure = False  # Even if every plan was tried, it was only on a sample.
    if bound is not None and _beats(last.value, bound, search.evaluator.objectives[0].sign):
        best.warnings.append("this plan beats the linear model's bound, so that model is wrong")
        bound, sure = None, False
    if reason == "proof" and not sure:
        reason = "unconfirmed"
    found |= {
        "algorithm": algorithm,
        "seed": seed,
        "evaluations": last.evaluations,
        "generations": stopping.generations,
        "seconds": last.seconds,
        "optimal": reason == "proof" and best.feasible and not problem.replications,
        "stopped_by": reason,
        "history": [*search.history, last],
    }
    if bound is not None:
        found["upper_bound" if best.maximised else "lower_bound"] = bound
        gap = abs(last.value - bound) / (abs(last.value) or abs(bound) or 1.0)
        found["gap"] = round(gap, _GAP_DECIMALS)
    if not offers(problem, "warnings"):
        best.warnings.extend(_edges(problem.genome, rows[0], "the plan"))
    if len(rows) > 1:
        found["families"] = _families(search, best, rows)
    return best.model_copy(update=found)


def _give_up(search: Search) -> NoReturn:
    """No plan has figures. The problem's own error is raised if it happens here too."""
    assert search.best and search.evaluator.first_failure
    if search.stopping.cancel.is_set():
        raise Stop("interrupt")
    tried = f"No plan could be evaluated, in {search.stopping.evaluations:,} tries"
    try:
        search.evaluator.figures_or_error(search.best.rows)
    except Exception as error:
        error.add_note(f"{tried}.")
        raise
    raise InputError(f"{tried}. The first: {search.evaluator.first_failure.cause}")


def _unsteadiness(search: Search, row: Row, result: Result) -> Iterator[str]:
    """A warning if the plan's report differs from its figures in the search, and so do repeats.

    A plan may score a little differently alone than in a batch, which is why repeats must differ too.
    """
    assert search.best
    evaluator, plan = search.evaluator, row[None]
    if search.problem.replications:
        return
    known = evaluator(plan) if search.archive else search.best
    costs = [goal.sign * result.objectives[goal.name] for goal in evaluator.objectives]
    if np.allclose(known.costs[0], costs, TOLERANCE, 0) and result.feasible != bool(
        known.violations[0]
    ):
        return
    repeats = (evaluator.scores(plan, evaluator.figures(plan)) for _ in range(_REPEATS))
    if any(
        not np.allclose(again.costs[0], costs, TOLERANCE, 0)
        or result.feasible == bool(again.violations[0])
        for again in repeats
    ):
        yield (
            f"{search.problem.kind} gives the same plan different figures each time, so this plan "
            "may only have been lucky; for a random model, write `simulate` and set `replications`"
        )


def _beats(value: float, bound: float, sign: float) -> bool:
    return bool(sign * (bound - value) > slack(bound))


def _families(search: Search, best: Result, rows: list[Row]) -> list[FamilyBest]:
    """The winner's figures are known. The other families' come from a smaller sample."""
    problem, seed = search.problem, search.solver.seed
    fewer = max(
        problem.replications // _FAMILY_DIVISOR, min(problem.replications, _LEAST_FAMILY_HISTORIES)
    )
    others = [report_on(problem, row, seed, views=False, histories=fewer) for row in rows[1:]]
    families = [
        FamilyBest(family=str(problem.family(problem.genome.unpack(row))), **dict(result))
        for row, result in zip(rows, [best, *others], strict=True)
    ]
    return sorted(families, key=lambda each: each.family)


def _edges(genome: Genome, row: Row, name: str) -> Iterator[str]:
    """Warn of single real numbers that ended on a bound."""
    if isinstance(genome, Composite):
        for part, inner in genome.parts.items():
            yield from _edges(inner, row[genome.places[part]], part)
    elif isinstance(genome, Real) and genome.low[0] < genome.high[0]:
        for side, end in (("lower", genome.low[0]), ("upper", genome.high[0])):
            if abs(row[0] - end) <= _EDGE_SHARE * (genome.high[0] - genome.low[0]):
                yield edge_warning(name, row[0], side)
