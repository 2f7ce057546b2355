"""When a run works on its bound: before the generations, between them, and after."""

import math
from collections.abc import Callable, Iterator
from contextlib import contextmanager, nullcontext, suppress
from time import perf_counter
from typing import TYPE_CHECKING

from genetic.contract.problem import offers
from genetic.engines.base import Engine
from genetic.engines.milp import bound_linearly
from genetic.local_search.ties import search_ties, unproved_tie
from genetic.search.search import Search
from genetic.search.stopping import UNFINISHED, Stop
from operators.core.errors import InputError

if TYPE_CHECKING:
    from genetic.bounds.bounder import Bounder

_OPENING_SHARE = 0.5
"""Of `prove`, or of an `auto` run's own time. The rest follows the search, whose plans help it."""
_FIRST_TREE_SHARE, _RECOMBINING_SHARE = 0.1, 0.4
"""Of what is left of a stage. The tree goes first, since it settles a small problem at once."""
_CHEAP_SHARE, _LEAST_CHEAP_SECONDS, _MOST_CHEAP_SECONDS = 0.1, 0.5, 10.0
"""A bound that nobody asked for may add this share of the time limit, within these seconds."""
_SECONDS_BETWEEN_REPORTS = 0.2
"""Steps can be far shorter than anybody could read."""
_MOST_TIE_SEARCHES = 10
"""Once the gap has closed, the search among ties is repeated while it gains, up to so often."""

Report = Callable[[float | None], None]
"""Called now and then, with the share of `prove` that is used. It may raise `Stop`."""


