"""`solve`: wire a problem to an engine, and run it until a limit is met."""

from collections.abc import Mapping
from concurrent.futures import Executor
from pathlib import Path
from threading import Event
from typing import Any, Literal

from genetic.checkpoints.checkpoint import Checkpoint
from genetic.contract.problem import Problem
from genetic.engines.base import Engine
from genetic.engines.exhaustive import Exhaustive
from genetic.engines.registry import make_engine
from genetic.fronts.preferences import Decision
from genetic.identity.digests import plugins_of, running
from genetic.proof import Proof
from genetic.results.result import Result
from genetic.run import Callback, Run
from genetic.search.build_result import build_result
from genetic.search.hooks import warm_up
from genetic.search.race import RACE_EVALUATIONS, RACE_SHARE
from genetic.search.search import Search
from genetic.search.second_search import second_search_evaluations
from genetic.search.settings import Solver
from genetic.search.stopping import UNFINISHED, Stop, StoppingRule
from genetic.search.workers import WorkerLost
from genetic.system.signals import gentle_interrupt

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

    `callback` is called after each generation, and often while a bound is proved. It ends the search
    by returning True. So do Ctrl-C and setting `cancel`. So do SIGTERM and SIGHUP, which still end the
    process: after 20 seconds in which to save the result, or at the next search. `workers` is a number
    of cores, or an executor.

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
    run = Run(search, engine, Proof(search), saved, callback)
    with running(plugins_of(problem, solver) if saved else ()), gentle_interrupt(stopping.cancel):
        try:
            with search.spread_over(workers):
                stopping.restart_clock()
                with stopping.holding_back(RACE_SHARE if racing else 0, _kept_back(engine)):
                    reason = run.to_its_end()
                result = build_result(search, run.engine.name, reason, decision, views)
                result = run.proof.completed(result)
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
