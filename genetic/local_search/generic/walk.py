"""An anneal's walk: it tries moves in batches, and makes the best that is accepted."""

import math
from collections.abc import Iterator
from random import Random

import numpy as np

from genetic.contract.tolerance import TIE, tie_width
from genetic.evaluation.failures import FAILED
from genetic.local_search.generic.batch_size import BatchSize
from genetic.local_search.generic.neighbours import Batch, Neighbours
from genetic.local_search.generic.proposals import Draws, Proposals
from genetic.local_search.generic.thermostat import Thermostat
from genetic.local_search.generic.trials import Point, Trials, has_failed
from operators.core.arrays import keys_of, rows_of
from operators.moves.base import Move

_STAGE_FACTOR, _LONGEST_STAGE = 6, 1000
"""Moves are drawn a stage at a time, after which the walk learns from them and cools. That takes as long
as some tens of moves, so a stage is this factor times the root of the evaluations."""
_MOST_DRAWS_A_PLAN = 3
"""Draws that change nothing teach nothing, so a stage has more of them, up to this factor."""
_FIRST_STAGE = 24
"""It is short, as there is no temperature or penalty until it has been measured."""
_LEVEL_TAKEN = 0.25
"""Among a batch's acceptable moves, which set the next one's size, a level one counts for this much."""
_FREE_DRAWS = 4
"""A move that changes nothing, or gives a remembered plan, needs no evaluation. But so many draws count
as one, or a walk with nothing left to try would spin for long."""
_TABU_MOVES = 60
"""The walk does not go back to a plan that it stood on within so many moves. A cold one would spend
most of its time between the same few plans."""
_MEMORY_BYTES = 4_000_000
"""Roughly, for remembered plans. They travel with a paused search."""
_ENTRY_BYTES = 100
"""A remembered plan's figures and Python objects, beside its genes."""
_OUT_OF_REACH = 20
"""So many temperatures uphill, a move has no chance worth drawing a random number for."""