class Proof:
    """It does nothing for a problem with no cheap bound, unless the user gives it time."""

    def __init__(self, search: Search) -> None:
        self.search, solver = search, search.solver
        self.seconds = 0.0
        """Spent of `prove`."""
        self._asked, self._lack = solver.prove or 0.0, ""
        self._bounder: Bounder | None = None
        self._sign, self._faulty = search.evaluator.objectives[0].sign, False
        timed = solver.by_clock and math.isfinite(search.stopping.time_limit)
        self._helps = solver.algorithm == "auto" and timed
        """Whether a cheap decomposition takes part in the search, in the search's own time."""
        if search.archive or search.problem.replications:
            self._lack = "a front" if search.archive else "simulated figures"
            self._lack = f"there is none for {self._lack}"
        elif self._asked or ((self._helps or solver.prove is None) and self._is_decomposable()):
            self._make_bounder()

    def _is_decomposable(self) -> bool:
        return self.search.problem.cheap_bound and offers(self.search.problem, "decomposition")

    def _make_bounder(self) -> None:
        from genetic.bounds.bounder import Bounder

        with self._guarded():
            try:
                self._bounder = Bounder(self.search)
            except InputError as error:
                self._lack = str(error)
            else:
                self._helps &= self.search.problem.cheap_bound

    def open(self, engine: Engine, report: Report) -> None:
        """Bound the problem once there is a first plan. Raises `Stop` if that settles it."""
        search, before = self.search, self.search.best
        if self._helps:
            left = search.stopping.time_limit - search.stopping.seconds
            self._stage(engine, _OPENING_SHARE * left, report, on_the_clock=True)
        if self._asked:
            self._stage(engine, _OPENING_SHARE * self._asked, report)
        if search.best and search.best is not before and engine.can_adopt():
            engine.adopt(search.best)

    def check(self) -> None:
        """Raise `Stop` if the best plan has met the bound."""
        if self._is_optimal():
            self._settle_ties()
            raise Stop("proof")

    def close(self, engine: Engine, reason: str, report: Report) -> str:
        """Use the rest of the time. Gives the reason for which the run has then ended."""
        search = self.search
        assert search.best
        if reason == "proof" and not search.best.violations[0] and (self._asked or self._bounder):
            search.bound = self._sign * float(search.best.costs[0, 0]) + 0.0
        if reason in (*UNFINISHED, "proof", "failures") or search.best.failed[0]:
            return reason
        try:
            if self._bounder and self._asked:
                self._stage(engine, self._asked - self.seconds, report)
            elif self._bounder and search.solver.prove is None:
                self._stage(engine, self._cheap_seconds(), report, prices_only=True)
            elif self._asked and self._falls_back():
                began, ending = perf_counter(), bound_linearly(search, self._asked)
                self.seconds, self._lack = perf_counter() - began, "HiGHS found none"
                return "proof" if ending == "proof" else reason
            self.check()
        except Stop as stop:
            return str(stop)
        return "proof" if self._bounder and self._bounder.cost == math.inf else reason

    def warnings(self, reason: str) -> list[str]:
        """Why there is no bound, or only a weak one."""
        search = self.search
        if reason == "proof" or not search.best or search.best.violations[0]:
            return []
        if search.bound is not None:
            return list(self._bounder.parts.given.warnings) if self._bounder else []
        if self._asked or self._faulty:
            return [f"no bound was proved: {self._lack or 'it needs more time'}"]
        return []

    def _falls_back(self) -> bool:
        search = self.search
        single = not (search.archive or search.problem.replications)
        return single and not self._faulty and offers(search.problem, "linear_model")

    def _cheap_seconds(self) -> float:
        seconds = _CHEAP_SHARE * self.search.stopping.time_limit
        return min(max(seconds, _LEAST_CHEAP_SECONDS), _MOST_CHEAP_SECONDS)

    def _stage(
        self,
        engine: Engine,
        seconds: float,
        report: Report,
        on_the_clock: bool = False,
        prices_only: bool = False,
    ) -> None:
        """Prices, then a plan from the columns, and then the tree, as far as the time goes."""
        if not (bounder := self._bounder) or bounder.is_over:
            return
        stopping, counted = self.search.stopping, not (on_the_clock or prices_only)
        with stopping.paused(), self._guarded():
            bounder.prepare(listing=not prices_only)
        began = due = perf_counter()

        def left() -> float:
            return seconds - (perf_counter() - began)

        def on_step() -> None:
            nonlocal due
            self._publish()
            if not prices_only and perf_counter() >= due:
                due = perf_counter() + _SECONDS_BETWEEN_REPORTS
                report(min(1, (self.seconds + seconds - left()) / self._asked) if counted else None)

        if not self._bounder:
            return
        bounder.on_step = on_step
        with nullcontext() if on_the_clock else stopping.paused(), self._guarded():
            try:
                bounder.take_apart(engine.members())
                bounder.price(left())
                if not prices_only:
                    later = self._asked - self.seconds - counted * seconds
                    bounder.close_gap(_FIRST_TREE_SHARE * left(), left() / 2 + later)
                    bounder.recombine(_RECOMBINING_SHARE * left())
                    bounder.close_gap(left(), later)
            finally:
                self.seconds += counted * (perf_counter() - began)
                self._publish()

    def _publish(self) -> None:
        search = self.search
        if self._bounder and math.isfinite(cost := self._bounder.cost):
            known = -math.inf if search.bound is None else self._sign * search.bound
            search.bound = self._sign * max(cost, known) + 0.0

    def _is_optimal(self) -> bool:
        search = self.search
        if not (self._bounder and search.best) or search.best.violations[0]:
            return False
        if not self._bounder.is_over:
            return False
        with self._guarded():
            self._bounder.take_apart()
        exact = search.problem.converged(search.genome.unpack(search.best.rows[0]))
        return bool(self._bounder) and exact

    def _settle_ties(self) -> None:
        search = self.search
        assert search.best
        thorough = search.genome.size * search.problem.search_sweeps
        with suppress(Stop):  # The result should say that it is proved, and not why this ended.
            for _ in range(_MOST_TIE_SEARCHES if self._asked or self._helps else 0):
                before = search.best
                search_ties(search, min(thorough, search.stopping.evaluations_left))
                if search.best is before:
                    break
        search.bound = self._sign * float(search.best.costs[0, 0]) + 0.0
        if others := search.evaluator.tie_breakers:
            search.warnings.append(unproved_tie(search, others[0].name))

    @contextmanager
    def _guarded(self) -> Iterator[None]:
        """A decomposition that is found to be wrong loses all that it has proved."""
        from genetic.bounds.parts import Unsound

        try:
            yield
        except Unsound as error:
            self._lack = f"the decomposition of {self.search.problem.kind} is at fault: {error}"
            self._bounder, self.search.bound, self._faulty = None, None, True
