"""When a run works on its bound: before the generations, between them, and after."""

import math
from collections.abc import Callable, Iterator
from contextlib import contextmanager, suppress
from time import perf_counter
from typing import TYPE_CHECKING

from genetic.contract.problem import offers
from genetic.engines.base import Engine
from genetic.engines.milp import bound_linearly
from genetic.local_search.ties import search_ties_thoroughly, unproved_tie
from genetic.results.result import Result
from genetic.search.search import Search
from genetic.search.stopping import UNFINISHED, Stop
from operators.core.errors import InputError

if TYPE_CHECKING:
    from genetic.bounds.bounder import Bounder

_OPENING_SHARE = 0.5
"""Of `prove`, and no longer than a usual search. The rest follows, helped by the search's plans."""
_OWN_SHARE, _OWN_SHARE_OF_FEW_PARTS = 0.75, 0.15
"""Of an `auto` run's own time. With fewer parts than ties, columns seldom give the better plan."""
_OWN_PRICING_SHARE = 0.25
"""Of that run's time. If the prices take longer, the rest would be too short to use them."""
_CHEAP_SHARE, _LEAST_CHEAP_SECONDS, _MOST_CHEAP_SECONDS = 0.1, 0.5, 10.0
"""A bound that nobody asked for may add this share of the time limit, within these seconds."""
_SECONDS_BETWEEN_REPORTS = 0.2
"""Steps can be far shorter than anybody could read."""
_MOST_TIE_SEARCHES = 10
"""Once the gap has closed, the search among ties is repeated while it gains, up to so often."""

SET_ASIDE = "was set aside"
"""In the warning of a decomposition that failed or was wrong."""

Report = Callable[[float | None], None]
"""Called now and then, with the share of `prove` that is used. It may raise `Stop`."""


