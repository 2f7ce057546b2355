"""The search for the best settings: rounds of proposals, each raced by successive halving.

Effort is counted in turns. A turn is one candidate with one seed, which is a run on each problem.
"""

import math
from collections.abc import Iterator, Sequence

import numpy as np

from experiments.studies.tune.candidates import Candidate, Candidates
from experiments.studies.tune.dimensions import Point
from experiments.studies.tune.proposals import Proposer
from experiments.studies.tune.space import Space

_FINAL_SHARE = 0.18
"""Of the turns, for the final. The best of many was partly lucky, and only more seeds can tell."""
_FINALISTS = 6
"""At most. Each should get several seeds that it has not had."""
_MOST_FINAL_SEEDS = 60
"""A difference that so many seeds cannot show is not worth more runs."""
_ROUNDS, _LEAST_NEWCOMERS = 20, 6
"""More rounds let Optuna learn sooner, and larger ones keep more workers busy. The size of a round
never depends on the workers, so that neither does the result."""
_TURNS_A_NEWCOMER = 1.6
"""About what a round costs for each newcomer, in steps: all have one, and fewer go on to more."""
_ELITE = 2
"""The best so far, who enter each round. Their earlier runs count again, so they cost little."""
_SURVIVING_SHARE = 0.4
"""Of a round's entrants, after each step."""
_TURNS_FOR_ONE_SEED = 400
"""A step is one seed for so many turns, and grows with their root: a larger budget should buy surer
results as well as more candidates."""
_PROPOSALS_A_NEWCOMER, _DRAWS_A_NEWCOMER = 3, 50
"""Optuna repeats itself where the choices are few. Random points follow, and if those are all
repeats too, the space is taken to be used up."""


class Race:
    """Finds the best candidate other than the defaults, within a number of turns."""

    def __init__(self, space: Space, candidates: Candidates, turns: int, first_seed: int) -> None:
        self.space, self.candidates, self.turns = space, candidates, turns
        self.seeds = range(first_seed, first_seed + turns)
        """All candidates take these in the same order."""
        self.rng = np.random.default_rng(first_seed)
        self.step = max(1, round(math.sqrt(turns / _TURNS_FOR_ONE_SEED)))
        self.default, *self.waiting = candidates.all

    def run(self) -> Candidate:
        """The winner."""
        self.candidates.run([self.default], self.seeds[:1])
        self.candidates.refuse_proofs()
        exploring = self.turns - int(_FINAL_SHARE * self.turns)
        size = max(_LEAST_NEWCOMERS, int(exploring / (_ROUNDS * _TURNS_A_NEWCOMER * self.step)))
        while newcomers := self._newcomers(min(size, (exploring - self.spent) // self.step)):
            self._round([self.default, *self._leaders(_ELITE), *newcomers], exploring)
            self.candidates.refuse_failure()
        return self._final(self._leaders(_FINALISTS))

    @property
    def spent(self) -> int:
        """Turns so far."""
        return sum(len(each.seeds) for each in self.candidates.all)

    def _round(self, entrants: list[Candidate], most_turns: int) -> None:
        seeds = self.step
        while len(entrants) > 1 and (
            seeds == self.step or self.spent + self._cost(entrants, seeds) <= most_turns
        ):
            entrants = self._ranked(entrants, seeds)[: math.ceil(_SURVIVING_SHARE * len(entrants))]
            seeds += self.step

    def _final(self, entrants: list[Candidate]) -> Candidate:
        """Each halving gets an equal share of the turns that are left."""
        while len(entrants) > 1:
            share = (self.turns - self.spent) / math.ceil(math.log2(len(entrants)))
            seeds = self.step
            while (
                seeds < _MOST_FINAL_SEEDS * self.step and self._cost(entrants, seeds + 1) <= share
            ):
                seeds += 1
            entrants = self._ranked(entrants, seeds)[: math.ceil(len(entrants) / 2)]
        return entrants[0]

    def _cost(self, entrants: Sequence[Candidate], seeds: int) -> int:
        return sum(max(0, seeds - len(each.seeds)) for each in entrants)

    def _ranked(self, entrants: Sequence[Candidate], seeds: int) -> list[Candidate]:
        """By their results with the first so many seeds. A tie keeps their order."""
        self.candidates.run(entrants, self.seeds[:seeds])
        scores = self.candidates.scores(entrants, self.seeds[:seeds])
        return [entrants[index] for index in np.argsort(scores, kind="stable")]

    def _scored(self) -> list[tuple[Candidate, float]]:
        tried = [each for each in self.candidates.all if each.seeds]
        return list(zip(tried, self.candidates.scores(tried, self.seeds), strict=True))

    def _leaders(self, count: int) -> list[Candidate]:
        """The best so far, but for the defaults. Of two that tie, the one that changes less is first."""
        ranked = sorted(self._scored(), key=lambda pair: (pair[1], len(pair[0].changes)))
        return [each for each, _ in ranked if each is not self.default][:count]

    def _newcomers(self, count: int) -> list[Candidate]:
        """Up to so many settings that have not been tried."""
        if count < 1:
            return []
        newcomers, self.waiting = self.waiting, []
        points = self._points(count)
        while len(newcomers) < count and (point := next(points, None)) is not None:
            if candidate := self.candidates.add(self.space.read(point).changes, point):
                newcomers.append(candidate)
        return newcomers

    def _points(self, count: int) -> Iterator[Point]:
        scored = [(each.point, score) for each, score in self._scored() if each.point is not None]
        proposer = Proposer(self.space.dimensions, scored, int(self.rng.integers(2**31)))
        for _ in range(_PROPOSALS_A_NEWCOMER * count):
            yield proposer.propose()
        for _ in range(_DRAWS_A_NEWCOMER * count):
            yield self.space.draw(self.rng)
