"""HiGHS as a script. It answers each question on standard input, until that is closed.

HiGHS hears neither Ctrl-C nor a cancelled run, and may print. In a process of its own it can be
stopped at once, so it reports its plan and bound as it goes. However its parent ends, the pipe
closes, and this process ends too.
"""

import math
import os
import pickle
import queue
import signal
import sys
import threading
import time
from collections.abc import Callable
from typing import Any

import highspy
import numpy as np

_SECONDS_BETWEEN_BOUNDS = 0.5
"""HiGHS may call back far more often, and each report of its bound is a write to the pipe."""
_LEAST_SECONDS = 0.01
"""The time limit if the deadline has already passed, since HiGHS takes no negative one."""
_STATUSES = {
    "kOptimal": "optimal",
    "kInfeasible": "infeasible",
    "kTimeLimit": "time_limit",
    "kUnbounded": "unbounded",
    "kUnboundedOrInfeasible": "unbounded",
    "kModelError": "model_error",
}

Tell = Callable[[dict[str, Any]], None]


def _loaded(model: dict[str, Any], options: dict[str, Any]) -> Any:
    """None if HiGHS refuses the model."""
    highs: Any = highspy.Highs()
    for name, value in {"output_flag": False, "threads": 1, **options}.items():
        highs.setOptionValue(name, value)
    lp: Any = highspy.HighsLp()
    lp.num_col_, lp.num_row_ = len(model["cost"]), len(model["at_least"])
    lp.col_cost_, lp.col_lower_, lp.col_upper_ = model["cost"], model["low"], model["high"]
    lp.row_lower_, lp.row_upper_ = model["at_least"], model["at_most"]
    lp.a_matrix_.format_ = highspy.MatrixFormat.kRowwise
    lp.a_matrix_.value_, lp.a_matrix_.index_, lp.a_matrix_.start_ = model["matrix"]
    kinds = highspy.HighsVarType.kContinuous, highspy.HighsVarType.kInteger
    lp.integrality_ = [kinds[whole] for whole in model["whole"].tolist()]
    return None if highs.passModel(lp) == highspy.HighsStatus.kError else highs


def _report_progress(highs: Any, tell: Tell) -> None:
    due = 0.0

    def on_plan(event: Any) -> None:
        tell({"x": np.array(event.data_out.mip_solution)})

    def on_progress(event: Any) -> None:
        nonlocal due
        if time.monotonic() >= due:
            due = time.monotonic() + _SECONDS_BETWEEN_BOUNDS
            tell({"bound": event.data_out.mip_dual_bound})

    highs.cbMipImprovingSolution.subscribe(on_plan)
    highs.cbMipInterrupt.subscribe(on_progress)


def solve(
    model: dict[str, Any], start: Any, deadline: float, options: dict[str, Any], tell: Tell
) -> None:
    """Minimise. The last thing told has a `status`."""
    highs = _loaded(model, options | {"time_limit": max(_LEAST_SECONDS, deadline - time.time())})
    if highs is None:
        tell({"status": "model_error", "message": "a limit or a coefficient is out of its range"})
        return
    if start is not None:
        known: Any = highspy.HighsSolution()
        known.col_value = start
        highs.setSolution(known)
    _report_progress(highs, tell)
    highs.run()
    info, ending = highs.getInfo(), highs.getModelStatus()
    status = _STATUSES.get(ending.name, "solver_error")
    answer = {"status": status, "message": highs.modelStatusToString(ending), "bound": -math.inf}
    if status in ("optimal", "time_limit"):
        if info.primal_solution_status == int(highspy.SolutionStatus.kSolutionStatusFeasible):
            answer["x"] = np.array(highs.getSolution().col_value)
        if model["whole"].any():
            answer["bound"] = info.mip_dual_bound
        elif status == "optimal":
            answer["bound"] = info.objective_function_value
    tell(answer)


def _serve() -> None:
    answers = os.fdopen(os.dup(1), "wb")
    os.dup2(2, 1)  # Whatever HiGHS prints goes to standard error, and not among the answers.
    questions: queue.Queue[Any] = queue.Queue()

    def listen() -> None:
        try:
            while True:
                questions.put(pickle.load(sys.stdin.buffer))
        finally:
            os._exit(0)

    def tell(news: dict[str, Any]) -> None:
        pickle.dump(news, answers)
        answers.flush()

    threading.Thread(target=listen, daemon=True).start()
    while True:
        model, start, deadline, options = questions.get()
        try:
            solve(model, start, deadline, options, tell)
        except Exception as error:
            tell({"status": "solver_error", "message": f"{type(error).__name__}: {error}"})


if __name__ == "__main__":
    signal.signal(signal.SIGINT, signal.SIG_IGN)  # On Windows, Ctrl-C reaches it too.
    _serve()
