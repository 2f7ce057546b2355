"""The further searches that follow a result: for its baselines, and for what to relax."""

from collections.abc import Callable, Iterator
from contextlib import contextmanager
from threading import Event
from typing import Any

from experiments.faults import explain
from experiments.relaxing.finding import Finder
from experiments.relaxing.trials import Trials
from genetic import InputError, Problem, Progress, Result, Solver
from genetic.contract.problem import offers
from genetic.results.baselines import with_baselines
from genetic.results.findings import Relaxation
from genetic.system.signals import gentle_interrupt
from genetic.system.tracebacks import is_own, traces, whole_trace

_TIMES_THE_SEARCH, _LEAST_SECONDS, _MOST_SECONDS = 2, 10.0, 60.0
"""The default time for relaxations. They take dozens of short searches, and somebody is waiting."""


def with_alternatives(
    problem: Problem[Any],
    solver: Solver,
    result: Result,
    relax: float | None,
    cancel: Event | None = None,
    callback: Callable[[Progress], object] | None = None,
) -> Result:
    """Neither a signal nor a fault in a plug-in's code costs the result itself."""
    with gentle_interrupt(cancel := cancel or Event()):
        if offers(problem, "baseline_plans"):
            with _or_a_warning(problem, result, "the baselines"):
                result = with_baselines(problem, result, solver.seed)
        if result.infeasibility and relax != 0:
            with _or_a_warning(problem, result, "what to relax"):
                result = _with_relaxations(problem, solver, result, relax, cancel, callback)
        if cancel.is_set():
            result.warnings.append("the search for baselines and for what to relax was cut short")
    return result


@contextmanager
def _or_a_warning(problem: Problem[Any], result: Result, what: str) -> Iterator[None]:
    try:
        yield
    except KeyboardInterrupt:
        result.warnings.append(f"{what} could not be worked out: it was interrupted")
    except Exception as error:
        if is_own(type(problem)) and not isinstance(error, InputError):
            raise
        traces.debug(whole_trace(error))
        result.warnings.append(f"{what} could not be worked out: {explain(error)}")


def _with_relaxations(
    problem: Problem[Any],
    solver: Solver,
    result: Result,
    seconds: float | None,
    cancel: Event,
    callback: Callable[[Progress], object] | None,
) -> Result:
    """The result with its `relaxations`. A callback that returns True ends the search for them."""

    def report(share: float) -> None:
        if callback and result.history and result.algorithm:
            run = {"generations": result.generations or 0, "algorithm": result.algorithm}
            if callback(Progress(**dict(result.history[-1]), **run, relaxing=share)) is True:
                cancel.set()

    if seconds is None:
        seconds = min(max(_TIMES_THE_SEARCH * (result.seconds or 0), _LEAST_SECONDS), _MOST_SECONDS)
    warnings, found = list(result.warnings), _feasible_baselines(result)[:1]
    if not found:
        finder = Finder(Trials(problem, solver, result, seconds, cancel, report), result)
        found = finder.relaxations()
        if not (finder.thorough or cancel.is_set()):
            warnings.append(
                f"{seconds:.3g} seconds were too few to settle what to relax, so there may be other "
                "options, and much smaller ones; --relax sets that time"
            )
    news: dict[str, Any] = {"relaxations": found, "warnings": warnings}
    if found and not found[0].changes:
        news |= {"infeasibility": "disproved", "warnings": result.warnings}
    return result.model_copy(update=news)


def _feasible_baselines(result: Result) -> list[Relaxation]:
    return [
        Relaxation(
            changes={}, before={}, violations=[], objectives=own.objectives, solution=own.solution
        )
        for own in result.baselines or ()
        if own.feasible
    ]
