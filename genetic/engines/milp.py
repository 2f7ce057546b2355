"""Exact answers from HiGHS, for problems that offer a linear model."""

import math
from contextlib import closing, suppress

from genetic.contract.problem import offers
from genetic.engines.base import Engine
from genetic.engines.memetic import Memetic
from genetic.local_search.tasks import make_feasible
from genetic.local_search.ties import search_ties_thoroughly, unproved_tie
from genetic.search.search import Search
from genetic.search.stopping import Stop, StoppingRule
from operators.core.errors import InputError

_LONGEST_SECONDS = 60.0
"""The time limit when the user set only limits that mean nothing to HiGHS."""
_AUTO_SHARE = 0.7
"""The share of its time in which `auto` tries for a proof. The rest is for `memetic`, if that fails."""
_TIES_SHARE = 0.05
"""The share of the time that is kept for a local search among ties, should HiGHS not settle them."""
_TROUBLES = {
    "model_error": "HiGHS refused the linear model",
    "unbounded": "HiGHS found no bound to the linear model",
    "solver_error": "HiGHS failed",
    "unconfirmed": "HiGHS's answer is no proof",
}


class Milp(Engine):
    """HiGHS alone. It gives a bound even when it proves nothing."""

    name = "milp"

    def __init__(self, search: Search) -> None:
        super().__init__(search)
        if not offers(search.problem, "linear_model"):
            raise InputError(f"{search.problem.kind} has no linear model for milp", "algorithm")

    def start(self) -> None:
        search = self.search
        ending = solve_linear(search, share=1.0)
        if ending == "time_limit" and search.bound is None:
            search.warnings.append("HiGHS had no time to find a bound; raise the time limit")
        if ending not in ("proof", "interrupt"):
            _search_ties(search)
        raise Stop(ending)

    def step(self) -> None:
        self.start()

    def state(self) -> None:
        """There is none: HiGHS cannot be resumed."""

    def restore(self, state: None) -> None:
        self.start()


class MilpThenMemetic(Memetic):
    """For `auto`: try for a proof, and failing that search on from the best plan found."""

    def start(self) -> None:
        search, self.name = self.search, Milp.name
        ending = solve_linear(search, _AUTO_SHARE)
        assert search.best
        if ending == "proof" and not search.best.violations[0]:
            raise Stop(ending)
        search.stopping.check()
        self.name = Memetic.name
        search.given.append(search.best.rows[0])
        super().start()


def solve_linear(search: Search, share: float) -> str:
    """Score HiGHS's plans and note its bound, within a share of the time. Says how it ended."""
    from genetic.milp.highs import Highs
    from genetic.milp.prover import Prover

    stopping, objective = search.stopping, search.evaluator.objectives[0]
    limit = stopping.time_limit if math.isfinite(stopping.time_limit) else _LONGEST_SECONDS
    until = limit * (1 - _TIES_SHARE * bool(search.evaluator.tie_breakers))
    with closing(Highs(stopping.cancel)) as highs:
        # Something to fall back on, in case HiGHS finds no plan in time.
        search.score(search.first_rows(1)[: max(1, stopping.evaluations_left - 1)])
        if search.best and search.best.violations[0] and stopping.evaluations_left > 2:
            make_feasible(search, search.best, stopping.evaluations_left // 2)
        prover = Prover(search, highs)
        ending, bound, cause = prover.optimise(min(until, share * limit))
        if bound is not None:
            search.bound = objective.sign * bound + 0.0  # Adding 0 turns -0.0 into 0.0.
        unsettled = ending == "proof" and bound is not None and prover.break_ties(until)
    if ending in _TROUBLES:
        search.warnings.append(f"{_TROUBLES[ending]}: {cause}")
    if unsettled:
        _search_ties(search)
        search.warnings.append(unproved_tie(search, unsettled))
    return ending


def bound_linearly(search: Search, seconds: float) -> str:
    """`solve_linear` after a search, with time and evaluations of its own."""
    ended, autosave, history = search.stopping, search.autosave, search.history.copy()
    search.stopping, search.autosave = StoppingRule(seconds, None, ended.cancel), None
    try:
        with ended.paused():
            return solve_linear(search, share=1.0)
    finally:
        search.stopping, search.autosave, search.history = ended, autosave, history


def _search_ties(search: Search) -> None:
    with suppress(Stop):  # The result should say why HiGHS stopped, and not why this did.
        search_ties_thoroughly(search)
