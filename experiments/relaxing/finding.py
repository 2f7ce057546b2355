"""The search for relaxations: which options are tried, in what order, and which are listed."""

from collections import deque
from collections.abc import Iterable, Iterator
from contextlib import suppress
from itertools import islice
from operator import itemgetter

import numpy as np

from experiments.relaxing.options import Option, Steps
from experiments.relaxing.trials import OutOfTime, Trials, Witness
from genetic import Result
from genetic.results.findings import Relaxation
from genetic.results.limits import violations_of

_MAIN_CONSTRAINTS, _MOST_CONSTRAINTS = 3, 16
"""A problem declares its main limits first. They go first, with any that the nearest plan misses. Of
hundreds of rules, only those that leave it least room can be given a trial."""
_MOST_SINGLE_SLOTS = 3
"""Places of one constraint that are tried alone, until one is enough."""
_MOST_ROUNDS = 3
"""Each has trials twice as long as the last."""


class Finder:
    """Each constraint is loosened alone. If none is enough, several are together."""

    def __init__(self, trials: Trials, nearest: Result) -> None:
        self._trials, self._nearest = trials, nearest
        sides = list(trials.slots.sides(nearest.metrics))
        sides = sides[:_MAIN_CONSTRAINTS] + sorted(sides[_MAIN_CONSTRAINTS:], key=itemgetter(1))
        self._alone = [Option(trials, slots, nearest) for slots, _ in sides[:_MOST_CONSTRAINTS]]
        self._likeliest = _MAIN_CONSTRAINTS + sum(room < 0 for _, room in sides[_MAIN_CONSTRAINTS:])
        self._single: dict[Option, Option] = {}
        missed = trials.slots.excess(nearest.metrics) > 0
        self._together = Option(trials, missed, nearest)
        for option in self._alone:
            if not (missed & ~option.slots).any():
                self._together = option
        self._together.best = trials.witness(nearest)
        if not self._together.best:  # No input could let that plan pass, but another plan may.
            everything = np.any([missed, *(slots for slots, _ in sides)], axis=0)
            self._together = Option(trials, everything, nearest)
        self.thorough = False
        """Whether there was time for every option to be narrowed."""
        self._as_it_is: Witness | None = None

    def relaxations(self) -> list[Relaxation]:
        """Those that are found in the time, the fewest keys and the smallest change first."""
        with suppress(OutOfTime):
            for _ in range(_MOST_ROUNDS):
                before = [each.changes for each in self._found()]
                if self._nearest.infeasibility != "proved":
                    nothing = np.zeros(self._trials.slots.size)
                    self._as_it_is = self._trials.search(nothing, self._nearest)
                for options in (self._alone[: self._likeliest], self._alone[self._likeliest :]):
                    self._take_turns(map(self._steps, options))
                if not any(option.best for option in self._alone):
                    self._take_turns([self._steps_together()])
                self.thorough = True
                settled = before and before == [each.changes for each in self._found()]
                if settled or self._needs_nothing() or not self._trials.try_harder():
                    break
        return [self._relaxation(each) for each in self._found()]

    def _take_turns(self, work: Iterable[Steps]) -> None:
        waiting = deque(work)
        while waiting and not self._needs_nothing():
            steps = waiting.popleft()
            with suppress(StopIteration):
                next(steps)
                waiting.append(steps)

    def _steps(self, option: Option) -> Steps:
        yield from option.shrink()
        if not option.best or len(option.best.changes) <= 1:
            return
        earlier = [self._single[option]] if option in self._single else []
        for single in earlier or islice(option.single_slots(), _MOST_SINGLE_SLOTS):
            self._single[option] = single
            yield from single.shrink()
            if single.best:
                break
        else:
            self._single.pop(option, None)
        yield from option.thin_out()

    def _steps_together(self) -> Steps:
        yield from self._together.shrink()
        if self._together.best:
            yield from self._together.thin_out()

    def _needs_nothing(self) -> bool:
        return any(not each.changes for each in self._witnesses())

    def _witnesses(self) -> Iterator[Witness]:
        if self._as_it_is:
            return iter([self._as_it_is])
        options = [*self._alone, *self._single.values()]
        if not any(option.best for option in options):
            options = [self._together]
        return (option.best for option in options if option.best)

    def _found(self) -> list[Witness]:
        """Without any that asks for all that another does."""
        kept: list[Witness] = []
        for each in sorted(self._witnesses(), key=lambda own: (len(own.changes), own.excess.max())):
            if not any(self._covers(each, other) for other in kept):
                kept.append(each)
        return kept

    def _covers(self, one: Witness, other: Witness) -> bool:
        return other.changes.keys() <= one.changes.keys() and one.excess.max() >= other.excess.max()

    def _relaxation(self, witness: Witness) -> Relaxation:
        inputs, result = self._trials.inputs, witness.result
        return Relaxation(
            changes={f"problem.{key}": value for key, value in witness.changes.items()},
            before={f"problem.{key}": inputs.value_at(key) for key in witness.changes},
            violations=violations_of(inputs.problem, result.metrics),
            objectives={
                name: result.metrics[name]
                for name in self._nearest.objectives
                if name in result.metrics
            },
            solution=result.solution,
        )
