"""The generic local search: simulated annealing over the genome's neighbours."""

from dataclasses import dataclass

import numpy as np

from genetic.contract.search_task import SearchTask
from genetic.contract.tolerance import TIE, first_least, tie_width
from genetic.evaluation.evaluator import Evaluator
from genetic.evaluation.failures import FAILED
from genetic.evaluation.scores import Scores
from operators.core.arrays import Floats, Row, Rows

_FIRST_BATCH = 16
"""Neighbours in the first batch, whose median change of cost sets the scale of temperature."""
_LARGEST_BATCH = 128
"""A batch makes at most one move, so a larger one would spend too many evaluations on it."""
_SMALLEST_BATCH = 4
"""Halving stops here, since every batch has a fixed overhead in Python."""
_FEWEST_BATCHES = 20
"""A short task gets smaller batches, so that it has room for about this many moves."""
_MOST_FAILURES = 100
"""A walk that has met no plan with figures by then ends, so that the run can decide to give up."""
_MOST_ACCEPTED = 2
"""If more of a batch's neighbours are acceptable, a smaller batch would have found a move too."""
_HOTTEST, _COLDEST = 0.3, 0.001
"""Temperatures, as shares of the typical change of cost in one move. A typical move uphill is
accepted now and then at the first, and practically never at the second."""
_RAISING, _LOWERING = 1.1, 1.05
"""After each batch the penalty is multiplied by the first if the walk is infeasible, and divided by
the second if not. It rises faster than it falls, so that the walk is feasible most of the time."""
_LOWEST_PENALTY, _HIGHEST_PENALTY = 1e-200, 1e200
"""They keep a long walk's penalty from underflowing to 0, or overflowing to infinity."""


@dataclass
class _AnnealState:
    """Where the walk stands. A paused task keeps it as its `memory`, to go on exactly."""

    best: "_Best"
    row: Row
    cost: float
    violation: float
    batch: int = _FIRST_BATCH
    typical_change: float = 0.0
    """Of the cost, in one move. It is 0 until some move has changed the cost."""
    penalty: float = 0.0
    """The cost of a unit of violation. It is 0 until some move has changed the violation."""
    failed: int = 0
    """Neighbours that could not be evaluated."""


def anneal(evaluator: Evaluator, start: Scores, task: SearchTask) -> Row:
    """Try neighbours in batches, and move to the best one that the Metropolis rule accepts.

    A batch doubles when none is accepted and halves when several are, so that little is wasted.
    Violation has a penalty, which rises while the walk is infeasible and falls while it is not.

    A task with `ceilings` is a search among ties. Its walk stays feasible, lets none of those
    objectives get worse than the best plan's, and jumps to each new best plan.
    """
    problem, rng, among_ties = evaluator.problem, task.rng, bool(task.ceilings)
    genome, goals = problem.genome, [*evaluator.objectives, *evaluator.tie_breakers]
    weights = np.array([goal.sign * task.weights.get(goal.name, 0) for goal in goals])
    state: _AnnealState = task.memory or _AnnealState(
        best=_Best(start, None if among_ties else weights),
        row=start.rows[0],
        cost=start.all_costs[0] @ weights,
        violation=start.violations[0],
    )
    best = state.best
    largest = max(1, min(_LARGEST_BATCH, task.evaluations // _FEWEST_BATCHES))
    # A task with no weights asks only for a feasible plan.
    while (task.weights or best.violation) and (count := task.spend(state.batch)):
        task.show(genome.unpack(state.row))
        rows = genome.neighbours(state.row, count, rng)
        if among_ties:  # The problem's own search may rely on what its repair ensures.
            rows = genome.pack(problem.repair(genome.unpack(rows), rng))
        tried = _score(evaluator, rows, task)
        if evaluator.first_failure or state.violation >= FAILED:
            state.failed += int(tried.failed.sum())
            if state.violation >= FAILED:  # With no figures to compare, any other plan will do.
                best.offer(tried)
                top = tried.best()
                state.row, state.cost = top.rows[0], top.all_costs[0] @ weights
                state.violation = top.violations[0]
                if top.failed[0] and state.failed >= _MOST_FAILURES:
                    break
                continue
            if tried.failed.all():
                continue
            tried = tried.take(~tried.failed)
        rows, costs, violations = tried.rows, tried.all_costs, tried.violations
        changes, violation_changes = costs @ weights - state.cost, violations - state.violation
        state.typical_change = state.typical_change or _typical(changes, state.cost)
        if not state.penalty:  # At first, a typical change of violation weighs as one of cost does.
            typical_violation = _typical(violation_changes, state.violation)
            state.penalty = (state.typical_change or 1.0) / (typical_violation or np.inf)
        if best.offer(tried) and among_ties:
            state.row, state.cost = best.row, best.costs @ weights
            continue

        temperature = state.typical_change * task.temperature(_HOTTEST, _COLDEST)
        uphill = changes + state.penalty * violation_changes
        if among_ties:
            ceilings = best.costs[: len(task.ceilings)]
            above = (costs[:, : len(ceilings)] > ceilings + tie_width(ceilings)).any(axis=1)
            uphill[above | (violations > 0)] = np.inf
        # The Metropolis rule: a margin is at most 0 with the chance exp(-uphill / temperature).
        margins = uphill - temperature * rng.standard_exponential(len(rows))
        if margins[chosen := margins.argmin()] <= 0:
            state.row, state.violation = rows[chosen], violations[chosen]
            state.cost = state.cost + changes[chosen]
        if (accepted := np.count_nonzero(margins <= 0)) == 0:
            state.batch *= 2
        elif accepted > _MOST_ACCEPTED:
            state.batch = max(_SMALLEST_BATCH, state.batch // 2)
        state.batch = min(state.batch, largest)
        state.penalty = _next_penalty(state.penalty, violated=bool(state.violation))
    task.memory = state
    return np.asarray(best.row)


def _next_penalty(penalty: float, violated: bool) -> float:
    """Raise the penalty while the walk is infeasible, and lower it otherwise. One of 0 stays 0."""
    if violated:
        return min(penalty * _RAISING, _HIGHEST_PENALTY)
    return max(penalty / _LOWERING, _LOWEST_PENALTY if penalty else 0)


class _Best:
    """The best plan met: by violation, then by any weighted cost, then by each objective."""

    def __init__(self, start: Scores, weights: Floats | None) -> None:
        self._weights = weights
        self.row, self.keys = start.rows[0], self._keys_of(start)[0]

    @property
    def violation(self) -> float:
        """Its first key: 0 if it is feasible."""
        return float(self.keys[0])

    @property
    def costs(self) -> Floats:
        """Its other keys: the weighted cost if there are weights, and then each objective's."""
        return np.asarray(self.keys[1:])

    def offer(self, tried: Scores) -> bool:
        """Keep any better plan, and say whether there was one."""
        keys, cost = self._keys_of(tried), self.costs[0]
        violations, costs = keys[:, 0], keys[:, 1]
        if not self.violation and not (costs[violations == 0] <= cost + TIE * abs(cost)).any():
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
    """The median size of the changes from `start` that are more than rounding, or else 0."""
    sizes = np.abs(changes[np.abs(changes) > TIE * abs(start)])
    return float(np.median(sizes)) if len(sizes) else 0.0
