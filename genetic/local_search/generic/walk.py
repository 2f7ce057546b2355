"""An anneal's walk: it tries moves in batches, and makes the best that is accepted."""

import math
from random import Random

import numpy as np

from genetic.contract.tolerance import TIE, tie_width
from genetic.evaluation.failures import FAILED
from genetic.local_search.generic.proposals import Draws, Proposals
from genetic.local_search.generic.thermostat import Thermostat
from genetic.local_search.generic.trials import Point, Trials, has_failed
from operators.core.arrays import Row
from operators.moves.base import Move, Stance

_STAGES, _SHORTEST_STAGE, _LONGEST_STAGE = 40, 24, 400
"""Moves are drawn a stage at a time, after which the walk learns from them and cools."""
_SMALLEST_BATCH, _LARGEST_BATCH = 4, 128
"""A batch makes at most one move, so a large one wastes evaluations, and a small one Python's time."""
_FEWEST_BATCHES = 100
"""A short search gets smaller batches, so that it has room for about this many moves."""
_TAKEN_A_BATCH = 1.3
"""Batches grow and shrink so that about this many of each one's moves are acceptable."""
_BATCH_GAIN, _MOST_TAKEN, _LEVEL_TAKEN = 0.2, 4, 0.25
"""How fast they do so; the most acceptable moves that count; and what one that is level counts for."""
_FREE_DRAWS = 6
"""A move that changes nothing, or gives a remembered plan, needs no evaluation. But so many draws count
as one, or a walk with nothing left to try would spin for long."""
_MEMORY_BYTES = 4_000_000
"""Roughly, for remembered plans. They travel with a paused search."""
_ENTRY_BYTES = 100
"""A remembered plan's figures and Python objects, beside its genes."""
_TRIES_FOR_TWO = 6
"""Draws in which to find two moves that both change the plan."""