class Proof:
    """It does nothing for a problem with no cheap bound, unless the user gives it time."""

    def __init__(self, search: Search) -> None:
        self.search, solver, problem = search, search.solver, search.problem
        self.seconds = 0.0
        """Spent of `prove`."""
        self.faulty = False
        """Whether the decomposition was set aside."""
        self._asked, self._lack = solver.prove or 0.0, ""
        self._bounder: Bounder | None = None
        self._sign = search.evaluator.objectives[0].sign
        timed = solver.by_clock and math.isfinite(search.stopping.time_limit)
        self._helps = problem.cheap_bound and solver.algorithm == "auto" and timed
        """Whether the parts join in the search, in its own time."""
        self._possible = not (search.archive or problem.replications)
        if not self._possible:
            self._lack = f"there is none for {'a front' if search.archive else 'simulated figures'}"
        elif self._asked or self._helps or (problem.cheap_bound and solver.prove is None):
            self._make_bounder()

    def _make_bounder(self) -> None:
        from genetic.bounds.bounder import Bounder

        with self._guarded():
            try:
                bounder = Bounder(self.search)
            except InputError as error:
                self._lack = str(error)
            else:
                bounder.prepare(listing=bool(self._asked or self._helps))
                self._bounder = bounder

    def open(self, engine: Engine, report: Report) -> None:
        """Bound the problem as soon as it has a plan, so that the search knows when to stop."""
        search, stopping, before = self.search, self.search.stopping, self.search.best

        def tell() -> None:
            search.check_target()
            report(None)

        if self._bounder and self._helps:
            left = stopping.time_limit - stopping.seconds
            share = _OWN_SHARE if self._bounder.has_many_parts else _OWN_SHARE_OF_FEW_PARTS
            with self._stage(self._bounder, tell) as bounder:
                bounder.work(engine.members(), share * left, _OWN_PRICING_SHARE * left)
        longest = min(stopping.time_limit, search.problem.default_seconds)
        self._prove(engine, min(_OPENING_SHARE * self._asked, longest), report)
        if search.best and search.best is not before and engine.can_adopt():
            engine.adopt(search.best)
            search.check_target()

    def check(self) -> None:
        """Raise `Stop` if the best plan has met the bound."""
        search = self.search
        if not (self._bounder and search.best) or search.best.violations[0]:
            return
        if self._bounder.is_over:
            with self._stage(self._bounder, lambda: None) as bounder:
                bounder.take_apart()
                if search.problem.converged(search.genome.unpack(search.best.rows[0])):
                    self._settle_ties()
                    raise Stop("proof")

    def close(self, engine: Engine, reason: str, report: Report) -> str:
        """Use the rest of the time. Gives the reason for which the run has then ended."""
        search = self.search
        assert search.best
        if reason in (*UNFINISHED, "proof", "failures") or search.best.failed[0]:
            return reason
        if self._bounder and search.solver.prove is None:
            seconds = _CHEAP_SHARE * search.stopping.time_limit
            with search.stopping.paused(), self._stage(self._bounder, lambda: None) as bounder:
                bounder.take_apart()
                bounder.price(min(max(seconds, _LEAST_CHEAP_SECONDS), _MOST_CHEAP_SECONDS))
        self._prove(engine, self._asked - self.seconds, report)
        self.check()
        if self._bounder:
            return "proof" if self._bounder.cost == math.inf else reason
        if self._asked and self._possible and offers(search.problem, "linear_model"):
            began, ending = perf_counter(), bound_linearly(search, self._asked)
            self.seconds += perf_counter() - began
            self._lack = self._lack if self.faulty else "HiGHS found none in the time"
            return ending if ending == "proof" else reason
        return reason

    def completed(self, result: Result) -> Result:
        """With the time taken. A plan that an engine proved optimal is its own bound."""
        keys = {"proof_seconds": self.seconds} if self._asked else {}
        if result.optimal and self._possible and (self._asked or self._bounder):
            (value,) = result.objectives.values()
            keys |= {"upper_bound" if result.maximised else "lower_bound": value, "gap": 0.0}
        return result.model_copy(update=keys)

    def warnings(self, reason: str) -> list[str]:
        """Why there is no bound, or only a weak one."""
        search = self.search
        if self.faulty:
            return [self._lack]
        if reason == "proof" or not search.best or search.best.violations[0]:
            return []
        if search.bound is not None:
            return list(self._bounder.parts.given.warnings) if self._bounder else []
        return [f"no bound was proved: {self._lack or 'it needs more time'}"] * bool(self._asked)

    def _prove(self, engine: Engine, seconds: float, report: Report) -> None:
        """Spend some of `prove`."""
        if not self._bounder or seconds <= 0:
            return
        began = perf_counter() - self.seconds

        def tell() -> None:
            report(min(1.0, (perf_counter() - began) / self._asked))

        later = self._asked - self.seconds - seconds
        try:
            with self.search.stopping.paused(), self._stage(self._bounder, tell) as bounder:
                bounder.work(engine.members(), seconds, seconds, later)
        finally:
            self.seconds = perf_counter() - began

    @contextmanager
    def _stage(self, bounder: "Bounder", tell: Callable[[], None]) -> Iterator["Bounder"]:
        """Keep the search's bound up to date, however the work ends."""
        search, due = self.search, 0.0

        def on_step() -> None:
            nonlocal due
            if math.isfinite(bounder.cost):
                known = -math.inf if search.bound is None else self._sign * search.bound
                search.bound = self._sign * max(bounder.cost, known) + 0.0
            if perf_counter() >= due:
                tell()
                due = perf_counter() + _SECONDS_BETWEEN_REPORTS

        bounder.on_step = on_step
        with self._guarded():
            yield bounder

    @contextmanager
    def _guarded(self) -> Iterator[None]:
        """A decomposition that is found to be wrong loses all that it has proved."""
        from genetic.bounds.parts import Unsound

        try:
            yield
        except Unsound as error:
            self._lack = f"the decomposition of {self.search.problem.kind} {SET_ASIDE}: {error}"
            self._bounder, self.search.bound, self.faulty = None, None, True

    def _settle_ties(self) -> None:
        search = self.search
        with suppress(Stop):  # The result should say that it is proved, and not why this ended.
            for _ in range(_MOST_TIE_SEARCHES if self._asked or self._helps else 0):
                before = search.best
                search_ties_thoroughly(search)
                if search.best is before:
                    break
        assert search.best
        search.bound = self._sign * float(search.best.costs[0, 0]) + 0.0
        if others := search.evaluator.tie_breakers:
            search.warnings.append(unproved_tie(search, others[0].name))
