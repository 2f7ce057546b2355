"""Plug-ins whose own `repair` or `improve` fails on some plans."""

import numpy as np
import pytest

from genetic import Objective, Problem, solve
from operators import IntegerVector


class Bowl(Problem):
    genome = IntegerVector(0, 9, size=6)
    objectives = (Objective("cost"),)

    def fails(self, genes):
        return genes[0] == 5

    def failure(self):
        return 1 / 0

    def evaluate(self, population):
        return {"cost": abs(population - 3).sum(axis=1), "first": population[:, 0]}


class Repaired(Bowl):
    def repair(self, population, rng):
        if any(map(self.fails, population)):
            return self.failure()
        return np.column_stack([population[:, :1], np.full((len(population), 5), 3)])


class Improved(Bowl):
    def improve(self, genes, task):
        task.spend(5)
        failing = self.fails(genes)
        genes[:] = 3
        return self.failure() if failing else genes


GA = {"algorithm": "ga", "population": 20, "max_evaluations": 200}
MEMETIC = {"algorithm": "memetic", "max_evaluations": 200, "local_search": 10}


def test_a_plan_whose_repair_fails_stays_and_the_others_are_repaired():
    result = solve(Repaired(), GA | {"population": 100, "max_evaluations": 100}, views=False)
    (warning,) = result.warnings
    assert result.objectives == {"cost": 0} and "of 100 plans" in warning
    assert '{"genes": [5, ' in warning and "in failure: return 1 / 0" in warning


@pytest.mark.parametrize("failure", [Bowl.failure, lambda _: None, lambda _: np.full(6, 99)])
def test_a_plan_whose_search_fails_stays(failure, monkeypatch):
    monkeypatch.setattr(Improved, "fails", lambda _, genes: genes[0] % 2 == 0)
    monkeypatch.setattr(Improved, "failure", failure)
    result = solve(Improved(), MEMETIC, views=False)
    (warning,) = result.warnings
    assert result.objectives == {"cost": 0} and warning.startswith("`improve` failed on")
    assert ("return 1 / 0" if failure is Bowl.failure else "no plan of its genome") in warning


@pytest.mark.parametrize(("kind", "solver"), [(Repaired, GA), (Improved, MEMETIC)])
def test_a_run_stops_early_if_nearly_all_fail(kind, solver, monkeypatch):
    monkeypatch.setattr(kind, "fails", lambda *_: True)
    monkeypatch.setattr(kind, "compiled", True)  # So that its warm-up fails too.
    result = solve(kind(), solver | {"max_evaluations": 5000}, views=False)
    assert result.stopped_by == "failures" and result.evaluations < 500
    assert "ZeroDivisionError" in result.warnings[0]


def test_a_repair_may_fail_in_the_search_among_ties():
    class Tied(Repaired):
        objectives = (Objective("cost"), Objective("first"))

        def fails(self, genes):
            return genes[0] == 4

    result = solve(Tied(), MEMETIC | {"max_evaluations": 600}, views=False)
    assert result.objectives == {"cost": 0} and "`repair` failed" in result.warnings[0]


def test_a_resumed_run_remembers_them(tmp_path, monkeypatch):
    options = {"checkpoint": tmp_path / "run.npz", "solver": GA, "views": False}
    failing = [True]
    monkeypatch.setattr("genetic.checkpoints.checkpoint._inputs", lambda *_: "the same")
    monkeypatch.setattr(Repaired, "fails", lambda *_: failing[0])
    solve(Repaired(), callback=lambda _: True, **options)
    failing[0] = False
    assert solve(Repaired(), **options).warnings[0].startswith("`repair` failed on 20 of")


@pytest.mark.parametrize(("hook", "solver"), [("repair", GA), ("improve", MEMETIC)])
def test_a_fault_of_our_own_is_not_hidden(hook, solver):
    class Inheriting(Bowl):
        pass

    setattr(Inheriting, hook, Problem.__init__)  # Our code, which cannot take these arguments.
    with pytest.raises(ValueError, match="truth value"):
        solve(Inheriting(), solver)


@pytest.mark.parametrize(("kind", "solver"), [(Repaired, GA), (Improved, MEMETIC)])
def test_a_full_disk_ends_the_run(kind, solver, monkeypatch):
    def failure(_):
        raise OSError("the disk is full")

    monkeypatch.setattr(kind, "fails", lambda *_: True)
    monkeypatch.setattr(kind, "failure", failure)
    with pytest.raises(OSError, match="full"):
        solve(kind(), solver)
