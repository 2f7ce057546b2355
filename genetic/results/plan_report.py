"""Everything about one plan: its metrics, the limits that it misses, and its simulation."""

import math
from collections.abc import Iterator, Mapping
from typing import Any

import numpy as np

from genetic.contract.constraints import Constraint
from genetic.contract.json_data import plain
from genetic.contract.problem import Metrics, Problem, Solution
from genetic.contract.tolerance import ROUNDING
from genetic.evaluation.checks import evaluate_rows, not_finite
from genetic.evaluation.evaluator import Evaluator
from genetic.evaluation.simulation import MOST_HISTORIES, Draws, Stage
from genetic.results.explanation import explanation
from genetic.results.limits import violations_of
from genetic.results.result import Result
from genetic.results.showing import from_notebook
from operators.core.arrays import Row
from operators.core.errors import InputError, shown
from operators.core.frames import DataFrame, is_frame

_PLAIN_ROUNDING = 10 * ROUNDING
"""A smaller miss of a limit of 0 is what a short sum leaves by rounding, and gets no warning."""
_SURE_ERRORS = 2
"""A plan that is just over a limit seems to have so many standard errors of room once in 40 samples."""
_UNSEEN_EVENTS = 3
"""An event that is expected so many times is missing from one sample in twenty."""


def evaluate(
    problem: Problem[Any],
    solution: Solution | Result | DataFrame,
    *,
    simulate: int = 0,
    seed: int = 0,
) -> Result:
    """Score a solution, a result, or a plan's DataFrame. `simulate` adds that many histories."""
    if simulate and not 2 <= simulate <= MOST_HISTORIES:
        raise InputError(f"needs from 2 to {MOST_HISTORIES:,} histories", "simulate")
    if seed < 0:
        raise InputError("should be 0 or more", "seed")
    assumed: list[str] = []
    if is_frame(solution):
        solution, assumed = from_notebook("results:plan_in")(solution, problem)
    problem = problem.holding(bare(solution))
    row = row_of(problem, solution)
    result = report_on(problem, row, seed)
    result.warnings[:0] = assumed
    if simulate:
        estimates = Draws(problem, seed, Stage.SIMULATE).estimates(row, simulate)
        result = result.model_copy(update={"simulation": estimates})
    return result


def row_of(problem: Problem[Any], solution: Solution | Result) -> Row:
    """The row of a solution that comes from outside."""
    return problem.genome.check(problem.encode(bare(solution)))


def bare(solution: Solution | Result) -> Solution:
    """A solution, taken out of a result or a point of a front if it is in one."""
    if isinstance(solution, Result):
        solution = solution.solution
    if not isinstance(solution, Mapping):
        raise InputError(f"a solution should be a table of keys (got {shown(solution)})")
    if "solution" in solution and ("format" in solution or "objectives" in solution):
        return bare(solution["solution"])
    return dict(solution)


def _measure(problem: Problem[Any], row: Row, seed: int, histories: int) -> Metrics:
    """The metrics of a population of one. A noisy problem's come from fresh random numbers."""
    if not problem.replications:
        return evaluate_rows(problem, row[None])
    estimates = Draws(problem, seed, Stage.REPORT).estimates(row, histories)
    means = {name: [estimate.mean] for name, estimate in estimates.items()}
    if histories == 1:
        return means
    if first := estimates.get(problem.chosen_objectives[0].name):
        means["standard_error"] = [first.standard_error]
    for limit in problem.constraints:
        if limit.metric in estimates:
            means[f"{limit.metric}_standard_error"] = [estimates[limit.metric].standard_error]
    return means


