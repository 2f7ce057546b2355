"""HiGHS's process, when either it or the run is cut short."""

import subprocess
import sys
import threading
from pathlib import Path

import numpy as np
import pytest

from genetic import LinearModel, solve
from genetic.checkpoints import checkpoint
from genetic.milp import highs
from tests.processes import wait_until
from tests.test_genetic.test_milp.projects import MILP, Projects, projects


class Market(Projects):
    """Thirty tight rows: HiGHS has good plans at once, and no proof for hours."""

    objectives = Projects.objectives[:1]

    def __init__(self):
        rng = np.random.default_rng(0)
        self.uses = rng.integers(1, 1000, (30, 250))
        super().__init__(self.uses.mean(axis=0) + rng.integers(500, size=250), [0] * 250, 0)
        self.room = self.uses.sum(axis=1) // 4

    def evaluate(self, population):
        over = np.maximum(population @ self.uses.T - self.room, 0).sum(axis=1)
        return {"worth": population @ self.figures["worth"], "cost": over}

    def starting_plans(self, rng):
        return [[0] * 250]

    def linear_model(self, objective):
        rows = {"matrix": self.uses, "at_least": 0, "at_most": self.room}
        worth = self.figures["worth"]
        return LinearModel(cost=worth, **rows, low=0, high=1, whole=True, genes=np.round)


@pytest.mark.slow
def test_an_interrupted_highs_hands_in_its_plan_and_bound(monkeypatch, tmp_path):
    cancel, ask, states = threading.Event(), highs.Highs.solve, []

    def watched(self, *question):
        def meanwhile(answer):
            question[-1](answer)
            if answer.x is not None and answer.x.any() and np.isfinite(answer.bound):
                cancel.set()

        return ask(self, *question[:-1], meanwhile)

    monkeypatch.setattr(highs.Highs, "solve", watched)
    monkeypatch.setattr(checkpoint, "SECONDS_UNSAVED", 0)
    monkeypatch.setattr(checkpoint, "write_state", lambda _, state: states.append(state))
    result = solve(Market(), MILP, cancel=cancel, checkpoint=tmp_path / "run.npz")
    assert (result.stopped_by, result.feasible, result.optimal) == ("interrupt", True, False)
    assert 0 < result.objectives["worth"] <= result.upper_bound
    on_the_way = states[-2]["floor"][0]  # What a kill would have left.
    assert on_the_way.costs[0, 0] < 0


def test_the_death_of_highs_costs_only_the_proof(monkeypatch):
    start = subprocess.Popen
    monkeypatch.setattr(
        subprocess, "Popen", lambda _, **pipes: start([sys.executable, "-V"], **pipes)
    )
    result = solve(projects(0), MILP)
    assert (result.feasible, result.optimal, result.stopped_by) == (True, False, "solver_error")


@pytest.mark.slow
@pytest.mark.skipif(not Path("/proc/self/task").exists(), reason="needs Linux's list of processes")
def test_highs_ends_with_its_parent():
    def status(pid):
        try:
            return Path(f"/proc/{pid}/stat").read_text().rpartition(")")[2].split()
        except OSError:
            return ["Z"]

    def solving():
        children = Path(f"/proc/{parent.pid}/task/{parent.pid}/children").read_text().split()
        return [pid for pid in children if int((status(pid) + [0] * 12)[11]) > 300]  # 3 s of work.

    code = "import experiments as e; e.load('fleet-60', {'solver': %r}).solve()"
    with subprocess.Popen([sys.executable, "-c", code % (MILP | {"time_limit": 900})]) as parent:
        try:
            wait_until(solving)
            (child,) = solving()
        finally:
            parent.kill()
    wait_until(lambda: status(child)[0] == "Z", 20)
