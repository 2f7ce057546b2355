"""Short searches for any feasible plan, with some limits loosened."""

import sys
from collections.abc import Callable
from contextlib import suppress
from itertools import chain
from threading import Event
from time import perf_counter
from typing import Any, NamedTuple

from experiments.relaxing.inputs import Changes, Parameterised
from experiments.relaxing.probing import Prober
from experiments.relaxing.slots import Slots
from genetic import Floats, InputError, Problem, Result, Solver, solve
from genetic.contract.problem import offers
from genetic.results.plan_report import report_on, row_of

_LEAST_EVALUATIONS = 2000
"""In a trial. Otherwise it has as many as one thorough local search."""
_LONGEST_TRIAL = 1 / 6
"""As a share of the time for all."""
_SHARE_OF_THE_SEARCH, _ENOUGH_SECONDS = 1 / 3, 2.0
"""At first a trial lasts at most this share of the run, or so long. More time then gives more trials."""
_MODEST = 0.1, 1.0
"""Excesses under which a plan is scored, before it is left with limits that are wide open."""
_ANY_VALUE = sys.float_info.max / 2
"""A target that the first feasible plan meets."""


class Witness(NamedTuple):
    """A plan that is feasible once the inputs are changed."""

    changes: Changes
    excess: Floats
    """What those changes allow."""
    result: Result


class OutOfTime(Exception):
    """The time for trials is over, or the user has asked to stop."""


class Trials:
    """`nearest` is the result of the search that found nothing feasible."""

    def __init__(
        self,
        problem: Problem[Any],
        solver: Solver,
        nearest: Result,
        seconds: float,
        cancel: Event,
        report: Callable[[float], None],
    ) -> None:
        self.inputs, self.slots = (
            Parameterised(problem),
            Slots(problem.constraints, nearest.metrics),
        )
        self._seed, self._seconds, self._cancel, self._report = solver.seed, seconds, cancel, report
        self._operators = {"crossover": solver.crossover, "mutation": solver.mutation}
        self._began = perf_counter()
        keys = problem if offers(problem, "relaxed_keys") else Prober(self.inputs, self._is_over)
        self._relaxed_keys = keys.relaxed_keys
        enumerated = (nearest.evaluations or 0) * (nearest.algorithm == "exhaustive")
        thorough = problem.search_sweeps * problem.genome.size
        self._evaluations = max(_LEAST_EVALUATIONS, thorough, enumerated)
        self._longest = max(_ENOUGH_SECONDS, _SHARE_OF_THE_SEARCH * (nearest.seconds or 0))
        self._known: dict[str, Witness | None] = {}
        self._unsure: set[str] = set()
        """The changes under which no plan was found, though there may be one."""

    def try_harder(self) -> bool:
        """Double the length of the trials. False if there is nothing that they could still find."""
        self._evaluations, self._longest = 2 * self._evaluations, 2 * self._longest
        self._seed ^= self._evaluations  # Another seed, within the same range.
        for key in (unsure := self._unsure):
            del self._known[key]
        self._unsure = set()
        return bool(unsure)

    def is_possible(self, excess: Floats) -> bool:
        """Whether the inputs can be changed to allow so much."""
        possible = bool(self._loosened(excess))
        if self._is_over():  # Probing may have been cut short.
            raise OutOfTime
        return possible

    def search(self, excess: Floats, start: Result) -> Witness | None:
        """A plan that passes no limit by more than this, if one is found."""
        if self._is_over():
            raise OutOfTime
        self._report(self._elapsed / self._seconds)
        if not (loosened := self._loosened(excess)):
            return None
        changes, problem = loosened
        if (key := repr(changes)) not in self._known:
            result = None if problem.obstacles() else self._solved(problem, start)
            if result and result.feasible:
                self._known[key] = self._narrowed(result, excess) or Witness(
                    changes, excess, result
                )
            else:
                self._known[key] = None
                if result and result.stopped_by != "proof":
                    self._unsure.add(key)
        return self._known[key]

    def witness(self, plan: Result, excess: Floats | None = None) -> Witness | None:
        """The plan, if it is feasible when so much is allowed: by default, just what it needs."""
        excess = self.slots.excess(plan.metrics) if excess is None else excess
        if not (loosened := self._loosened(excess)):
            return None
        changes, problem = loosened
        result = report_on(problem, row_of(problem, plan), self._seed, views=False, forgiving=True)
        return Witness(changes, excess, result) if result.feasible else None

    def _narrowed(self, plan: Result, allowed: Floats) -> Witness | None:
        """A plan may need more than its figures show, as when it must keep a limit with a confidence."""
        less = (allowed.clip(max=level) for level in _MODEST if level < allowed.max())
        found = (self.witness(plan, excess) for excess in chain([None], less))
        return next(filter(None, found), None)

    def _loosened(self, excess: Floats) -> tuple[Changes, Problem[Any]] | None:
        """Rounded values may be refused, as when instalments must add up to their total."""
        if not excess.any():
            return {}, self.inputs.with_changes({})
        exact: Changes = {}
        for constraint, values in self.slots.values(excess):
            exact |= self._relaxed_keys(constraint, values)
        exact = {key: new for key, new in exact.items() if new != self.inputs.value_at(key)}
        for changes in (self.inputs.rounded(exact), exact) if exact else ():
            with suppress(InputError):
                return changes, self.inputs.with_changes(changes)
        return None

    def _solved(self, problem: Problem[Any], start: Result) -> Result:
        seconds = min(self._longest, _LONGEST_TRIAL * self._seconds, self._seconds - self._elapsed)
        if seconds <= 0:
            raise OutOfTime
        limits = {"max_evaluations": self._evaluations, "time_limit": seconds, "prove": 0}
        aim = {"target": problem.chosen_objectives[0].sign * _ANY_VALUE, "start": [start.solution]}
        settings = limits | aim | self._operators | {"seed": self._seed}
        return solve(problem, settings, cancel=self._cancel, views=False)

    @property
    def _elapsed(self) -> float:
        return perf_counter() - self._began

    def _is_over(self) -> bool:
        return self._cancel.is_set() or self._elapsed >= self._seconds
