"""Everything about one plan: its metrics, the limits that it misses, and its simulation."""

from collections.abc import Iterator, Mapping
from typing import Any

import numpy as np

from genetic.goals import Constraint, Floats
from genetic.problem import Problem, Solution
from genetic.result import Result, Violation
from genetic.scoring import Scorer, evaluate_rows, not_finite
from genetic.simulation import simulate_plan
from genetic.views import plain
from operators.errors import InputError, shown
from operators.genomes.base import Row


def evaluate(
    problem: Problem[Any], solution: Solution | Result, *, simulate: int = 0, seed: int = 0
) -> Result:
    """Score a solution, or the solution of a result. `simulate` adds that many histories."""
    row = row_of(problem, solution)
    result = describe(problem, row)
    if simulate:
        estimates = simulate_plan(problem, row, simulate, seed)
        result = result.model_copy(update={"simulation": estimates})
    return result


def row_of(problem: Problem[Any], solution: Solution | Result) -> Row:
    """The row of a solution that comes from outside."""
    if isinstance(solution, Result):
        solution = solution.solution
    if not isinstance(solution, Mapping):
        raise InputError(f"a solution should be a table of keys (got {shown(solution)})")
    if "solution" in solution and ("format" in solution or "objectives" in solution):
        return row_of(problem, solution["solution"])
    return problem.genome.check(problem.encode(dict(solution)))


def describe(problem: Problem[Any], row: Row) -> Result:
    """The result for one plan, without the search keys."""
    genes = problem.genome.unpack(row)
    batch = evaluate_rows(problem, row[None])
    Scorer(problem).judge(row[None], batch)
    metrics = plain({name: values[0] for name, values in batch.items()})
    metrics |= plain(dict(problem.details(genes)))
    for name, value in metrics.items():
        for number in _numbers(value):
            if not np.isfinite(number):
                raise not_finite(problem, row, name, number)
    violations = [
        violation
        for constraint in problem.constraints
        for violation in _violations(constraint, np.ravel(metrics[constraint.metric]))
    ]
    objectives = problem.chosen_objectives
    return Result(
        kind=problem.kind,
        feasible=not violations,
        violations=violations,
        objectives={goal.name: float(np.ravel(metrics[goal.name])[0]) for goal in objectives},
        maximised=[goal.name for goal in objectives if goal.maximise],
        metrics=metrics,
        solution=plain(problem.decode(genes)),
        warnings=list(problem.obstacles()),
        table=problem.table(genes),
        charts=list(problem.charts(genes, metrics)),
    )


def _numbers(value: Any) -> Iterator[float]:
    if isinstance(value, float):
        yield value
    elif isinstance(value, list | dict):
        for item in value.values() if isinstance(value, dict) else value:
            yield from _numbers(item)


def _violations(constraint: Constraint, values: Floats) -> Iterator[Violation]:
    excess = constraint.excess(values[None])[0]
    low, high, values = np.broadcast_arrays(*constraint.bounds, values)
    places = constraint.places or (
        ["whole plan"] if len(excess) == 1 else [f"item {n + 1}" for n in range(len(excess))]
    )
    for index in np.flatnonzero(excess).tolist():
        yield Violation(
            constraint=constraint.name,
            place=places[index],
            amount=excess[index],
            value=values[index],
            limit=low[index] if values[index] < low[index] else high[index],
        )
