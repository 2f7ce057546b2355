"""From a finished search to its result."""

from typing import Any

from genetic.assess import describe
from genetic.choosing import choose
from genetic.decision import Decision
from genetic.noise import race
from genetic.result import FamilyBest, Result
from genetic.search import Search


def conclude(
    search: Search, algorithm: str, reason: str, decision: Decision | None, views: bool
) -> Result:
    """The best plan, and how it was found."""
    assert search.best
    problem, budget, seed = search.problem, search.budget, search.solver.seed
    rows = list(search.best.rows)
    found: dict[str, Any] = {}
    if problem.replications and not search.archive:
        rows = race(search.scorer, search.scorer.remembered(), budget)
    last = search.milestone()
    if search.archive:
        rows[0], found = choose(search, decision)
    if budget.cancel.is_set():
        reason, rows = "interrupt", rows[:1]
    results = [describe(problem, row, seed, views and not place) for place, row in enumerate(rows)]
    found |= {
        "algorithm": algorithm,
        "seed": seed,
        "evaluations": last.evaluations,
        "generations": budget.generations,
        "seconds": last.seconds,
        "optimal": reason == "proof" and results[0].feasible and not problem.replications,
        "stopped_by": reason,
        "history": [*search.history, last],
    }
    if search.bound is not None and results[0].feasible:
        found["upper_bound" if results[0].maximised else "lower_bound"] = search.bound
        found["gap"] = round(abs(last.value - search.bound) / (abs(last.value) or 1.0), 9)
    if len(rows) > 1:
        families = [problem.family(problem.genome.unpack(row)) for row in rows]
        found["families"] = [
            FamilyBest(family=str(family), **dict(result))
            for family, result in sorted(
                zip(families, results, strict=True), key=lambda p: str(p[0])
            )
        ]
    return results[0].model_copy(update=found)
