"""Local search: the problem's own, or annealing over the genome's neighbours."""

from time import perf_counter

import numpy as np

from genetic.goals import Floats
from genetic.problem import offers
from genetic.scoring import Scorer, Scores
from genetic.task import SearchTask
from operators.genomes.base import Row, Rows

_FIRST_BATCH = 16
_LARGEST_BATCH = 128
_HOTTEST, _COLDEST = 0.3, 0.001
"""Temperatures, as shares of the typical change of cost in one move."""


def improve(scorer: Scorer, start: Scores, task: SearchTask) -> tuple[Row, int, float]:
    """The best plan found near the one plan in `start`, and the evaluations and seconds taken."""
    problem, genome, began = scorer.problem, scorer.problem.genome, perf_counter()
    if offers(problem, "improve"):
        row = genome.pack(problem.improve(genome.unpack(start.rows[0].copy()), task))[0]
    else:
        row = _anneal(scorer, start, task)
    return row, task.used, perf_counter() - began + 1e-9


def _anneal(scorer: Scorer, start: Scores, task: SearchTask) -> Row:
    """Try neighbours in batches, and move to the best one that the Metropolis rule accepts.

    A batch doubles when none is accepted and halves when several are, so that little is wasted.
    Violation has a price, which rises while the walk is infeasible and falls while it is not.
    """
    genome, rng = scorer.problem.genome, task.rng
    weights = np.array([goal.sign * task.weights.get(goal.name, 0) for goal in scorer.objectives])
    row, cost, violation = start.rows[0], start.costs[0] @ weights, start.violations[0]
    best, best_rank = row, (violation, cost)
    batch, step, price = _FIRST_BATCH, 0.0, 0.0
    largest = max(1, min(_LARGEST_BATCH, task.evaluations // 20))
    while (task.weights or best_rank[0]) and (count := task.spend(batch)):
        rows, costs, violations = _score(scorer, genome.neighbours(row, count, rng), task)
        changes = costs @ weights - cost
        step = step or _typical(changes)
        price = price or (step or 1.0) / (_typical(violations - violation) or np.inf)

        top = np.lexsort((changes, violations))[0]
        if (violations[top], cost + changes[top]) < best_rank:
            best, best_rank = rows[top], (violations[top], cost + changes[top])

        temperature = step * task.temperature(_HOTTEST, _COLDEST)
        uphill = changes + price * (violations - violation)
        margins = uphill - temperature * rng.standard_exponential(len(rows))
        if margins[chosen := margins.argmin()] <= 0:
            row, cost, violation = rows[chosen], cost + changes[chosen], violations[chosen]
        if (accepted := np.count_nonzero(margins <= 0)) == 0:
            batch *= 2
        elif accepted > 2:
            batch = max(4, batch // 2)
        batch = min(batch, largest)
        price = min(price * 1.1, 1e200) if violation else max(price / 1.05, 1e-200 if price else 0)
    return np.asarray(best)


def _score(scorer: Scorer, rows: Rows, task: SearchTask) -> Scores:
    parts = []
    for part in scorer.in_chunks(rows):
        parts.append(part)
        if task.cancelled():
            break
    return Scores.join(parts)


def _typical(changes: Floats) -> float:
    sizes = np.abs(changes[changes != 0])
    return float(np.median(sizes)) if len(sizes) else 0.0
