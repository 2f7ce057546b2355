"""Asking HiGHS, which runs in a process of its own."""

import math
import pickle
import re
import subprocess
import sys
import time
from concurrent.futures import ThreadPoolExecutor, wait
from contextlib import suppress
from pathlib import Path
from threading import Event
from typing import Any, NamedTuple

from genetic.goals import Floats
from genetic.milp.programme import Programme

_STATUSES = {
    2: "model_error",
    7: "optimal",
    8: "infeasible",
    9: "unbounded",  # Or infeasible: HiGHS does not know which.
    10: "unbounded",
    13: "time_limit",
}
"""By HiGHS's own numbers. SciPy's give a faulty model the same one as an infeasible model."""
_STRICT = {"mip_feasibility_tolerance": 1e-10, "primal_feasibility_tolerance": 1e-10}
"""The least that HiGHS allows. It is slower and less sure-footed with them."""
_WINDING_UP = 0.03
"""The share of the time that HiGHS is left to hand in its answer."""
_GRACE_SECONDS = 0.4
"""How long after the deadline it is killed. It looks at the clock only now and then."""


class Answer(NamedTuple):
    """What HiGHS says of a programme."""

    status: str
    message: str = ""
    x: Floats | None = None
    gap: float = math.inf
    """By how much its bound lies below the cost of `x`."""


class Highs:
    """One process for all the questions of a run, since it takes half a second to start."""

    def __init__(self, cancel: Event) -> None:
        self._cancel = cancel
        command = [sys.executable, "-P", str(Path(__file__).with_name("highs_script.py"))]
        pipe = subprocess.PIPE
        self._process = subprocess.Popen(
            command, stdin=pipe, stdout=pipe, stderr=subprocess.DEVNULL
        )
        self._talker = ThreadPoolExecutor(1)

    def solve(self, programme: Programme, seconds: float, strictly: bool) -> Answer:
        """Minimise, leaving no gap."""
        deadline = time.time() + seconds
        options = {"mip_rel_gap": 0} | (_STRICT if strictly else {})
        question = vars(programme), deadline - _WINDING_UP * seconds, options
        reply = self._talker.submit(self._ask, question)
        while wait([reply], 0.05).not_done:
            if self._cancel.is_set():
                return Answer("interrupt")
            if time.time() > deadline + _GRACE_SECONDS:
                return Answer("time_limit")
        return _read(reply.result())

    def close(self) -> None:
        """End the process, whatever it is doing."""
        self._process.kill()
        self._talker.shutdown()
        with suppress(OSError), self._process:  # Closes its pipes, and waits for it.
            pass

    def _ask(self, question: Any) -> Any:
        assert self._process.stdin and self._process.stdout
        try:
            pickle.dump(question, self._process.stdin)
            self._process.stdin.flush()
            return pickle.load(self._process.stdout)
        except (OSError, EOFError, pickle.UnpicklingError):
            return {"message": "its process died, perhaps for lack of memory"}


def _read(found: dict[str, Any]) -> Answer:
    number = re.search(r"HiGHS Status (\d+)", found["message"])
    status = _STATUSES.get(int(number[1]) if number else -1, "solver_error")
    if found.get("x") is None or status not in ("optimal", "time_limit"):
        return Answer(status, found["message"])
    gap = 0.0 if status == "optimal" else math.inf  # With no whole variables, it gives no bound.
    if found.get("mip_dual_bound") is not None and found.get("mip_node_count", -1) >= 0:
        gap = max(0.0, found["fun"] - found["mip_dual_bound"])
    return Answer(status, found["message"], found["x"], gap)
