"""Drawing moves, more often those that have lately been worth their evaluation."""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np
from numpy.random import Generator

from operators.core.arrays import Floats, Ints
from operators.moves.base import Move

_MOST_CELLS = 20_000
"""A kind with more moves is learnt only by its first number. Each would seldom be tried twice."""
_PRIOR_TRIES = 2.0
"""A move's own record weighs as much as its row's and column's once it has had so many tries."""
_LINE_TRIES = 8.0
"""The same for a row, a column or a kind, against the mean of all."""
_BLIND = 0.1
"""The share of draws that ignores the record, since what is useless now may be needed later."""
_KIND_MEMORY = 2000
"""Tries after which a kind's record has faded. Kinds are few, so they can be judged afresh often."""
_MOVE_MEMORY = 0.4
"""The same for single moves, as a share of the search."""
_SHARPNESS = 1.4
"""A kind is drawn in proportion to this power of its mean reward, and a move within it to that mean."""
_FOR_DOUBLES = 0.5
"""The favour of two moves made together. They are often accepted for one of the two alone."""
_FULL_SIZE, _MOST_REWARD = 0.7, 10.0
"""A move's reward grows with its size in temperatures, since small ones only go back and forth. It is
1 from this size on if the move is uphill. Downhill it goes on growing, up to the second figure."""
_LENIENCE = 2.5
"""An uphill move's reward is cut to its chance of acceptance at so many times the temperature, since
near misses say what may work later."""
_LEVEL_REWARD = 0.02
"""For a move that changes no figure. It gains nothing itself, but may cross a plateau."""
_LEAST_REWARD = 1e-6
"""Added to every mean, so that with no reward at all the draws are even."""


class Draws(NamedTuple):
    """Some moves, in random order. A kind past the last stands for two moves made together."""

    kinds: Ints
    firsts: Ints
    seconds: Ints
    weights: Floats
    """How much likelier each would have been in a blind draw."""


class _Record:
    """Tries and rewards, by a move's two numbers."""

    def __init__(self, choices: tuple[int, int]) -> None:
        self.choices = choices
        shape = choices if choices[0] * choices[1] <= _MOST_CELLS else (choices[0], 1)
        self.tries, self.rewards = np.zeros(shape), np.zeros(shape)

    def learn(self, firsts: Ints, seconds: Ints, rewards: Floats, fading: float) -> None:
        cells = firsts, seconds % self.tries.shape[1]
        self.tries *= fading
        self.rewards *= fading
        np.add.at(self.tries, cells, 1)
        np.add.at(self.rewards, cells, rewards)

    def draw(self, count: int, rng: Generator) -> tuple[Ints, Ints, Floats]:
        chances = self._chances()
        ends = chances.cumsum()
        cells = ends.searchsorted(rng.random(count) * ends[-1])
        firsts, seconds = np.divmod(cells, self.tries.shape[1])
        if self.tries.shape != self.choices:
            seconds = rng.integers(self.choices[1], size=count)
        return firsts, seconds, 1 / (chances[cells] * len(chances))

    def _chances(self) -> Floats:
        """A move that has seldom been tried is judged by those that share one of its numbers."""
        tries, rewards = self.tries, self.rewards
        mean = rewards.sum() / (tries.sum() + 1) + _LEAST_REWARD
        rows, columns = (
            (rewards.sum(axis) + _LINE_TRIES * mean) / (tries.sum(axis) + _LINE_TRIES)
            for axis in (1, 0)
        )
        expected = np.minimum(rows.max(), rows[:, None] * (columns / mean))
        merits = ((rewards + _PRIOR_TRIES * expected) / (tries + _PRIOR_TRIES)).ravel()
        return _mixed(merits)


class Proposals:
    """The record of every kind of move, over one search of so many `evaluations`."""

    def __init__(self, moves: Sequence[Move], evaluations: int) -> None:
        topics = [kind if move.topic is None else move.topic for kind, move in enumerate(moves)]
        firsts = sorted({topics.index(topic) for topic in topics})
        self._records = [_Record(moves[kind].choices) for kind in firsts]
        self._record_of = np.array([firsts.index(topics.index(topic)) for topic in topics] + [-1])
        self._tries, self._rewards = np.zeros((2, len(moves) + 1))
        self._favours = np.array([move.favour for move in moves] + [_FOR_DOUBLES])
        self._memory = max(1.0, _MOVE_MEMORY * evaluations)

    def draw(self, count: int, rng: Generator) -> Draws:
        """The next moves to try."""
        mean = self._rewards.sum() / (self._tries.sum() + 1) + _LEAST_REWARD
        merits = (self._rewards + _LINE_TRIES * mean) / (self._tries + _LINE_TRIES)
        chances = _mixed(merits**_SHARPNESS) * self._favours
        chances /= chances.sum()
        kinds = chances.cumsum()[:-1].searchsorted(rng.random(count))
        firsts, seconds = np.zeros((2, count), np.int64)
        weights, records = np.zeros(count), self._record_of[kinds]
        for number, record in enumerate(self._records):
            if len(own := (records == number).nonzero()[0]):
                firsts[own], seconds[own], weights[own] = record.draw(len(own), rng)
        return Draws(kinds, firsts, seconds, weights / chances[kinds])

    def learn(self, tried: Draws, uphill: Floats) -> None:
        """Take note of how far uphill some moves were, in temperatures."""
        worth = np.minimum(np.where(uphill < 0, _MOST_REWARD, 1), abs(uphill) / _FULL_SIZE)
        rewards = np.where(uphill == 0, _LEVEL_REWARD, worth * np.exp(-uphill.clip(0) / _LENIENCE))
        count, kinds = len(rewards), len(self._tries)
        fading = np.exp(-count / min(_KIND_MEMORY, self._memory))
        self._tries = fading * self._tries + np.bincount(tried.kinds, minlength=kinds)
        self._rewards = fading * self._rewards + np.bincount(tried.kinds, rewards, kinds)
        records, fading = self._record_of[tried.kinds], np.exp(-count / self._memory)
        for number, record in enumerate(self._records):
            own = records == number
            record.learn(tried.firsts[own], tried.seconds[own], rewards[own], fading)


def _mixed(merits: Floats) -> Floats:
    return np.asarray(merits * ((1 - _BLIND) / merits.sum()) + _BLIND / len(merits))
