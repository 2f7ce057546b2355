"""Simulated annealing over a genome's moves, which learns which of them to try."""

import math
from random import Random

import numpy as np

from genetic.contract.tolerance import TIE, tie_width
from genetic.evaluation.failures import FAILED
from genetic.local_search.generic.proposals import Draws, Proposals
from genetic.local_search.generic.thermostat import Thermostat
from genetic.local_search.generic.trials import Method, Point, Trials, has_failed
from operators.core.arrays import Row
from operators.moves.base import Move, Stance
from operators.moves.catalogue import moves_of

_HOTTEST = 0.1
"""The share of blind uphill moves that is accepted at first."""
_SWEEPS_TO_AFFORD_IT = 300
"""A search with fewer evaluations for each gene starts that much cooler, or it would not settle."""
_COLDEST = 0.04
"""At the end, so many are accepted among as many moves as there are genes."""
_HOTTEST_OF_REALS, _COLDEST_OF_REALS = 0.45, 0.05
_QUENCH = 0.03
"""The last share of a search goes back to its best plan, and only descends."""
_STAGES, _SHORTEST_STAGE, _LONGEST_STAGE = 40, 24, 400
"""Moves are drawn a stage at a time, after which the walk learns from them and cools."""
_SMALLEST_BATCH, _LARGEST_BATCH = 4, 128
"""A batch makes at most one move, so a large one wastes evaluations, and a small one Python's time."""
_FEWEST_BATCHES = 100
"""A short search gets smaller batches, so that it has room for about this many moves."""
_TAKEN_A_BATCH = 1.0
"""Batches grow and shrink so that about this many of each one's moves are acceptable."""
_FREE_LOOKS = 4
"""A plan that the walk remembers costs no evaluation, but so many count as one, so that it ends."""
_MEMORY_BYTES = 4_000_000
"""Roughly, for remembered plans. They travel with a paused search."""
_SIZE = 0.7
_DOWN = 10.0
_BEND = 1.0
_LENIENCE = 2.5
"""A move is rewarded as if it were so many times hotter, since near misses say what may work later."""
_LEVEL_REWARD = 0.02
"""For a move that changes no figure. It gains nothing itself, but may cross a plateau."""
_MOST_FAILURES = 100
"""A walk that has met no plan with figures by then ends, so that the run can decide to give up."""


class Annealing(Method):
    """Tries moves in batches, and makes the best one that the Metropolis rule accepts.

    Violation has a penalty. A task with `ceilings` is a search among ties: its walk stays feasible,
    lets none of those objectives get worse than the best plan's, and jumps to each new best plan.
    It leaves the share `reserve` of the task to whatever follows.
    """

    def __init__(self, reserve: float = 0.0) -> None:
        self.reserve = reserve
        self._walk: _Walk | None = None

    def run(self, trials: Trials) -> None:
        task, moves = trials.task, moves_of(trials.genome)
        walk = self._walk = self._walk or _Walk(trials, moves)
        # A task with no weights asks only for a feasible plan.
        while moves and (task.weights or trials.best.violation):
            if not walk.candidates:
                if not walk.queue:
                    if (left := (task.left - self.reserve) / (1 - self.reserve)) <= 0:
                        break
                    walk.next_stage(trials, moves, left)
                walk.propose(trials, moves)
            walk.step(trials)
            if has_failed(trials.best) and trials.memory.failed >= _MOST_FAILURES:
                break


