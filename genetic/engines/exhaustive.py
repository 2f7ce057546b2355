"""Try every plan."""

import math
from typing import NoReturn

import numpy as np

from genetic.contract.problem import offers
from genetic.engines.base import Engine
from genetic.fronts.archive import MOST_ALTERNATIVES, Archive
from genetic.search.search import Search
from genetic.search.stopping import Stop
from operators.core.errors import InputError

MOST_ENUMERATED = 10**9
"""More plans are refused. Even at a compiled problem's assumed speed, these take nearly an hour."""
_BATCH_GENES = 200_000
"""Genes in all the plans of one step. It bounds the memory used, whatever the size of a plan."""
_COMPILED_SECONDS, _VECTORISED_SECONDS, _ONE_BY_ONE_SECONDS = 3e-6, 3e-5, 3e-4
"""The time assumed for a plan when the problem gives no `plan_seconds`, by how it is evaluated. A run
that goes by the clock assumes the least, since it then measures. Others must repeat on any machine."""
_SIMULATION_SLOWDOWN = 100
"""A noisy problem is assumed to be this many times slower, since a plan takes many histories."""
_TIME_SHARE = 0.5
"""The share of the time that enumeration may be expected to take. The rest allows for a bad guess."""
_GROWTH = 3
"""A timed enumeration goes in pieces, each so many times the last, to learn its speed early."""
_WORTH_TIMING = 0.005
"""A piece that takes less than this share of the time limit is too short to judge by."""
_BEYOND_DOUBT = 0.1
"""One slow piece may be a warm-up, so it takes two, unless it took this share of the time limit."""


class TooSlow(Exception):
    """At the speed measured, the enumeration that `auto` chose would not finish in time."""


def _plans_a_step(search: Search) -> int:
    return max(1, _BATCH_GENES // max(1, search.genome.size))


def quick_to_enumerate(search: Search) -> bool:
    """Whether trying every plan may well fit the limits."""
    problem, solver, seconds = search.problem, search.solver, search.stopping.time_limit
    usual = _VECTORISED_SECONDS if offers(problem, "evaluate") else _ONE_BY_ONE_SECONDS
    measured = solver.by_clock and math.isfinite(seconds)
    if problem.compiled or measured:
        usual = _COMPILED_SECONDS
    if not measured:
        seconds = min(seconds, problem.default_seconds)
    count = problem.enumeration().count + len(search.given)
    each = problem.plan_seconds or usual * (_SIMULATION_SLOWDOWN if problem.replications else 1)
    steps = min(
        limit for limit in (solver.generations, solver.stagnation, count) if limit is not None
    )
    most = min(solver.max_evaluations or MOST_ENUMERATED, (steps + 1) * _plans_a_step(search))
    return count <= most and count * each <= seconds * _TIME_SHARE


class Exhaustive(Engine):
    """Enumerates the genome. Finishing proves the optimum, or that nothing is feasible.

    If it is `on_trial`, it raises `TooSlow` as soon as it can tell that time will run out.
    """

    name = "exhaustive"

    def __init__(self, search: Search, on_trial: bool = False) -> None:
        super().__init__(search)
        self._on_trial = on_trial and math.isfinite(search.stopping.time_limit)
        self._piece, self._was_slow = 1, False
        self.plans = search.problem.enumeration()
        if self.plans.count > MOST_ENUMERATED:
            raise InputError(
                f"a continuous range, or over {MOST_ENUMERATED:,} plans, is too many to try",
                "algorithm",
            )
        self.done = 0
        if search.archive:
            search.archive.most = None

    def start(self) -> None:
        if self.search.given:
            self.search.score(np.array(self.search.given))
        if self.search.archive and self.plans.count <= MOST_ALTERNATIVES:
            self.search.archive.everything = []
        self.step()

    def step(self) -> None:
        end = min(self.plans.count, self.done + _plans_a_step(self.search))
        while self.done < end:
            last = min(end, self.done + self._piece) if self._on_trial else end
            began, count = self.search.stopping.seconds, last - self.done
            self.search.score(self.plans.numbered(np.arange(self.done, last)))
            self.done = last
            if self._on_trial and last < self.plans.count:
                self._judge_speed(count, self.search.stopping.seconds - began)
        if end == self.plans.count:
            raise Stop("proof")

    def _judge_speed(self, count: int, seconds: float) -> None:
        search, limit = self.search, self.search.stopping.time_limit
        whole_piece, self._piece = count == self._piece, min(_BATCH_GENES, _GROWTH * self._piece)
        if seconds < _WORTH_TIMING * limit and whole_piece:
            return
        slow = (self.plans.count - self.done) * seconds / count > limit - search.stopping.seconds
        if slow and (self._was_slow or seconds > _BEYOND_DOUBT * limit):
            self.give_up()
        self._was_slow = slow

    def give_up(self) -> NoReturn:
        """Leave the run as a search expects to find it, and raise `TooSlow`."""
        if archive := self.search.archive:
            archive.most, archive.everything = Archive().most, None
        raise TooSlow

    def state(self) -> int:
        return self.done

    def restore(self, state: int) -> None:
        self.done = state
