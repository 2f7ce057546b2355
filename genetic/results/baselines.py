"""Simple plans that a problem offers, scored to stand beside a result."""

from collections.abc import Iterator
from typing import Any

import numpy as np

from genetic.contract.problem import Problem
from genetic.contract.tolerance import tie_width
from genetic.results.findings import Baseline
from genetic.results.plan_report import report_on, row_of
from genetic.results.result import Result


def with_baselines(problem: Problem[Any], result: Result, seed: int) -> Result:
    """The result with its `baselines`, and a warning for any that a search should have beaten."""
    genes = problem.genome.unpack(row_of(problem, result))
    baselines = [
        _scored(problem, name, plan, seed) for name, plan in problem.baseline_plans(genes).items()
    ]
    warnings = [*result.warnings, *_beaten_by(baselines, result)]
    return result.model_copy(update={"baselines": baselines or None, "warnings": warnings})


def _scored(problem: Problem[Any], name: str, genes: Any, seed: int) -> Baseline:
    result = report_on(problem, problem.genome.check(genes), seed, views=False, forgiving=True)
    offered = [goal.name for goal in problem.objectives if goal.name in result.metrics]
    first = [
        each for each in result.violations if each.constraint == result.violations[0].constraint
    ]
    return Baseline(
        name=name,
        feasible=result.feasible,
        missed=len(result.violations),
        worst=max(first, key=lambda each: each.amount, default=None),
        objectives=result.objectives | {own: np.ravel(result.metrics[own])[0] for own in offered},
        solution=result.solution,
    )


def _beaten_by(baselines: list[Baseline], result: Result) -> Iterator[str]:
    if result.algorithm is None or len(result.objectives) > 1 or not result.feasible:
        return
    ((name, value),) = result.objectives.items()
    sign = -1 if result.maximised else 1
    for each in baselines:
        if each.feasible and sign * (value - each.objectives[name]) > tie_width(sign * value):
            yield f"the baseline {each.name!r} is better than this plan, so the search was too short"
