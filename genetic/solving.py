"""`solve`: wire a problem to an engine, and run it until a limit is met."""

from collections.abc import Callable, Mapping
from threading import Event
from typing import Any

from genetic.assess import describe
from genetic.budget import Budget, Stop, gentle_interrupt
from genetic.engines import Engine, make_engine
from genetic.problem import Problem
from genetic.result import Progress, Result
from genetic.search import Search
from genetic.settings import Solver

Callback = Callable[[Progress], object]
"""Called after each generation. Returning True ends the search."""

_HOPELESS_SECONDS = 2.0


def solve(
    problem: Problem[Any],
    solver: Solver | Mapping[str, Any] | None = None,
    *,
    callback: Callback | None = None,
    cancel: Event | None = None,
) -> Result:
    """Search for the best plan.

    Ctrl-C, or setting `cancel` from another thread, ends the search with the best plan so far.
    With nothing feasible, the result holds the plan that misses its limits by least.
    """
    solver = Solver.parse(solver or {})
    budget = Budget(solver, cancel)
    if solver.open_ended and problem.obstacles():
        budget.time_limit = _HOPELESS_SECONDS
    search = Search(problem, solver, budget)
    engine = make_engine(search)
    problem.prepare()
    budget.restart_clock()
    try:
        with gentle_interrupt(budget.cancel):
            _evolve(engine, search, callback)
    except Stop as stop:
        reason = str(stop)
    except KeyboardInterrupt:
        if not search.best:
            raise
        reason = "interrupt"
    return _conclude(search, engine.name, reason)


def _evolve(engine: Engine, search: Search, callback: Callback | None) -> None:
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


def _conclude(search: Search, algorithm: str, reason: str) -> Result:
    assert search.best
    last = search.milestone()
    result = describe(search.problem, search.best.rows[0])
    return result.model_copy(
        update={
            "algorithm": algorithm,
            "seed": search.solver.seed,
            "evaluations": last.evaluations,
            "generations": search.budget.generations,
            "seconds": last.seconds,
            "optimal": reason == "proof" and result.feasible,
            "stopped_by": reason,
            "history": [*search.history, last],
        }
    )