def report_on(
    problem: Problem[Any],
    row: Row,
    seed: int,
    views: bool = True,
    histories: int = 0,
    forgiving: bool = False,
) -> Result:
    """The result for one plan, without the search keys.

    If `forgiving`, a mere side figure that is not finite is left out, so that a search is not lost.
    """
    genes = problem.genome.unpack(row)
    batch = _measure(problem, row, seed, histories or problem.replications)
    Evaluator(problem).judge(row[None], batch)
    metrics = plain({name: values[0] for name, values in batch.items()})
    metrics |= (details := plain(dict(problem.details(genes))))
    unsound = {name: number for name, value in metrics.items() for number in _not_finite(value)}
    if unsound and not forgiving:
        raise not_finite(problem, row, *next(iter(unsound.items())))
    violations = violations_of(problem, metrics)
    warnings = [
        *problem.obstacles(),
        *problem.warnings(genes),
        *_doubts(problem, metrics),
        *(f"{name} is {number} for this plan, and is left out" for name, number in unsound.items()),
    ]
    explained = explanation(problem, row, seed, metrics, details, warnings) if views else {}
    objectives = problem.chosen_objectives
    return Result(
        kind=problem.kind,
        feasible=not violations,
        violations=violations,
        objectives={goal.name: float(np.ravel(metrics[goal.name])[0]) for goal in objectives},
        maximised=[goal.name for goal in objectives if goal.maximise],
        metrics={name: value for name, value in metrics.items() if name not in unsound},
        solution=plain(problem.decode(genes)),
        warnings=warnings,
        **explained,
        table=problem.table(genes) if views else None,
        extra_tables=list(problem.extra_tables(genes, metrics)) if views else [],
        charts=list(problem.charts(genes, metrics)) if views else [],
    )


def _doubts(problem: Problem[Any], metrics: Metrics) -> Iterator[str]:
    if problem.replications == 1:
        yield "these figures are of one history, and have no standard error; raise `replications`"
    elif problem.replications:
        yield from _unseen_events(problem, metrics)
    for constraint in problem.constraints:
        if problem.replications > 1 and _holds_narrowly(constraint, metrics):
            yield (
                f"{constraint.name} holds on these histories by less than {_SURE_ERRORS} standard "
                "errors, so it may in truth be missed; raise `replications`, or tighten the limit"
            )
        miss = constraint.doubtful_miss(np.ravel(metrics[constraint.metric]))
        if miss > _PLAIN_ROUNDING:
            yield (
                f"{constraint.name} passes its limit of 0 by {miss:.3g}, which was taken for "
                "rounding; give the constraint a `scale` if such an amount matters"
            )


def _unseen_events(problem: Problem[Any], metrics: Metrics) -> Iterator[str]:
    """A standard error of 0 may mean only that no history met some rare event."""
    count, chance = problem.replications, _UNSEEN_EVENTS / problem.replications
    if not problem.constraints and metrics.get("standard_error") == 0:
        yield (
            f"all {count:,} histories had the same {problem.chosen_objectives[0].name}, so it leaves "
            f"out any loss with a chance below about {chance:.1g}; raise `replications` if there is one"
        )
    for limit in problem.constraints:
        means, (low, high) = np.ravel(metrics[limit.metric]), limit.bounds
        room = np.where(means == 0, high, np.where(means == 1, 1 - low, np.inf))
        steady = np.ravel(metrics[f"{limit.metric}_standard_error"]) == 0
        if (steady & (room > 0) & (room < chance)).any():
            yield (
                f"{count:,} histories cannot confirm {limit.name}: none of them missed, but that is "
                f"likely with any chance below about {chance:.1g}; raise `replications`"
            )


def _holds_narrowly(constraint: Constraint, metrics: Metrics) -> bool:
    means = np.ravel(metrics[constraint.metric])
    reach = _SURE_ERRORS * np.ravel(metrics[f"{constraint.metric}_standard_error"])
    missed, *within_reach = constraint.violation(np.array([means, means - reach, means + reach]))
    return not missed and any(within_reach)


def _not_finite(value: Any) -> Iterator[float]:
    waiting = [value]
    for item in waiting:
        if isinstance(item, float):
            if not math.isfinite(item):
                yield item
        elif isinstance(item, (list, dict)):
            waiting += item.values() if isinstance(item, dict) else item
