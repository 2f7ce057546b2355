"""SciPy's `milp` as a script. It answers each question on standard input, until that is closed.

HiGHS hears neither Ctrl-C nor a cancelled run, and may print. In a process of its own it can be
stopped at once. However its parent ends, the pipe closes, and this process ends too.
"""

import os
import pickle
import queue
import signal
import sys
import threading
import time
import warnings
from typing import Any

from scipy import optimize


def _listen(questions: "queue.Queue[Any]") -> None:
    try:
        while True:
            questions.put(pickle.load(sys.stdin.buffer))
    finally:
        os._exit(0)


def _solve(model: dict[str, Any], deadline: float, options: dict[str, Any]) -> dict[str, Any]:
    found = optimize.milp(
        model["cost"],
        constraints=optimize.LinearConstraint(model["matrix"], model["at_least"], model["at_most"]),
        integrality=model["whole"],
        bounds=optimize.Bounds(model["low"], model["high"]),
        options=options | {"time_limit": max(0.01, deadline - time.time())},  # type: ignore[arg-type]
    )
    return dict(found)


if __name__ == "__main__":
    for name in ("SIGINT", "SIGTERM", "SIGHUP"):  # Sent to a whole group, they are for the parent.
        if hasattr(signal, name):
            signal.signal(getattr(signal, name), signal.SIG_IGN)
    warnings.simplefilter("ignore")  # SciPy warns of the options that it only passes on.
    answers = os.fdopen(os.dup(1), "wb")
    os.dup2(2, 1)
    asked: "queue.Queue[Any]" = queue.Queue()
    threading.Thread(target=_listen, args=(asked,), daemon=True).start()
    while True:
        try:
            answer = _solve(*asked.get())
        except Exception as error:
            answer = {"message": f"{type(error).__name__}: {error}"}
        pickle.dump(answer, answers)
        answers.flush()
