"""From a finished search to its result."""

from collections.abc import Iterator
from typing import Any, NoReturn

from genetic.contract.problem import edge_warning, offers
from genetic.contract.tolerance import slack
from genetic.fronts.preferences import Decision
from genetic.results.plan_report import report_on
from genetic.results.result import FamilyBest, Result
from genetic.search.noisy_winner import noisy_winner
from genetic.search.recommend import recommend
from genetic.search.search import Search
from genetic.search.steadiness import unsteadiness
from genetic.search.stopping import Stop
from operators import Composite, Genome, Real
from operators.core.arrays import Row
from operators.core.errors import InputError

_GAP_DECIMALS = 9
"""A proof holds to a billionth, so later decimals of the gap would show only rounding."""
_FAMILY_DIVISOR, _LEAST_FAMILY_HISTORIES = 4, 100
"""The families that lost are shown only for comparison, so they get this part of the histories, for
twice the standard error. No sample is cut below the second figure, or it would be too rough."""
_EDGE_SHARE = 1e-6
"""A real gene is on a bound if it is within this share of it, and of its range. For a bound of 0, which
has no size, it is the square of this share of the range."""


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
        best.warnings.extend(_not_borne_out(search, best, reason))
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
        "optimal": reason == "proof" and best.feasible,
        "stopped_by": reason,
        "history": [*search.history, last],
    }
    if bound is not None:
        found["upper_bound" if best.maximised else "lower_bound"] = bound
        gap = abs(last.value - bound) / (abs(last.value) or abs(bound) or 1.0)
        found["gap"] = round(gap, _GAP_DECIMALS)
    if not offers(problem, "warnings"):
        best.warnings.extend(_edges(problem.genome, rows[0], "the gene"))
    if best.feasible and reason != "proof":
        best.warnings.extend(_stuck_at_zero(search, best))
    if len(rows) > 1:
        found["families"] = _families(search, best, rows)
    return best.model_copy(update=found)


def _not_borne_out(search: Search, best: Result, reason: str) -> Iterator[str]:
    """What a noisy search found on its small sample, but fresh histories do not confirm."""
    assert search.best
    if not (best.feasible or search.best.violations[0]):
        yield (
            "plans met their limits on the small sample of the search, but not this one on fresh "
            "histories; raise `replications`, or tighten the limit to leave a margin"
        )
    goal, target = search.evaluator.objectives[0], search.solver.target
    if reason != "target" or target is None or search.archive:
        return
    if _beats(target, best.objectives[goal.name], goal.sign):
        yield (
            "the target was reached only on the small sample of the search, and not on fresh "
            "histories; set a harder one, or none"
        )


def _stuck_at_zero(search: Search, best: Result) -> Iterator[str]:
    """A product of reliabilities is level wherever one of them is 0."""
    goal = search.evaluator.objectives[0]
    never_less = all(each.value >= 0 for each in search.history)
    if goal.maximise and best.objectives[goal.name] == 0 and never_less and not search.archive:
        yield (
            f"{goal.name} is 0, and no feasible plan that was tried had more, so the search had no "
            "slope to follow; if better plans exist, narrow the genes' bounds, or give a `start`"
        )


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
            span = genome.high[0] - genome.low[0]
            if abs(row[0] - end) <= _EDGE_SHARE * min(span, abs(end) or _EDGE_SHARE * span):
                yield edge_warning(name, row[0], side)
