"""Asking HiGHS, which runs in a process of its own."""

import math
import pickle
import subprocess
import sys
import time
from collections.abc import Callable
from concurrent.futures import ThreadPoolExecutor, wait
from contextlib import suppress
from pathlib import Path
from threading import Event
from typing import Any, NamedTuple

from genetic.milp.programme import Programme
from operators.core.arrays import Floats

_NO_GAP = {"mip_rel_gap": 0.0}
"""By default HiGHS stops when it is near its bound, which would be no proof."""
_STRICT = {"mip_feasibility_tolerance": 1e-10, "primal_feasibility_tolerance": 1e-10}
"""The tightest tolerances that HiGHS allows. They make it slower and less reliable, so they are kept
for a second try."""
_WINDING_UP = 0.03
"""The share of the time that HiGHS is left to hand in its answer."""
_GRACE_SECONDS = 0.4
"""How long past the deadline to wait for HiGHS, which looks at the clock only now and then."""
_SECONDS_BETWEEN_LOOKS = 0.05
"""How often to check for Ctrl-C and the deadline while waiting, so that neither is noticed late."""


class Answer(NamedTuple):
    """What HiGHS has said of a programme so far."""

    status: str = ""
    message: str = ""
    x: Floats | None = None
    bound: float = -math.inf


class Highs:
    """One process for all the questions of a run."""

    def __init__(self, cancel: Event) -> None:
        self._cancel, self._answer = cancel, Answer()
        self._process = subprocess.Popen(
            [sys.executable, "-P", str(Path(__file__).with_name("highs_script.py"))],
            stdin=subprocess.PIPE,
            stdout=subprocess.PIPE,
            stderr=subprocess.DEVNULL,
            start_new_session=True,  # A signal to our whole group is for us to handle.
        )
        self._talker = ThreadPoolExecutor(1)

    def solve(
        self,
        programme: Programme,
        start: Floats | None,
        seconds: float,
        strictly: bool,
        meanwhile: Callable[[Answer], None],
    ) -> Answer:
        """Minimise, from any known `start`. `meanwhile` is called often, with the answer so far."""
        deadline, matrix = time.time() + seconds, programme.matrix
        model = vars(programme) | {"matrix": (matrix.data, matrix.indices, matrix.indptr)}
        options = _NO_GAP | (_STRICT if strictly else {})
        self._answer = Answer()
        asking = self._talker.submit(
            self._ask, (model, start, deadline - _WINDING_UP * seconds, options)
        )
        while wait([asking], _SECONDS_BETWEEN_LOOKS).not_done:
            if self._cancel.is_set():
                return self._answer._replace(status="interrupt")
            if time.time() > deadline + _GRACE_SECONDS:
                return self._answer._replace(status="time_limit")
            meanwhile(self._answer)
        asking.result()
        return self._answer

    def close(self) -> None:
        """End the process, whatever it is doing."""
        self._process.kill()
        self._talker.shutdown()
        with suppress(OSError), self._process:  # Closes its pipes, and waits for it.
            pass

    def _ask(self, question: Any) -> None:
        assert self._process.stdin and self._process.stdout
        try:
            pickle.dump(question, self._process.stdin)
            self._process.stdin.flush()
            while not self._answer.status:
                self._answer = self._answer._replace(**pickle.load(self._process.stdout))
        except (OSError, EOFError, pickle.UnpicklingError):
            died = "its process died, perhaps for lack of memory"
            self._answer = self._answer._replace(status="solver_error", message=died)
