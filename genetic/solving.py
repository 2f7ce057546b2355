"""`solve`: wire a problem to an engine, and run it until a limit is met."""

from collections.abc import Callable, Mapping
from threading import Event
from typing import Any, NoReturn

from genetic.budget import Budget, Stop, gentle_interrupt
from genetic.conclusion import conclude
from genetic.decision import Decision
from genetic.engines import Engine, make_engine
from genetic.noise import CONTENDERS, RACE_SHARE
from genetic.problem import Problem
from genetic.result import Progress, Result
from genetic.search import Search
from genetic.settings import Solver

Callback = Callable[[Progress], object]
"""Called after each generation. Returning True ends the search."""


def solve(
    problem: Problem[Any],
    solver: Solver | Mapping[str, Any] | None = None,
    *,
    decision: Decision | Mapping[str, Any] | None = None,
    callback: Callback | None = None,
    cancel: Event | None = None,
) -> Result:
    """Search for the best plan or, with several objectives, for the front and a plan to recommend.

    Ctrl-C, or setting `cancel` from another thread, ends the search with the best plan so far.
    With nothing feasible, the result holds the plan that misses its limits by least.
    """
    solver = Solver.parse(solver or {})
    if decision is not None:
        decision = Decision.parse(decision)
        decision.check_against(problem)
    budget = Budget(solver.seconds_for(problem), solver.max_evaluations, cancel)
    search = Search(problem, solver, budget)
    engine = make_engine(search)
    problem.prepare()
    budget.restart_clock()
    with gentle_interrupt(budget.cancel):
        with budget.holding_back(
            RACE_SHARE if problem.replications and not search.archive else 0, 4 * CONTENDERS
        ):
            reason = _run(engine, search, callback)
        return conclude(search, engine.name, reason, decision)


def _run(engine: Engine, search: Search, callback: Callback | None) -> str:
    """Evolve, and say why it ended."""
    try:
        _evolve(engine, search, callback)
    except Stop as stop:
        return str(stop)
    except KeyboardInterrupt:
        if not search.best:
            raise
        search.budget.cancel.set()
        return "interrupt"


def _evolve(engine: Engine, search: Search, callback: Callback | None) -> NoReturn:
    solver, budget = search.solver, search.budget
    patience = engine.patience if solver.open_ended else solver.stagnation
    engine.start()
    while True:
        if callback:
            now = dict(search.milestone())
            if (
                callback(Progress(**now, generations=budget.generations, algorithm=engine.name))
                is True
            ):
                raise Stop("callback")
        if solver.generations is not None and budget.generations >= solver.generations:
            raise Stop("generations")
        if patience and budget.generations - search.improved_in >= patience:
            raise Stop("stagnation")
        budget.check()
        budget.generations += 1
        engine.step()
