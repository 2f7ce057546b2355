"""A Dask cluster as an ordinary executor, which gives work only to workers with this EvoMaint."""

import logging
import threading
import time
import warnings
from collections import deque
from collections.abc import Callable, Iterator
from concurrent.futures import BrokenExecutor, Executor, Future, InvalidStateError
from contextlib import contextmanager, suppress
from dataclasses import dataclass, field
from functools import partial
from importlib.metadata import version
from typing import Any

from genetic import InputError
from genetic.identity.sources import OWN_SOURCE
from genetic.search.workers import WorkerLost

_CONNECT_SECONDS = 15
"""Gives a scheduler time to start, yet reports a wrong address soon."""
_SILENT_SECONDS = 60
"""A scheduler that leaves a question unanswered for so long is taken for dead."""
_POLL_SECONDS = 0.5
"""How often the scheduler is asked which workers it has. Finished calls do not wait for this."""
_FIRST_WORKER_POLL_SECONDS = _POLL_SECONDS / 10
"""Looking for the first worker asks nothing of the scheduler, so it can be done more often."""
_REMINDER_SECONDS = 60
"""Between warnings that there is no worker, so that a long wait does not flood the log."""
_MOST_ATTEMPTS = 3
"""A call that loses so many workers is taken to be what kills them. Dask's own default is the same."""


class WorkerDied(BrokenExecutor):
    """One call lost its worker every time. The cluster goes on."""


class ClusterWarning(UserWarning):
    """The cluster has no workers, or one of them has a different EvoMaint."""


@contextmanager
def cluster_executor(address: str) -> Iterator[Any]:
    """Connect to a scheduler, and wait for its first worker."""
    try:
        from distributed import Client
    except ImportError:
        raise InputError(
            '--scheduler needs the extra "cluster": pip install "evomaint[cluster]"'
        ) from None
    try:
        client = Client(address, timeout=_CONNECT_SECONDS, set_as_default=False)
    except (OSError, ValueError) as error:
        raise InputError(f"no Dask scheduler answers there ({error})").inside(address) from None
    with _quiet(), client, ClusterExecutor(client, address) as executor:
        executor.wait_for_worker()
        yield executor


@contextmanager
def _quiet() -> Iterator[None]:
    """Dask's client logs a traceback for each connection that it loses. We say it in a line."""
    loggers = map(logging.getLogger, ("distributed", "distributed.client"))
    levels = {logger: logger.level for logger in loggers}
    for logger in levels:
        logger.setLevel(logging.CRITICAL + 1)
    try:
        yield
    finally:
        for logger, level in levels.items():
            logger.setLevel(level)


@dataclass(eq=False)
class _Call:
    function: Callable[[], Any]
    future: Future[Any] = field(default_factory=Future)
    attempts: int = 0
    task: Any = None
    """Dask's future."""


