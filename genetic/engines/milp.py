"""Exact answers from HiGHS, for problems that offer a linear model."""

import io
import json
import math
import subprocess
import sys
import time
from concurrent.futures import ThreadPoolExecutor, wait
from pathlib import Path
from typing import Any

import numpy as np

from genetic.budget import Stop
from genetic.engines.base import Engine
from genetic.engines.improving import make_feasible
from genetic.engines.memetic import Memetic
from genetic.problem import offers
from genetic.search import Search
from operators.errors import InputError

_OPTIMAL, _INFEASIBLE = 0, 2
_LONGEST_SECONDS = 60.0
"""The time limit when the user set only limits that mean nothing to HiGHS."""
_GRACE_SECONDS = 0.4


class Milp(Engine):
    """One call to HiGHS. It gives a bound even when it proves nothing."""

    name = "milp"

    def __init__(self, search: Search) -> None:
        super().__init__(search)
        if not offers(search.problem, "linear_model"):
            raise InputError(f"{search.problem.kind} has no linear model for milp", "algorithm")

    def start(self) -> None:
        solve_linear(self.search, share=1.0)
        self.step()

    def step(self) -> None:
        raise Stop("time_limit")

    def state(self) -> None:
        """There is none: HiGHS cannot be resumed."""

    def restore(self, state: None) -> None:
        self.start()


class MilpThenMemetic(Memetic):
    """For `auto`: try for a proof, and failing that search on from the best plan found."""

    def start(self) -> None:
        self.name = Milp.name
        solve_linear(self.search, share=0.7)
        self.name = Memetic.name
        assert self.search.best
        self.search.given.append(self.search.best.rows[0])
        super().start()


def solve_linear(search: Search, share: float) -> None:
    """Score HiGHS's plan and note its bound, within a share of the time. A proof raises `Stop`."""
    budget, objective = search.budget, search.scorer.objectives[0]
    # Something to fall back on, in case HiGHS finds no plan in time.
    search.score(search.first_rows(1)[: max(1, budget.evaluations_left - 1)])
    if search.best and search.best.violations[0] and budget.evaluations_left > 2:
        make_feasible(search, search.best, budget.evaluations_left - 1)
    model = search.problem.linear_model(objective.name)
    limit = budget.time_limit if math.isfinite(budget.time_limit) else _LONGEST_SECONDS
    found = _ask_highs(search, model, share * limit - budget.seconds)
    if found.get("bound") is not None and math.isfinite(found["bound"]):
        search.bound = objective.sign * found["bound"] + model.constant
    feasible = False
    if found.get("x") is not None and budget.evaluations_left:
        row = search.genome.check(model.genes(np.array(found["x"])))
        feasible = not search.accept(row[None], 1).violations[0]
    if found.get("status") == _OPTIMAL and feasible:
        raise Stop("proof")
    if found.get("status") == _INFEASIBLE and share == 1:
        raise Stop("proof")
    budget.check()


def _ask_highs(search: Search, model: Any, seconds: float) -> dict[str, Any]:
    from scipy import sparse

    matrix, deadline = sparse.csr_array(model.matrix), time.time() + seconds
    arrays = {key: getattr(model, key) for key in ("at_least", "at_most", "low", "high", "whole")}
    arrays |= {key: getattr(matrix, key) for key in ("data", "indices", "indptr", "shape")}
    cost = search.scorer.objectives[0].sign * np.asarray(model.cost)
    np.savez(question := io.BytesIO(), cost=cost, deadline=deadline - 0.03 * seconds, **arrays)
    command = [sys.executable, "-P", str(Path(__file__).with_name("highs.py"))]
    pipe = subprocess.PIPE
    with (
        subprocess.Popen(command, stdin=pipe, stdout=pipe, stderr=pipe) as process,
        ThreadPoolExecutor(1) as reader,
    ):
        answer = reader.submit(process.communicate, question.getvalue())
        try:
            while wait([answer], 0.05).not_done:
                if search.budget.cancel.is_set() or time.time() > deadline + _GRACE_SECONDS:
                    return {}
        finally:
            process.kill()
    printed, errors = answer.result()
    if not printed and not search.budget.cancel.is_set():
        cause = errors.decode(errors="replace").strip().rpartition("\n")[2]
        raise InputError(f"HiGHS could not solve the linear model: {cause or 'it was killed'}")
    return dict(json.loads(printed or "{}"))
