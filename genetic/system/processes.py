"""Local worker processes."""

import multiprocessing
import os
import signal
import threading
import time
from contextlib import suppress
from typing import Any

from genetic.system.signals import TERMINATIONS

MOST_WORKERS = 256
"""A larger number is taken for a typing error, since starting so many could exhaust the machine."""
_SECONDS_BETWEEN_LOOKS = 0.5
"""How often a worker checks whether it should end: soon enough, and at next to no cost."""
_PARENTS_HEAD_START = 2.0
"""Seconds for which a worker that is told to terminate lives on. The whole process group may have
been told, and then the parent must see an interruption, not a dead worker."""


def start_processes(count: int) -> Any:
    """joblib's executor, whose workers take closures and classes from notebooks."""
    from joblib.externals.loky import ProcessPoolExecutor

    _start_resource_trackers()
    # One thread each, and no imports from the working directory, which may have its own `problems`.
    threads = dict.fromkeys(("OMP_NUM_THREADS", "OPENBLAS_NUM_THREADS", "MKL_NUM_THREADS"), "1")
    environment = threads | {"PYTHONSAFEPATH": "1"}
    lifeline, parents_end = multiprocessing.Pipe(duplex=False)
    executor = ProcessPoolExecutor(
        count, initializer=_settle_in, initargs=(lifeline,), env=environment
    )
    executor.lifeline = parents_end  # Every system closes it when this process ends, Windows too.
    return executor


def _start_resource_trackers() -> None:
    """Start the pool's two helpers deaf to SIGHUP. It would kill them, and the pool would then end
    in tracebacks. They ignore the other signals by themselves."""
    if not hasattr(signal, "SIGHUP"):
        return
    from multiprocessing import resource_tracker

    from joblib.externals.loky.backend import resource_tracker as lokys_tracker

    blocked = signal.pthread_sigmask(signal.SIG_BLOCK, {signal.SIGHUP})
    try:
        resource_tracker.ensure_running()
        lokys_tracker.ensure_running()
    finally:
        signal.pthread_sigmask(signal.SIG_SETMASK, blocked)


def _settle_in(lifeline: Any) -> None:
    """Leave signals and standard output to the parent, and do not outlive it."""
    told, parent = threading.Event(), os.getppid()
    signal.signal(signal.SIGINT, signal.SIG_IGN)
    for number in TERMINATIONS:
        if signal.getsignal(number) is signal.SIG_DFL:
            signal.signal(number, lambda *_: told.set())
    os.dup2(2, 1)  # Whatever a model prints goes to standard error.

    def watch() -> None:
        with suppress(OSError):  # That is how Windows reports a closed pipe.
            # A fork of the parent would keep the pipe open, but then there is `getppid`.
            while not lifeline.poll(_SECONDS_BETWEEN_LOOKS) and os.getppid() == parent:
                if told.is_set():
                    time.sleep(_PARENTS_HEAD_START)
                    break
        os._exit(1)

    threading.Thread(target=watch, daemon=True).start()
