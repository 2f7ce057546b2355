"""Differential evolution with a shrinking population, after Tanabe and Fukunaga's (2014) L-SHADE.

It keeps many valleys in view, and learns whether to change a few genes at a time or all together.
"""

import math

import numpy as np
from numpy.random import Generator

from genetic.contract.tolerance import TIE, share_of_cost
from genetic.evaluation.failures import FAILED
from genetic.local_search.generic.keys import Keys
from genetic.local_search.generic.trials import Method, Spent, Trials
from operators.core.arrays import Floats

_EVALUATIONS_A_MEMBER = 170
"""This sets the first population, so that there are some three hundred generations."""
_LEAST_FIRST, _LAST = 16, 6
"""The least population at first, and the one at the end. Fewer have too few differences."""
_ELITE = 0.15
"""Each trial is drawn towards one of this share of the members, the best."""
_ARCHIVE = 1.5
"""Beaten members that are kept for each living one, so that differences stay varied."""
_MEMORIES, _SCATTER = 5, 0.1
"""Steps and crossover rates are drawn around those that paid in so many generations, this widely."""
_CENTRAL = 0.1
"""The share of trials around the mean of the better half, which averages ripples away. There are none
once a limit has been missed, as they would gather the members before the penalty has found its level."""
_JOINING = 0.35
"""The task's own plan joins with this share left. Any sooner, it would draw all into its valley."""
_PENALTY_FACTOR = 1.1
"""On the penalty in each generation: up if most of the better half are infeasible, and else down."""


class Differences(Method):
    """One run from random plans. It leaves the share `reserve` of the task to whatever follows."""

    def __init__(self, reserve: float = 0.0) -> None:
        self._reserve = reserve
        self._members = self._archive = np.empty((0, 0))
        """From the best to the worst, once they are ranked."""
        self._figures = np.empty((0, 2))
        """Each member's cost and violation."""
        self._points: Floats | None = None
        self._settings = np.empty((2, 0))
        """The step and the crossover rate of each of those trial points."""
        self._memories = np.full((2, _MEMORIES), 0.5)
        self._penalty, self._joined = 0.0, False

    def run(self, trials: Trials) -> None:
        keys, task = Keys(trials.genome), trials.task
        first = max(_LEAST_FIRST, task.evaluations // _EVALUATIONS_A_MEMBER)
        if self._points is None:
            self._points = task.rng.random((first, keys.size))
        while True:
            rows = keys.rows(trials.best.row, self._points)
            costs, scores = trials.score(rows[: trials.claim(len(rows))])
            if len(costs) < len(rows):
                raise Spent
            self._select(self._points, np.column_stack([costs, scores.violations]), task.rng)
            left = (task.left - self._reserve) / (1 - self._reserve)
            if left < _JOINING and not self._joined:
                self._members[-1], self._figures[-1] = keys.point(trials.best.row), trials.best[1:]
                self._joined = True
            if scores.violations.any() or self._figures[:, 1].any():
                self._adapt_penalty()
            self._keep(round(_LAST + (first - _LAST) * max(0, left)))
            if left <= 0 or self._has_settled():
                return
            self._points = self._draw(task.rng)
            task.show(trials.genome.unpack(trials.best.row))

    def _penalised(self, figures: Floats) -> Floats:
        costs, violations = figures.T
        sound = violations < FAILED
        return np.where(sound, costs + self._penalty * (violations * sound), FAILED)

    def _select(self, points: Floats, figures: Floats, rng: Generator) -> None:
        """Each trial replaces its own member unless it is worse."""
        if not self._penalty and figures[:, 1].any():
            costs, violations = figures[figures[:, 1] < FAILED].T
            if violations.any():
                self._penalty = float((np.ptp(costs) or 1) / violations.max())
        if not len(self._members):
            self._members, self._figures, self._archive = points, figures, points[:0]
            return
        gains = self._penalised(self._figures) - self._penalised(figures)
        if (won := gains > 0).any():
            archive = np.concatenate([self._archive, self._members[won]])
            self._archive = archive[rng.permutation(len(archive))[: int(_ARCHIVE * len(points))]]
        if (telling := won & (self._settings[0] > 0)).any():
            (steps, rates), weights = (
                self._settings[:, telling],
                gains[telling] / gains[telling].max(),
            )
            self._memories[:, 1:] = self._memories[:, :-1]
            # Short steps win more often but gain less, so the mean leans to the long ones.
            self._memories[0, 0] = weights @ steps**2 / (weights @ steps)
            self._memories[1, 0] = weights @ rates / weights.sum()
        taken = gains >= 0
        self._members[taken], self._figures[taken] = points[taken], figures[taken]

    def _keep(self, count: int) -> None:
        """Rank the members, and drop the worst."""
        order = self._penalised(self._figures).argsort(kind="stable")[:count]
        self._members, self._figures = self._members[order], self._figures[order]

    def _adapt_penalty(self) -> None:
        """Keep the better half astride any limit that binds."""
        outside = (self._figures[: len(self._figures) // 2, 1] > 0).mean() > 0.5
        raised = self._penalty * _PENALTY_FACTOR ** (1 if outside else -1)
        self._penalty = min(raised, math.sqrt(FAILED))

    def _has_settled(self) -> bool:
        best, worst = self._figures[[0, -1]].tolist()
        return all(abs(a - b) <= share_of_cost(a, TIE) for a, b in zip(best, worst, strict=True))

    def _draw(self, rng: Generator) -> Floats:
        members, (count, size) = self._members, self._members.shape
        everyone, own, half = np.concatenate([members, self._archive]), np.arange(count), count // 2
        ranges = _MEMORIES, max(2, int(_ELITE * count)), count - 1, len(everyone), size
        memory, elite, onward, other, sure = (
            (rng.random((count, len(ranges))) * ranges).astype(int).T
        )
        usual_steps, usual_rates = self._memories[:, memory]
        steps = usual_steps + _SCATTER * rng.standard_cauchy(count)
        steps = np.where(steps > 0, np.minimum(steps, 1), usual_steps)
        rates = (usual_rates + _SCATTER * rng.standard_normal(count)).clip(0, 1)
        differences = members[(own + 1 + onward) % count] - everyone[other]
        moved = members + steps[:, None] * (members[elite] - members + differences)
        crossed = rng.random((count, size)) < rates[:, None]
        crossed[own, sure] = True
        points = np.where(crossed, moved, members)
        central = rng.random(count) < (0 if self._penalty else _CENTRAL)
        points[central] = members[:half].mean(axis=0) + steps[central, None] * differences[central]
        self._settings = np.array([steps * ~central, rates])
        # A gene that would pass a bound goes half way to it, or all would gather there.
        return np.where(points < 0, members / 2, np.where(points > 1, (1 + members) / 2, points))
