"""What another process has found is not lost when a run is cut short."""

import threading
from dataclasses import replace

import numpy as np
import pytest

from genetic import LinearModel, solve
from genetic.checkpoints import checkpoint
from genetic.local_search import batch as under_way
from genetic.milp import highs
from operators import RealVector
from tests.test_genetic.test_milp.test_prover import MILP, Projects, exact, projects
from tests.toys import Mixed, outcome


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


def test_noise_in_a_continuous_variable_does_not_leave_the_genome(monkeypatch):
    class Blend(Projects):
        objectives = Projects.objectives[:1]

        def __init__(self, seed):
            rng = np.random.default_rng(seed)
            super().__init__(rng.uniform(1, 9, 8), rng.uniform(1, 9, 8), 60)
            self.genome = RealVector(rng.uniform(0.1, 0.9, 8), rng.uniform(1, 9, 8))

        def linear_model(self, objective):
            given = vars(super().linear_model(objective))
            ends = {"low": self.genome.low, "high": self.genome.high}
            return LinearModel(**given | ends | {"whole": False, "genes": lambda x: x})

    def noisy(self, *question):
        answer = ask(self, *question)
        return answer._replace(x=answer.x * (1 + 1e-13))

    ask = highs.Highs.solve
    monkeypatch.setattr(highs.Highs, "solve", noisy)
    assert solve(Blend(0), MILP).optimal


def test_a_large_fixed_gain_hides_no_small_choice():
    class Endowed(Projects):
        def evaluate(self, population):
            metrics = super().evaluate(population)
            return metrics | {"worth": metrics["worth"] + 5e11}

        def linear_model(self, objective):
            return replace(super().linear_model(objective), constant=5e11 * (objective == "worth"))

    for seed in range(3):
        problem = projects(seed, Endowed)
        assert solve(problem, MILP).objectives == exact(problem).objectives


@pytest.fixture
def pausing(monkeypatch):
    monkeypatch.setattr(under_way, "SECONDS_AWAY", 0)


def test_pausing_a_workers_search_changes_nothing(pausing):
    settings = {"max_evaluations": 900}
    assert outcome(solve(Mixed(), settings, workers=2)) == outcome(solve(Mixed(), settings))


def test_an_interrupted_worker_hands_in_its_search(pausing, monkeypatch):
    cancel, report, legs = threading.Event(), under_way.SearchBatch._report, []

    def counted(self):
        report(self)
        legs.append(1)
        if len(legs) == 60:
            cancel.set()

    monkeypatch.setattr(under_way.SearchBatch, "_report", counted)
    settings = {"max_evaluations": 10**6, "local_search": 10**5}
    result = solve(Mixed(), settings, workers=2, cancel=cancel)
    assert (result.stopped_by, result.generations) == ("interrupt", 0)
    assert result.evaluations > 200
    assert result.objectives["error"] < solve(Mixed(), {"max_evaluations": 12}).objectives["error"]
