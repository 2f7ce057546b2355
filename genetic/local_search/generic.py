"""The generic local search: simulated annealing over the genome's neighbours."""

import numpy as np

from genetic.contract.search_task import SearchTask
from genetic.contract.tolerance import TIE, first_least, tie_width
from genetic.evaluation.evaluator import Evaluator
from genetic.evaluation.scores import Scores
from operators.core.arrays import Floats, Row, Rows

_FIRST_BATCH = 16
_LARGEST_BATCH = 128
_HOTTEST, _COLDEST = 0.3, 0.001
"""Temperatures, as shares of the typical change of cost in one move."""


def anneal(evaluator: Evaluator, start: Scores, task: SearchTask) -> Row:
    """Try neighbours in batches, and move to the best one that the Metropolis rule accepts.

    A batch doubles when none is accepted and halves when several are, so that little is wasted.
    Violation has a price, which rises while the walk is infeasible and falls while it is not.
    """
    problem, rng, among_ties = evaluator.problem, task.rng, bool(task.ceilings)
    genome, goals = problem.genome, [*evaluator.objectives, *evaluator.tie_breakers]
    weights = np.array([goal.sign * task.weights.get(goal.name, 0) for goal in goals])
    best = _Best(start, None if among_ties else weights)
    row, cost, violation = start.rows[0], start.all_costs[0] @ weights, start.violations[0]
    batch, step, price = _FIRST_BATCH, 0.0, 0.0
    if task.memory:
        best, row, cost, violation, batch, step, price = task.memory
    largest = max(1, min(_LARGEST_BATCH, task.evaluations // 20))
    while (task.weights or best.keys[0]) and (count := task.spend(batch)):
        task.show(genome.unpack(row))
        rows = genome.neighbours(row, count, rng)
        if among_ties:  # The problem's own search may rely on what its repair ensures.
            rows = genome.pack(problem.repair(genome.unpack(rows), rng))
        tried = _score(evaluator, rows, task)
        rows, costs, violations = tried.rows, tried.all_costs, tried.violations
        changes = costs @ weights - cost
        step = step or _typical(changes, cost)
        price = price or (step or 1.0) / (_typical(violations - violation, violation) or np.inf)
        if best.offer(tried) and among_ties:
            row, cost = best.row, best.keys[1:] @ weights
            continue

        temperature = step * task.temperature(_HOTTEST, _COLDEST)
        uphill = changes + price * (violations - violation)
        if among_ties:
            ceilings = best.keys[1 : 1 + len(task.ceilings)]
            above = (costs[:, : len(ceilings)] > ceilings + tie_width(ceilings)).any(axis=1)
            uphill[above | (violations > 0)] = np.inf
        margins = uphill - temperature * rng.standard_exponential(len(rows))
        if margins[chosen := margins.argmin()] <= 0:
            row, cost, violation = rows[chosen], cost + changes[chosen], violations[chosen]
        if (accepted := np.count_nonzero(margins <= 0)) == 0:
            batch *= 2
        elif accepted > 2:
            batch = max(4, batch // 2)
        batch = min(batch, largest)
        price = min(price * 1.1, 1e200) if violation else max(price / 1.05, 1e-200 if price else 0)
    task.memory = best, row, cost, violation, batch, step, price
    return np.asarray(best.row)


class _Best:
    """The best plan met: by violation, then by any weighted cost, then by each objective."""

    def __init__(self, start: Scores, weights: Floats | None) -> None:
        self._weights = weights
        self.row, self.keys = start.rows[0], self._keys_of(start)[0]

    def offer(self, tried: Scores) -> bool:
        """Keep any better plan, and say whether there was one."""
        keys, (violation, cost) = self._keys_of(tried), self.keys[:2]
        if not violation and not (keys[keys[:, 0] == 0, 1] <= cost + TIE * abs(cost)).any():
            return False  # The usual case, which is worth telling quickly.
        if place := first_least(np.vstack([self.keys, keys])):
            self.row, self.keys = tried.rows[place - 1], keys[place - 1]
        return bool(place)

    def _keys_of(self, scores: Scores) -> Floats:
        if self._weights is None:
            return scores.keys
        costs = scores.all_costs
        return np.column_stack([scores.violations, costs @ self._weights, costs])


def _score(evaluator: Evaluator, rows: Rows, task: SearchTask) -> Scores:
    parts = []
    for part in evaluator.in_chunks(rows):
        parts.append(part)
        if task.cancelled():
            break
    return Scores.join(parts)


def _typical(changes: Floats, start: float) -> float:
    sizes = np.abs(changes[np.abs(changes) > TIE * abs(start)])
    return float(np.median(sizes)) if len(sizes) else 0.0