class Walk:
    """The plan that an anneal stands on, and all that it has learnt."""

    def __init__(self, trials: Trials, moves: list[Move]) -> None:
        evaluations = trials.task.evaluations
        self.random = Random(int(trials.task.rng.integers(2**63)))
        self.proposals, self.thermostat = Proposals(moves, evaluations), Thermostat(evaluations)
        self.stage = min(max(_STAGE_FACTOR * math.isqrt(evaluations), _FIRST_STAGE), _LONGEST_STAGE)
        self.size = BatchSize(evaluations, trials.genome.size)
        self.quenching = False
        self.seen: dict[bytes, tuple[float, float]] = {}
        self.tabu: dict[bytes, None] = {}
        """The plans that it last stood on, from the oldest."""
        self.go_to(trials.best)
        self.neighbours: Neighbours | None = None
        self.batch: Batch | None = None
        """The batch under way, which a pause must not lose."""
        self.drawn = 0
        """The draws that it took to fill that batch."""
        self.outcomes: list[float] = []
        """Of the stage so far, in threes: a move's place, and its changes of cost and violation."""

    def go_to(self, point: Point) -> None:
        """Stand on a plan."""
        self.at, self.tabu[point.row.tobytes()] = point, None
        if len(self.tabu) > _TABU_MOVES:
            del self.tabu[next(iter(self.tabu))]

    def next_stage(self, trials: Trials, moves: list[Move], acceptance: float) -> None:
        """Learn from the last stage, cool, and draw the next one's moves.

        At an `acceptance` of 0 it goes back to its best plan, and only descends.
        """
        task = trials.task
        task.show(trials.genome.unpack(self.at.row))
        count = self.stage if self.neighbours else _FIRST_STAGE
        if self.neighbours and self.outcomes:
            plans = len(self.outcomes) // 3
            count = int(count * min(_MOST_DRAWS_A_PLAN, len(self.neighbours.draws.kinds) / plans))
            self._learn(self.neighbours.draws, moves)
        if not (acceptance or self.quenching):
            self.go_to(trials.best)
            self.quenching = True
        if acceptance:
            self.thermostat.aim_at(acceptance)
        self.neighbours = Neighbours(self.proposals.draw(count, task.rng), self.random)

    def _learn(self, draws: Draws, moves: list[Move]) -> None:
        places, costs, violations = np.array(self.outcomes).reshape(-1, 3).T
        tried = Draws(*(each[places.astype(np.intp)] for each in draws))
        thermostat, sound = self.thermostat, violations < math.inf
        # Small steps of reals are always accepted, and would hide that all else is frozen.
        telling = np.array([not move.continuous for move in moves] + [False])
        weights = tried.weights * (telling[tried.kinds] | ~telling.any())
        thermostat.observe(costs[sound], violations[sound], weights[sound])
        uphill = costs[sound] + thermostat.penalty * violations[sound]
        sizes = np.full(len(places), math.inf)
        if len(uphill):
            sizes[sound] = uphill / (thermostat.temperature or abs(uphill).mean() or 1.0)
        self.proposals.learn(tried, sizes)
        self.outcomes = []

    def propose(self, trials: Trials, moves: list[Move]) -> None:
        """Make the next batch of plans."""
        assert self.neighbours
        waiting = len(self.neighbours.waiting)
        self.batch = self.neighbours.batch(self.at.row, moves, round(self.size.now), self.tabu)
        self.drawn = waiting - len(self.neighbours.waiting)
        if trials.task.ceilings and self.batch:
            # The problem's own search may rely on what its repair ensures.
            keys = keys_of(trials.repaired(rows_of(self.batch, self.at.row)))
            self.batch = dict(zip(keys, self.batch.values(), strict=True))

    def step(self, trials: Trials) -> None:
        """Score the batch, and perhaps move."""
        before, seen, batch = trials.best, self.seen, self.batch or {}
        new = [key for key in batch if key not in seen]
        granted = trials.claim(max(1, len(new), self.drawn // _FREE_DRAWS))
        if new:
            seen.update(zip(new, self._figures(trials, new[:granted]), strict=False))
        if has_failed(trials.best):  # Any repeats were of plans that failed, and count as such.
            trials.memory.failed += max(0, granted - len(new))
        if trials.task.ceilings and trials.best is not before:
            self.go_to(trials.best)
            self.seen = {}
        elif not batch and self.drawn > self.size.now:  # It may have walled itself in.
            self.tabu = {self.at.row.tobytes(): None}
        elif has_failed(self.at) and batch:  # With no figures to compare, any plan will do.
            onward = self.at._replace(row=rows_of(batch, self.at.row)[0])
            self.go_to(onward if trials.best is before else trials.best)
        else:
            self._choose(batch)
        self.batch = None
        if len(seen) * (self.at.row.nbytes + _ENTRY_BYTES) > _MEMORY_BYTES:
            self.seen = {}

    def _figures(self, trials: Trials, keys: list[bytes]) -> Iterator[tuple[float, float]]:
        """Each plan's cost and violation. One that the walk may not stand on counts as failed."""
        costs, scores = trials.score(rows_of(keys, self.at.row))
        violations = scores.violations
        if held := len(trials.task.ceilings):
            assert trials.memory.keys is not None
            ceilings = trials.memory.keys[1 : 1 + held]
            above = (scores.all_costs[:, :held] > ceilings + tie_width(ceilings)).any(axis=1)
            violations = np.where(above | (violations > 0), FAILED, 0.0)
        return zip(costs.tolist(), violations.tolist(), strict=True)

    def _choose(self, batch: Batch) -> None:
        thermostat, seen, outcomes, random = self.thermostat, self.seen, self.outcomes, self.random
        row, cost_here, violation_here = self.at
        temperature = 0.0 if self.quenching else thermostat.temperature
        penalty, tie, reach = thermostat.penalty, TIE * abs(cost_here), _OUT_OF_REACH * temperature
        chosen, least, taken = None, 0.0, 0.0
        for key, place in batch.items():
            cost, violation = seen.get(key) or (0.0, FAILED)
            if violation >= FAILED:
                outcomes += place, 0.0, math.inf
                continue
            if -tie <= (change := cost - cost_here) <= tie:
                change = 0.0
            if (excess := violation - violation_here) and abs(excess) <= TIE * violation:
                excess = 0.0
            outcomes += place, change, excess
            # With no penalty yet, it pays nothing for less violation, lest it give up all reliability.
            strict = excess and (self.quenching or not (penalty or (excess < 0 < change)))
            uphill = excess * FAILED if strict else change + penalty * excess
            # The Metropolis rule: a margin is at most 0 with the chance exp(-uphill / temperature).
            if (
                uphill <= reach
                and (margin := uphill + temperature * math.log(1 - random.random())) <= 0
            ):
                taken += 1 if uphill else _LEVEL_TAKEN
                if margin <= least:
                    least, chosen = margin, key
        if chosen is not None:
            self.go_to(Point(rows_of([chosen], row)[0], *seen[chosen]))
        thermostat.adapt_penalty(bool(self.at.violation), len(batch))
        self.size.adapt(taken)