class ClusterExecutor(Executor):
    """Calls wait here, and each goes to a worker with a thread free.

    Left to the scheduler, they could reach a worker that joined a moment ago and is not checked yet.
    """

    def __init__(self, client: Any, address: str) -> None:
        self._client, self._address = client, address
        self._threads: dict[str, int] = {}
        self._checks: dict[str, Any] = {}
        self._refused: dict[str, str] = {}
        self._busy: dict[str, list[_Call]] = {}
        """The calls on each worker that passed its check."""
        self._waiting: deque[_Call] = deque()
        self._unfinished: set[Future[Any]] = set()
        self._ended = ""
        self._lock, self._wake = threading.Lock(), threading.Event()
        self._max_workers = 1
        """The usable workers' threads, under the standard executors' name, which studies read."""
        self._only_refused = ""
        self._reminder = 0.0
        threading.Thread(target=self._serve, daemon=True).start()

    def wait_for_worker(self) -> None:
        """A batch queue may take hours to start one, so this waits until it is interrupted."""
        while not self._busy:
            if self._is_over():
                raise WorkerLost(self._ended)
            if self._only_refused:
                raise InputError(self._only_refused).inside(self._address)
            time.sleep(_FIRST_WORKER_POLL_SECONDS)

    def submit(self, fn: Callable[..., Any], /, *args: Any, **kwargs: Any) -> Future[Any]:
        """Queue a call. Once the scheduler is lost, its future fails with `BrokenExecutor`."""
        call = _Call(partial(fn, *args, **kwargs))
        with self._lock:
            self._unfinished.add(call.future)
            self._waiting.append(call)
        call.future.add_done_callback(self._forget)
        if self._is_over():
            self._end(self._ended)
        self._wake.set()
        return call.future

    def shutdown(self, wait: bool = True, *, cancel_futures: bool = False) -> None:
        """Give up whatever is unfinished. Closing the client then takes it off the cluster."""
        self._end("the connection to the cluster is closed")

    def _forget(self, future: Future[Any]) -> None:
        with self._lock:
            self._unfinished.discard(future)

    def _is_over(self) -> bool:
        """Whether the executor has ended. If the scheduler is lost, this ends it.

        Other threads call it too, since the serving thread may be stuck on the dead scheduler.
        """
        if self._client.status != "running":
            self._end(f"the Dask scheduler at {self._address} was lost")
        return bool(self._ended)

    def _end(self, reason: str) -> None:
        with self._lock:
            self._ended = self._ended or reason
            unfinished = list(self._unfinished)
        for future in unfinished:
            with suppress(InvalidStateError):
                future.set_exception(BrokenExecutor(self._ended))
        self._wake.set()

    def _serve(self) -> None:
        due = 0.0
        try:
            while not self._is_over():
                self._wake.clear()
                if time.monotonic() >= due:
                    self._update_workers()
                    due = time.monotonic() + _POLL_SECONDS
                self._admit()
                self._collect()
                self._hand_out()
                self._wake.wait(_POLL_SECONDS)
        except BaseException as error:  # Nothing may be left waiting on this thread.
            cause = str(error) or type(error).__name__
            self._end(f"the Dask scheduler at {self._address} was lost ({cause})")

    def _send(self, function: Callable[[], Any], worker: str) -> Any:
        task = self._client.submit(function, workers=[worker], pure=False)
        task.add_done_callback(self._on_answer)
        return task

    def _on_answer(self, _: Any) -> None:
        self._is_over()
        self._wake.set()

    def _update_workers(self) -> None:
        """Check the workers that joined, and take back the calls of those that left."""
        client = self._client
        self._threads = client.sync(client.scheduler.ncores, callback_timeout=_SILENT_SECONDS)
        known = {*self._checks, *self._refused, *self._busy}
        for worker in known - self._threads.keys():
            self._checks.pop(worker, None)
            self._refused.pop(worker, None)
            for call in self._busy.pop(worker, []):
                self._take_back(call)
        for worker in self._threads.keys() - known:
            self._checks[worker] = self._send(_installation_probe(), worker)

    def _take_back(self, call: _Call) -> None:
        call.task = None  # Dask drops a task that nothing refers to.
        if call.attempts < _MOST_ATTEMPTS:
            self._waiting.appendleft(call)
        else:
            with suppress(InvalidStateError):
                call.future.set_exception(WorkerDied(f"{call.attempts} times"))

    def _admit(self) -> None:
        """Accept or refuse the workers whose check has ended, and warn if none can be used."""
        refusals = []
        for worker, check in list(self._checks.items()):
            if check.done() and not self._is_over():
                del self._checks[worker]
                if fault := _fault(check):
                    self._refused[worker] = f"the worker {worker} {fault}"
                    refusals.append(f"{self._refused[worker]}, so it gets no work")
                else:
                    self._max_workers = self._threads[worker] + self._threads_at_hand()
                    self._busy[worker] = []
        self._max_workers = max(1, self._threads_at_hand())
        for refusal in refusals:
            _say(refusal)
        if self._busy or self._checks:
            self._reminder = 0.0
        elif time.monotonic() >= self._reminder:
            self._reminder = time.monotonic() + _REMINDER_SECONDS
            self._only_refused = "no worker has this EvoMaint; install the same on each" * bool(
                self._refused
            )
            _say(
                f"the scheduler at {self._address} has no workers to use; "
                "waiting for one, which `dask worker` starts"
            )

    def _threads_at_hand(self) -> int:
        return sum(self._threads[worker] for worker in self._busy)

    def _collect(self) -> None:
        """Pass on the outcome of each finished call, or queue it again if its worker was lost."""
        from distributed import KilledWorker

        for calls in self._busy.values():
            for call in [call for call in calls if call.task.done()]:
                try:
                    # The answer stays on its worker until it is fetched, and may vanish with it.
                    settle = partial(call.future.set_result, call.task.result(_SILENT_SECONDS))
                except BaseException as error:
                    if self._is_over():
                        return
                    if call.task.status != "error" or isinstance(error, KilledWorker):
                        calls.remove(call)
                        self._take_back(call)
                        continue
                    settle = partial(call.future.set_exception, error)
                calls.remove(call)
                with suppress(InvalidStateError):
                    settle()

    def _hand_out(self) -> None:
        for worker, calls in self._busy.items():
            while self._waiting and len(calls) < self._threads[worker]:
                call = self._waiting.popleft()
                if call.attempts or call.future.set_running_or_notify_cancel():
                    call.attempts += 1
                    try:
                        call.task = self._send(call.function, worker)
                        calls.append(call)
                    except TypeError as error:  # It cannot be pickled.
                        call.future.set_exception(error)


def _installation_probe() -> Callable[[], tuple[str, str]]:
    """A function that gives a worker's version of EvoMaint, and the digest of its source.

    It is nested so that it is pickled by value, and runs even where this module is missing.
    """

    def installation() -> tuple[str, str]:
        import importlib.metadata

        release = importlib.metadata.version("evomaint")
        try:
            return release, importlib.import_module("genetic.identity.sources").OWN_SOURCE
        except ImportError:
            return release, ""

    return installation


def _fault(check: Any) -> str:
    """What is wrong with a worker's installation, if anything."""
    try:
        release, source = check.result(_SILENT_SECONDS)
    except Exception as error:
        return f"cannot run EvoMaint ({error})"
    if release != version("evomaint"):
        return f"has EvoMaint version {release}, not {version('evomaint')}"
    return "" if source == OWN_SOURCE else f"has other code under EvoMaint's version {release}"


def _say(text: str) -> None:
    """Issue a warning, which a command prints. Unlike `warnings.warn`, this never hides a repeat."""
    warnings.warn_explicit(text, ClusterWarning, __file__, 0, __name__)
