"""Simulated annealing over a genome's moves, which learns which of them to try."""

import numpy as np

from genetic.contract.search_task import SearchTask
from genetic.local_search.generic.cube import Cube
from genetic.local_search.generic.descent import Round
from genetic.local_search.generic.trials import Method, Trials, has_failed
from genetic.local_search.generic.walk import Walk
from operators.moves.base import Move
from operators.moves.catalogue import moves_of

_HOTTEST = 0.06
"""The share of blind uphill moves that is accepted at first."""
_TRIES_TO_AFFORD_IT, _MOST_PARTNERS = 6, 50
"""A search with fewer evaluations for each pair of genes starts that much cooler, or it would not
settle. A gene counts as having at most so many partners, since the walk learns which ones matter."""
_COLDEST, _FEWEST_GENES = 0.03, 4
"""At the end, that share is the first figure over the genes, which count as at least the second."""
_HOTTEST_OF_REALS, _COLDEST_OF_REALS = 0.45, 0.05
"""The shares where all genes are reals. They are higher, as the finest steps are always accepted."""
_BESIDE_REALS = 2.5
"""The factor on the first share where some genes are reals. They fit themselves to the other genes,
which makes every change of those look worse than it is."""
_FIRST_RETURN, _BETWEEN_RETURNS = 0.5, 0.1
"""With this share left, and at such intervals, it goes back to its best plan if that is feasible. A
walk that has strayed by then is too cold to find the way back."""
_FITTING_ITERATIONS = 5
"""Of a descent onto the equalities, before each such return. Most are nearly linear."""
_QUENCH = 0.03
"""The last share of a search goes back to its best plan, and only descends."""
_MOST_FAILURES = 100
"""A walk that has met no plan with figures by then ends, so that the run can decide to give up."""


class Annealing(Method):
    """Cools by accepting ever fewer uphill moves, so that no temperature depends on a unit.

    Violation has a penalty. A task with `ceilings` is a search among ties: its walk stays feasible,
    lets none of those objectives get worse than the best plan's, and jumps to each new best plan.
    It leaves the share `reserve` of the task to whatever follows.
    """

    def __init__(self, reserve: float = 0.0) -> None:
        self._reserve, self._return_at = reserve, _FIRST_RETURN
        self._walk: Walk | None = None
        self._fit: Round | None = None

    def run(self, trials: Trials) -> None:
        task, moves = trials.task, moves_of(trials.genome)
        walk = self._walk = self._walk or Walk(trials, moves)
        # A task with no weights asks only for a feasible plan.
        while moves and (task.weights or trials.best.violation):
            if walk.batch is None:
                if not (walk.neighbours and walk.neighbours.waiting):
                    if self._fit or 0 < self._left(task) < self._return_at:
                        self._meet_equalities(trials, walk)
                    if (left := self._left(task)) <= 0:
                        break
                    if left < self._return_at:
                        self._return_at = left - _BETWEEN_RETURNS
                        if not trials.best.violation:
                            walk.go_to(trials.best)
                    walk.next_stage(trials, moves, _acceptance(trials, moves, left))
                walk.propose(trials, moves)
            walk.step(trials)
            if has_failed(trials.best) and trials.memory.failed >= _MOST_FAILURES:
                break

    def _left(self, task: SearchTask) -> float:
        return (task.left - self._reserve) / (1 - self._reserve)

    def _meet_equalities(self, trials: Trials, walk: Walk) -> None:
        """Random steps never meet one exactly, so no plan of the walk would count as feasible."""
        limits = trials.evaluator.problem.constraints
        if self._reserve and walk.at.violation and any(np.equal(*c.bounds).any() for c in limits):
            self._fit = self._fit or Round(walk.at.row, iterations=_FITTING_ITERATIONS)
            self._fit.run(trials, Cube(trials.genome))
            self._fit = None


def _acceptance(trials: Trials, moves: list[Move], left: float) -> float:
    """The share of blind uphill moves to accept, with the share `left` of the anneal still to do."""
    task, genes = trials.task, max(trials.genome.size, _FEWEST_GENES)
    pairs = genes * min(genes, _MOST_PARTNERS)
    hottest = _HOTTEST * min(1, (1 + task.evaluations) / pairs / _TRIES_TO_AFFORD_IT)
    coldest = min(hottest, _COLDEST / genes)
    if any(move.continuous for move in moves):
        hottest *= _BESIDE_REALS
    if all(move.continuous for move in moves):
        hottest, coldest = _HOTTEST_OF_REALS, _COLDEST_OF_REALS
    return coldest * float((hottest / coldest) ** (task.heat * left)) if left > _QUENCH else 0.0
