"""`solve`: wire a problem to an engine, and run it until a limit is met."""

from collections.abc import Callable, Mapping
from concurrent.futures import Executor
from pathlib import Path
from threading import Event
from typing import Any, Literal, NoReturn

from genetic.checkpoints.checkpoint import Checkpoint
from genetic.contract.problem import Problem
from genetic.engines.base import Engine
from genetic.engines.exhaustive import Exhaustive, TooSlow
from genetic.engines.registry import make_engine
from genetic.fronts.preferences import Decision
from genetic.identity.digests import plugins_of, running
from genetic.results.result import Progress, Result
from genetic.search.build_result import build_result
from genetic.search.hooks import warm_up
from genetic.search.race import RACE_EVALUATIONS, RACE_SHARE
from genetic.search.search import Search
from genetic.search.second_search import second_search_evaluations
from genetic.search.settings import Solver
from genetic.search.stopping import UNFINISHED, Stop, StoppingRule
from genetic.search.workers import WorkerLost
from genetic.system.signals import gentle_interrupt

Callback = Callable[[Progress], object]

_FROM_OUTSIDE = (KeyboardInterrupt, SystemExit, OSError, MemoryError)
"""Errors that the inputs are not to blame for, after which a search is worth resuming."""


def solve(
    problem: Problem[Any],
    solver: Solver | Mapping[str, Any] | None = None,
    *,
    decision: Decision | Mapping[str, Any] | None = None,
    callback: Callback | None = None,
    cancel: Event | None = None,
    workers: int | Executor = 1,
    checkpoint: str | Path | None = None,
    keep_checkpoint: bool | Literal["if-written"] = False,
    views: bool = True,
) -> Result:
    """Search for the best plan or, with several objectives, for the front and a plan to recommend.

    With nothing feasible, the result holds the plan that misses its limits by least.

    `callback` is called after each generation, and ends the search by returning True. So do Ctrl-C
    and setting `cancel`. So do SIGTERM and SIGHUP, which still end the process: after 20 seconds in
    which to save the result, or at the next search. `workers` is a number of cores, or an executor.

    `checkpoint` is a file to resume from, under the same limits or larger ones, and to save to. It is
    removed once the search is finished, unless `keep_checkpoint` asks to keep it for a later call.
    With "if-written", a search too short to have saved itself leaves no file. Without `views`,
    the result has no tables or charts.
    """
    solver = Solver.parse(solver or {})
    if decision is not None:
        decision = Decision.parse(decision)
        decision.check_against(problem)
    stopping = StoppingRule(solver.seconds_for(problem), solver.max_evaluations, cancel)
    search = Search(problem, solver, stopping)
    engine = make_engine(search)
    saved = Checkpoint(Path(checkpoint), search, engine) if checkpoint else None
    racing = problem.replications and not search.archive
    warm_up(problem)
    with running(plugins_of(problem, solver) if saved else ()), gentle_interrupt(stopping.cancel):
        try:
            with search.spread_over(workers):
                stopping.restart_clock()
                with stopping.holding_back(RACE_SHARE if racing else 0, _kept_back(engine)):
                    try:
                        reason = _run(engine, search, callback, saved)
                    except TooSlow:
                        engine = _instead_of_enumerating(search, saved)
                        reason = _run(engine, search, callback, saved)
                result = build_result(search, engine.name, reason, decision, views)
        except Stop as stop:  # There is no plan yet.
            raise KeyboardInterrupt if str(stop) == "interrupt" else WorkerLost() from None
        except _FROM_OUTSIDE:
            if saved:
                saved.write()
            raise
        if saved:
            result = saved.settle(result, views)
            keep = saved.path.exists() if keep_checkpoint == "if-written" else keep_checkpoint
            saved.close(keep=keep or result.stopped_by in UNFINISHED)
            result.warnings.extend(saved.warnings)
    return result


def _kept_back(engine: Engine) -> int:
    """Evaluations for a noisy problem's last stages. An enumeration may need all the rest to finish."""
    second = second_search_evaluations(engine.search.stopping.max_evaluations)
    return RACE_EVALUATIONS + (0 if isinstance(engine, Exhaustive) else second)


def _instead_of_enumerating(search: Search, saved: Checkpoint | None) -> Engine:
    """A search, which goes on from the best plan so far."""
    search.given.extend(search.best.rows if search.best else ())
    engine = make_engine(search, may_enumerate=False)
    if saved:
        saved.hand_over_to(engine)
    return engine


def _run(
    engine: Engine, search: Search, callback: Callback | None, saved: Checkpoint | None
) -> str:
    """Evolve, and say why it ended."""
    try:
        _evolve(engine, search, callback, saved)
    except Stop as stop:
        reason = str(stop)
    except KeyboardInterrupt:
        search.stopping.cancel.set()
        reason = "interrupt"
    except Exception:
        # The signal may have ended a model's own subprocess, or the terminal that it prints to.
        if not search.stopping.cancel.is_set():
            raise
        reason = "interrupt"
    if not search.best:
        raise Stop(reason)
    if saved:
        saved.note_end(reason)
    return reason


def _evolve(
    engine: Engine, search: Search, callback: Callback | None, saved: Checkpoint | None
) -> NoReturn:
    solver, stopping = search.solver, search.stopping
    patience = engine.patience if solver.open_ended else solver.stagnation
    if not (saved and saved.resume()):
        if saved:
            saved.note(started=False)
        engine.start()
    while True:
        if saved and not stopping.cancel.is_set():  # A cancelled generation was cut short.
            saved.note()
        if callback:
            now = dict(search.milestone(), generations=stopping.generations, algorithm=engine.name)
            if callback(Progress(**now)) is True:
                raise Stop("callback")
        if solver.generations is not None and stopping.generations >= solver.generations:
            raise Stop("generations")
        if patience and stopping.generations - search.improved_in >= patience:
            raise Stop("stagnation")
        stopping.check()
        stopping.generations += 1
        engine.step()
