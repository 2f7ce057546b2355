"""Local worker processes."""

import os
import signal
import threading
import time
from typing import Any

MOST_WORKERS = 256


def start_processes(count: int) -> Any:
    """joblib's executor, whose workers take closures and classes from notebooks."""
    from joblib.externals.loky import ProcessPoolExecutor

    # One thread each, and no imports from the working directory, which may have its own `problems`.
    threads = dict.fromkeys(("OMP_NUM_THREADS", "OPENBLAS_NUM_THREADS", "MKL_NUM_THREADS"), "1")
    environment = threads | {"PYTHONSAFEPATH": "1"}
    return ProcessPoolExecutor(
        count, initializer=_settle_in, initargs=(os.getpid(),), env=environment
    )


def _settle_in(parent: int) -> None:
    """Leave Ctrl-C and standard output to the parent, and do not outlive it."""
    signal.signal(signal.SIGINT, signal.SIG_IGN)
    os.dup2(2, 1)

    def watch() -> None:
        while os.name == "nt" or os.getppid() == parent:
            time.sleep(0.5)
        os._exit(1)

    threading.Thread(target=watch, daemon=True).start()
