"""From a finished search to its result."""

from typing import Any, NoReturn

from genetic.contract.problem import offers
from genetic.fronts.preferences import Decision
from genetic.results.plan_report import report_on
from genetic.results.result import FamilyBest, Result
from genetic.search.doubts import beats, edges, not_borne_out, stray_neighbours, stuck_at_zero
from genetic.search.noisy_winner import noisy_winner
from genetic.search.recommend import recommend
from genetic.search.search import Search
from genetic.search.steadiness import unsteadiness
from genetic.search.stopping import Stop
from operators.core.arrays import Row
from operators.core.errors import InputError

_GAP_DECIMALS = 9
"""A proof holds to a billionth, so later decimals of the gap would show only rounding."""
_FAMILY_DIVISOR, _LEAST_FAMILY_HISTORIES = 4, 100
"""The families that lost are shown only for comparison, so they get this part of the histories, for
twice the standard error. No sample is cut below the second figure, or it would be too rough."""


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
        rows, last, best = noisy_winner(search, views)
    else:
        last = search.milestone()
        if search.archive:
            rows[0], found = recommend(search, decision)
        best = report_on(problem, rows[0], seed, views, forgiving=True)
    if stopping.cancel.is_set():
        reason, rows = "interrupt", rows[:1]
    failures, unsteady = (
        list(search.failing.warnings()),
        list(unsteadiness(search, rows[0], best, reason == "proof")),
    )
    best.warnings.extend([*search.warnings, *failures, *search.failing.hook_warnings(), *unsteady])
    bound = search.bound if best.feasible else None
    sure = problem.converged(problem.genome.unpack(rows[0]))
    if unsteady or (failures and bound is None):  # A bound covers the plans that failed, too.
        sure = False
    if problem.replications:
        sure = False  # Even if every plan was tried, it was only on a sample.
        best.warnings.extend(not_borne_out(search, best, reason))
    if bound is not None and beats(last.value, bound, search.evaluator.objectives[0].sign):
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
        "optimal": reason == "proof" and best.feasible,
        "stopped_by": reason,
        "history": [*search.history, last],
    }
    if not best.feasible:
        found["infeasibility"] = (
            "proved" if reason == "proof" or problem.obstacles() else "suspected"
        )
    if bound is not None:
        found["upper_bound" if best.maximised else "lower_bound"] = bound
        gap = abs(last.value - bound) / (abs(last.value) or abs(bound) or 1.0)
        found["gap"] = round(gap, _GAP_DECIMALS)
    if not offers(problem, "warnings"):
        best.warnings.extend(edges(problem.genome, rows[0], "the gene"))
    if best.feasible and reason not in ("proof", "failures"):
        best.warnings.extend(stuck_at_zero(search, best))
    if reason != "proof":
        best.warnings.extend(stray_neighbours(problem.genome, rows[0], seed))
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