class Walk:
    """The plan that an anneal stands on, and all that it has learnt."""

    def __init__(self, trials: Trials, moves: list[Move]) -> None:
        evaluations = trials.task.evaluations
        self.at, self.random = trials.best, Random(int(trials.task.rng.integers(2**63)))
        self.proposals, self.thermostat = Proposals(moves, evaluations), Thermostat(evaluations)
        self.stage = min(max(evaluations // _STAGES, _SHORTEST_STAGE), _LONGEST_STAGE)
        self.largest = max(1, min(_LARGEST_BATCH, evaluations // _FEWEST_BATCHES))
        self.batch = float(min(_SMALLEST_BATCH, self.largest))
        self.quenching = False
        self.seen: dict[bytes, tuple[float, float]] = {}
        self.draws: Draws | None = None
        self.queue: list[tuple[int, int, int, int]] = []
        """The stage's moves still to try: each one's place in the `draws`, kind and two numbers."""
        self.candidates: list[tuple[int, Row]] = []
        """The batch under way: each move's place in the `draws`, and the plan that it gives."""
        self.drawn = 0
        """The draws that it took to fill that batch."""
        self.outcomes: list[tuple[int, float, float]] = []
        """Of the stage so far: each move's place, and its changes of cost and violation."""

    def next_stage(self, trials: Trials, moves: list[Move], acceptance: float) -> None:
        """Learn from the last stage, cool, and draw the next one's moves.

        At an `acceptance` of 0 it goes back to its best plan, and only descends.
        """
        task = trials.task
        task.show(trials.genome.unpack(self.at.row))
        if self.draws and self.outcomes:
            self._learn(self.draws, moves)
        if not (acceptance or self.quenching):
            self.at, self.quenching = trials.best, True
        if acceptance:
            self.thermostat.aim_at(acceptance)
        count = self.stage if self.draws else _SHORTEST_STAGE
        self.draws = self.proposals.draw(count, task.rng)
        self.queue = list(
            zip(range(count), *(each.tolist() for each in self.draws[:3]), strict=True)
        )

    def _learn(self, draws: Draws, moves: list[Move]) -> None:
        places, costs, violations = np.array(self.outcomes).T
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
        stance, queue, wanted = Stance(self.at.row, self.random), self.queue, round(self.batch)
        waiting = len(queue)
        while queue and len(self.candidates) < wanted:
            place, kind, first, second = queue.pop()
            row = moves[kind].make(stance, first, second) if kind < len(moves) else self._two(moves)
            if row is not None:
                self.candidates.append((place, row))
        self.drawn = waiting - len(queue)
        if trials.task.ceilings and self.candidates:
            # The problem's own search may rely on what its repair ensures.
            places, rows = zip(*self.candidates, strict=True)
            genes = trials.genome.unpack(np.array(rows))
            genes = trials.evaluator.problem.repair(genes, trials.task.rng)
            self.candidates = list(zip(places, trials.genome.pack(genes), strict=True))

    def _two(self, moves: list[Move]) -> Row | None:
        """The plan after two of the stage's moves, one upon the other."""
        assert self.draws
        row, made, (kinds, firsts, seconds, _) = self.at.row, 0, self.draws
        for _try in range(_TRIES_FOR_TWO):
            if (kind := kinds.item(place := self.random.randrange(len(kinds)))) < len(moves):
                stance = Stance(row, self.random)
                moved = moves[kind].make(stance, firsts.item(place), seconds.item(place))
                row, made = (row, made) if moved is None else (moved, made + 1)
                if made == 2:
                    return row
        return None

    def step(self, trials: Trials) -> None:
        """Score the batch, and perhaps move."""
        before, seen = trials.best, self.seen
        keys = [row.tobytes() for _, row in self.candidates]
        new = {
            key: row for key, (_, row) in zip(keys, self.candidates, strict=True) if key not in seen
        }
        granted = trials.claim(max(1, len(new), self.drawn // _FREE_DRAWS))
        if new:
            seen.update(zip(new, self._figures(trials, list(new.values())[:granted]), strict=False))
        if has_failed(trials.best):  # Any repeats were of plans that failed, and count as such.
            trials.memory.failed += max(0, granted - len(new))
        if trials.task.ceilings and trials.best is not before:
            self.at, self.seen = trials.best, {}
        elif has_failed(self.at) and keys:  # With no figures to compare, any other plan will do.
            onward = self.at._replace(row=self.candidates[0][1])
            self.at = onward if trials.best is before else trials.best
        else:
            self._choose([seen.get(key, (0.0, FAILED)) for key in keys])
        self.candidates = []
        if len(seen) * (self.at.row.nbytes + _ENTRY_BYTES) > _MEMORY_BYTES:
            self.seen = {}

    def _figures(self, trials: Trials, rows: list[Row]) -> list[tuple[float, float]]:
        """Each plan's cost and violation. One that the walk may not stand on counts as failed."""
        costs, scores = trials.score(np.array(rows))
        violations = scores.violations
        if held := len(trials.task.ceilings):
            assert trials.memory.keys is not None
            ceilings = trials.memory.keys[1 : 1 + held]
            above = (scores.all_costs[:, :held] > ceilings + tie_width(ceilings)).any(axis=1)
            violations = np.where(above | (violations > 0), FAILED, 0.0)
        return list(zip(costs.tolist(), violations.tolist(), strict=True))

    def _choose(self, figures: list[tuple[float, float]]) -> None:
        thermostat, at, random = self.thermostat, self.at, self.random.random
        temperature = 0.0 if self.quenching else thermostat.temperature
        penalty, tie = thermostat.penalty, TIE * abs(at.cost)
        strict = self.quenching or not penalty
        least = taken = 0.0
        for (place, row), (cost, violation) in zip(self.candidates, figures, strict=True):
            if violation >= FAILED:
                self.outcomes.append((place, 0.0, math.inf))
                continue
            change, excess = cost - at.cost, violation - at.violation
            change = change if abs(change) > tie else 0.0
            excess = excess if abs(excess) > TIE * violation else 0.0
            self.outcomes.append((place, change, excess))
            uphill = excess * FAILED if strict and excess else change + penalty * excess
            # The Metropolis rule: a margin is at most 0 with the chance exp(-uphill / temperature).
            if (margin := uphill + temperature * math.log(1 - random())) <= 0:
                taken += 1 if uphill else _LEVEL_TAKEN
                if margin <= least:
                    least, self.at = margin, Point(row, cost, violation)
        thermostat.adapt_penalty(bool(self.at.violation), len(figures))
        self.batch *= math.exp(_BATCH_GAIN * (_TAKEN_A_BATCH - min(taken, _MOST_TAKEN)))
        self.batch = min(max(self.batch, _SMALLEST_BATCH), self.largest)