class _Walk:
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
        self.outcomes: list[tuple[int, float, float]] = []
        """Of the stage so far: each move's place, and its changes of cost and violation."""

    def next_stage(self, trials: Trials, moves: list[Move], left: float) -> None:
        """Learn from the last stage, cool, and draw the next one's moves."""
        task, genes = trials.task, trials.genome.size
        task.show(trials.genome.unpack(self.at.row))
        if self.draws and self.outcomes:
            self._learn(self.draws, moves)
        if left < _QUENCH and not self.quenching:
            self.at, self.quenching = trials.best, True
        hottest = _HOTTEST * min(1, (1 + task.evaluations) / genes / _SWEEPS_TO_AFFORD_IT)
        coldest = min(hottest, _COLDEST / max(genes, 10))
        if all(move.continuous for move in moves):
            hottest, coldest = _HOTTEST_OF_REALS, _COLDEST_OF_REALS
        acceptance = coldest * (hottest / coldest) ** (task.heat * left**_BEND)
        self.thermostat.aim_at(acceptance, acceptance / hottest)
        count = self.stage if self.draws else _SHORTEST_STAGE
        self.draws = self.proposals.draw(count, task.rng)
        self.queue = list(zip(range(count), *(each.tolist() for each in self.draws[:3]), strict=True))
        if len(self.seen) * (self.at.row.nbytes + 100) > _MEMORY_BYTES:
            self.seen = {}

    def _learn(self, draws: Draws, moves: list[Move]) -> None:
        places, costs, violations = np.array(self.outcomes).T
        tried = Draws(*(each[places.astype(np.intp)] for each in draws))
        thermostat, sound = self.thermostat, violations < math.inf
        # Small steps of reals are always accepted, and would hide that all else is frozen.
        telling = np.array([not move.continuous for move in moves] + [False])
        weights = tried.weights * (telling[tried.kinds] | ~telling.any())
        thermostat.observe(costs[sound], violations[sound], weights[sound])
        uphill = costs[sound] + thermostat.penalty * violations[sound]
        sizes = uphill / (thermostat.temperature or abs(uphill).mean() or 1.0)
        rewards = np.zeros(len(places))
        worth = np.minimum(np.where(sizes < 0, _DOWN, 1), abs(sizes) / _SIZE) * np.exp(-np.maximum(sizes, 0) / _LENIENCE)
        rewards[sound] = np.where(sizes == 0, _LEVEL_REWARD, worth)
        self.proposals.learn(tried, rewards)
        self.outcomes = []

    def propose(self, trials: Trials, moves: list[Move]) -> None:
        """Make the next batch of plans."""
        stance, queue, wanted = Stance(self.at.row, self.random), self.queue, round(self.batch)
        while queue and len(self.candidates) < wanted:
            place, kind, first, second = queue.pop()
            row = moves[kind].make(stance, first, second) if kind < len(moves) else self._two(moves)
            if row is not None:
                self.candidates.append((place, row))
        if trials.task.ceilings and self.candidates:  # The problem's own search may rely on its repair.
            places, rows = zip(*self.candidates, strict=True)
            genes = trials.evaluator.problem.repair(trials.genome.unpack(np.array(rows)), trials.task.rng)
            self.candidates = list(zip(places, trials.genome.pack(genes), strict=True))

    def _two(self, moves: list[Move]) -> Row | None:
        """The plan after two of the stage's moves, one upon the other."""
        assert self.draws
        row, made, (kinds, firsts, seconds, _) = self.at.row, 0, self.draws
        for _try in range(6):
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
        new = {key: row for key, (_, row) in zip(keys, self.candidates, strict=True) if key not in seen}
        granted = trials.claim(max(1, len(new), len(keys) // _FREE_LOOKS))
        if new:
            seen.update(zip(new, self._figures(trials, list(new.values())[:granted]), strict=False))
        if trials.task.ceilings and trials.best is not before:
            self.at, self.seen = trials.best, {}
        elif has_failed(self.at) and keys:  # With no figures to compare, any other plan will do.
            self.at = trials.best if trials.best is not before else self.at._replace(row=self.candidates[0][1])
        else:
            self._choose([seen.get(key, (0.0, FAILED)) for key in keys])
        self.candidates = []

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
        least, taken = 0.0, 0
        for (place, row), (cost, violation) in zip(self.candidates, figures, strict=True):
            if violation >= FAILED:
                self.outcomes.append((place, 0.0, math.inf))
                continue
            change = cost - at.cost if abs(cost - at.cost) > tie else 0.0
            excess = violation - at.violation if abs(violation - at.violation) > TIE * violation else 0.0
            self.outcomes.append((place, change, excess))
            uphill = excess * FAILED if strict and excess else change + penalty * excess
            # The Metropolis rule: a margin is at most 0 with the chance exp(-uphill / temperature).
            if (margin := uphill + temperature * math.log(1 - random())) <= 0:
                taken += 1 if uphill else 0.25
                if margin <= least:
                    least, self.at = margin, Point(row, cost, violation)
        thermostat.adapt_penalty(bool(self.at.violation), len(figures))
        self.batch *= math.exp(0.2 * max(-3, _TAKEN_A_BATCH - taken))
        self.batch = min(max(self.batch, _SMALLEST_BATCH), self.largest)
