"""A sweep's last step: each case tries the plans that the others found, and keeps the best."""

from collections.abc import Sequence
from typing import Any

import numpy as np

from experiments.faults import explain
from experiments.studies.store import BasePlan, Run
from genetic import InputError, Metrics, Problem, Solution, evaluate
from genetic.contract.json_data import plain
from genetic.contract.tolerance import levelled
from genetic.evaluation.checks import evaluate_rows
from genetic.results.plan_report import report_on, row_of
from operators.core.arrays import Floats, Row

Found = Sequence[tuple[str, Solution]]
"""Each distinct plan, as the name of the first case to find it, and the plan."""


def admitted(problem: Problem[Any], plan: Solution) -> Solution | None:
    """Another case's plan, encoded and decoded by this problem, or None if it does not fit.

    A model may encode a plan that lies outside its ranges, and move it inside only on decoding. So the
    decoded plan is the one that counts, and it too must encode.
    """
    if (row := _read(problem, plan)) is None:
        return None
    own = dict(plain(problem.decode(problem.genome.unpack(row))))
    return None if _read(problem, own) is None else own


def _read(problem: Problem[Any], plan: Solution) -> Row | None:
    try:
        return row_of(problem, plan)
    except (InputError, LookupError, ValueError):  # A plug-in's `encode` may expect its own names.
        return None


def score_base_plan(problem: Problem[Any], plan: Solution, seed: int) -> BasePlan:
    """What the plan gives in a scenario, even outside the scenario's ranges."""
    try:
        result = evaluate(problem, plan, seed=seed)
    except InputError as error:
        return BasePlan(feasible=False, objectives={}, error=str(error))
    except (LookupError, ValueError) as error:
        return BasePlan(feasible=False, objectives={}, error=f"it cannot be read here: {error!r}")
    return BasePlan(feasible=result.feasible, objectives=result.objectives)


def rescored(problem: Problem[Any], run: Run, found: Found, seed: int) -> Run:
    """The run with the best plan of all, which on a tie is its own."""
    if admitted(problem, run.solution) is None:
        unread = "the model cannot read plans back, so those of other cases were not tried here"
        return run.model_copy(update={"warnings": [*run.warnings, unread]})
    chosen = len(problem.chosen_objectives)
    finder, row = None, row_of(problem, run.solution)
    best = own = _figures(problem, row, seed)
    faults: list[str] = []
    for name, plan in found:
        try:
            # Score first: `admitted` costs more, and only the few plans that win need it.
            other = _read(problem, plan)
            if other is None or not _beats(_figures(problem, other, seed), best, chosen):
                continue
            if (translated := admitted(problem, plan)) is None:
                continue
            figures = _figures(problem, other := row_of(problem, translated), seed)
        except Exception as error:  # The case keeps its own result, with a warning.
            faults = faults or [f"the plan of {name!r} could not be scored here: {explain(error)}"]
            continue
        if _beats(figures, best, chosen):
            finder, row, best = name, other, figures
    if finder is None:
        return run.model_copy(update={"warnings": [*run.warnings, *faults]})
    result, violation = report_on(problem, row, seed, views=False), float(best[0])
    tied = not _gains(best[: 1 + chosen], own[: 1 + chosen]).any()
    warnings = [*result.warnings, *faults]
    if run.optimal and not tied:
        warnings.append(f"the plan of {finder!r} beats one that was taken as proved optimal")
    kept = {"feasible", "objectives", "solution"}
    return run.model_copy(
        update=result.model_dump(include=kept)
        | {"violation": violation, "optimal": run.optimal and tied}
        | {"warnings": warnings, "found_by": finder}
    )


def _figures(problem: Problem[Any], row: Row, seed: int) -> Floats:
    """The violation, the chosen objectives' costs, and then those of the others."""
    metrics: Metrics
    if problem.replications:  # Simulate with the same random numbers as the reported figures.
        metrics = report_on(problem, row, seed, views=False).metrics
    else:
        metrics = evaluate_rows(problem, row[None])
    violation = sum(
        limit.violation(np.reshape(metrics[limit.metric], (1, -1)).astype(float))[0]
        for limit in problem.constraints
    )
    goals = dict.fromkeys([*problem.chosen_objectives, *problem.objectives])
    costs = [goal.sign * np.ravel(metrics[goal.name])[0] for goal in goals if goal.name in metrics]
    return np.array([violation, *costs], dtype=float)


def _gains(first: Floats, second: Floats) -> Floats:
    """By how much each of the first's figures is lower, where that is more than rounding."""
    return np.asarray(np.diff(levelled(np.array([first, second])), axis=0)[0])


def _beats(first: Floats, second: Floats, chosen: int) -> bool:
    """Whether the first plan's `_figures` are better than the second's.

    The smaller violation wins. With equal violations, the first must be worse in none of the `chosen`
    objectives, and better in the first objective, chosen or not, in which the two differ.
    """
    comparable = np.isfinite(first) & np.isfinite(second)
    if not comparable[: 1 + chosen].all():
        return False
    gains = _gains(first[comparable], second[comparable])
    if less_violation := gains[0]:
        return bool(less_violation > 0)
    return bool(gains.any() and (gains[: 1 + chosen] >= 0).all() and gains[gains != 0][0] > 0)
