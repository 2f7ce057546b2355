"""One search's evaluations and local searches, spread over threads, processes or a cluster."""

import os
import pickle
import uuid
from collections.abc import Callable, Iterator, Sequence
from concurrent.futures import (
    BrokenExecutor,
    CancelledError,
    Executor,
    Future,
    ThreadPoolExecutor,
    wait,
)
from contextlib import contextmanager
from threading import Event
from time import perf_counter
from typing import Any, TypeVar

import numpy as np

from genetic.contract.problem import Problem
from genetic.evaluation.evaluator import Evaluator
from genetic.evaluation.failures import Failure
from genetic.search.hooks import warm_up
from genetic.search.stopping import Stop
from genetic.system.parcels import pack, unpack
from genetic.system.processes import MOST_WORKERS, start_processes
from genetic.system.tracebacks import frames_of
from operators.core.arrays import Floats, Rows
from operators.core.errors import InputError

T = TypeVar("T")

_WORTH_SENDING = 0.004
"""Seconds of work below which the round trip costs more than it saves."""
_SECONDS_BETWEEN_LOOKS = 0.2
"""Waits are cut into pieces this long, because on Windows Ctrl-C cannot end an untimed wait."""
_OTHER_EVALUATORS_KEPT = 3
"""A cluster's worker may serve several searches at once, but must not keep every problem it meets."""
_evaluators: dict[str, Evaluator] = {}
"""In a worker, the evaluators of the latest searches."""


class WorkerLost(InputError):
    """A worker died before there was a plan to hand in."""

    def __init__(self, cause: str = "a worker process died before any plan was found") -> None:
        super().__init__(cause)


class Workers:
    """Calls ``function(evaluator, *arguments)`` elsewhere. Where it ran never changes the answer."""

    def __init__(self, evaluator: Evaluator, workers: int | Executor, cancel: Event) -> None:
        problem = evaluator.problem
        self.evaluator, self.cancel = evaluator, cancel
        self._owned = isinstance(workers, int)
        self.threaded = self._owned and problem.compiled and not problem.replications
        self._key, self._parcel = uuid.uuid4().hex, b""
        self._plan_seconds = np.inf
        self._threads: list[Future[Any]] = []
        if not self.threaded:
            self._parcel = _packed(problem, evaluator.seed)
        if isinstance(workers, int):
            if not 1 <= workers <= MOST_WORKERS:
                raise InputError(f"should be from 1 to {MOST_WORKERS}", "workers")
            workers = ThreadPoolExecutor(workers) if self.threaded else start_processes(workers)
        self.executor: Any = workers

    @property
    def count(self) -> int:
        """How many workers there are now. A cluster's come and go."""
        count = getattr(self.executor, "_max_workers", None)
        return max(1, (os.cpu_count() or 1) if count is None else count)

    def prepare(self) -> None:
        """Start the workers and hand them the problem, before the clock runs."""
        list(self.map(_ready, [()] * self.count))

    def close(self) -> None:
        """Stop the workers, unless they are the caller's."""
        if self.threaded:
            self.executor.shutdown(wait=False, cancel_futures=True)
            for thread in self._threads:
                _wait_for(thread)
        elif self._owned:
            self.executor.shutdown(kill_workers=True)

    def map(self, function: Callable[..., T], calls: Sequence[tuple[Any, ...]]) -> Iterator[T]:
        """The answers, in order."""
        if self.threaded:
            self._threads = [
                self.executor.submit(function, self.evaluator, *call) for call in calls
            ]
            # Threads see `cancel` themselves, and hand in what they have.
            yield from (_wait_for(thread).result() for thread in self._threads)
            return
        first = self._parcel if function is _ready else b""
        futures = [self._submit(first, function, call) for call in calls]
        for future, call in zip(futures, calls, strict=True):
            if (answer := self._await(future)) is None:
                answer = self._await(self._submit(self._parcel, function, call))
            yield answer

    def figures(self, rows: Rows) -> Floats:
        """`Evaluator.figures`, shared out if it takes long enough."""
        began, count = perf_counter(), self.count
        self.evaluator.least_chunk = count
        if len(rows) < 2 or len(rows) * self._plan_seconds < _WORTH_SENDING * count:
            figures = self.evaluator.figures(rows)
            self._plan_seconds = (perf_counter() - began) / len(rows)
            return figures
        shares = [(share,) for share in np.array_split(rows, min(count, len(rows)))]
        parts, seconds, failures = zip(*self.map(_timed_figures, shares), strict=True)
        self.evaluator.note_failures(failures)
        self._plan_seconds = sum(seconds) / len(rows)
        return np.vstack(parts)

    def _submit(self, parcel: bytes, function: Callable[..., Any], call: Any) -> Any:
        with _noticing_loss():
            return self.executor.submit(_call, self._key, parcel, function, call)

    def _await(self, future: Future[Any]) -> Any:
        with _noticing_loss():
            return _wait_for(future, self.cancel).result()


def _wait_for(future: Future[T], cancel: Event | None = None) -> Future[T]:
    while not future.done():  # `wait` alone overlooks one that was cancelled from outside.
        if wait([future], _SECONDS_BETWEEN_LOOKS).not_done and cancel and cancel.is_set():
            raise Stop("interrupt")
    return future


@contextmanager
def _noticing_loss() -> Iterator[None]:
    try:
        yield
    except (BrokenExecutor, CancelledError):
        raise Stop("worker_lost") from None


def _packed(problem: Problem[Any], seed: int) -> bytes:
    try:
        return pack((problem, seed))
    except (TypeError, ValueError, pickle.PicklingError) as error:
        raise InputError(f"{problem.kind} cannot be sent to workers: {error}") from None


def _call(
    key: str, parcel: bytes, function: Callable[..., T], arguments: tuple[Any, ...]
) -> T | None:
    """In a worker, call `function` with the evaluator of the search that `key` names.

    The `parcel` is the pickled problem, which is too large to send with every call. A worker that
    lacks it answers None, and is then called again with it.
    """
    if (evaluator := _evaluators.get(key)) is None:
        if not parcel:
            return None
        for old in list(_evaluators)[:-_OTHER_EVALUATORS_KEPT]:
            _evaluators.pop(old, None)
        evaluator = Evaluator(*unpack(parcel))
        warm_up(evaluator.problem)
        _evaluators[key] = evaluator
    try:
        return function(evaluator, *arguments)
    except Exception as error:
        vars(error)["worker_frames"] = frames_of(error)  # A traceback does not survive the trip.
        raise


def _ready(_: Evaluator) -> bool:
    return True


def _timed_figures(evaluator: Evaluator, rows: Rows) -> tuple[Floats, float, Failure | None]:
    began = perf_counter()
    return evaluator.figures(rows), perf_counter() - began, evaluator.first_failure
