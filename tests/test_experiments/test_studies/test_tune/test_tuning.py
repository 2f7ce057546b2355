import json
import sys
import tomllib
from concurrent.futures import ThreadPoolExecutor
from dataclasses import replace
from pathlib import Path

import pytest

from experiments import load, tune
from experiments.studies import jobs, running
from genetic import InputError, Solver
from tests.test_experiments.test_studies.bowl import MODEL, bowl

pytestmark = pytest.mark.slow

PLUGINS = """
class Toward(Mutation):
    name = "<b>toward</b>"
    goal: int = 0

    def mutate(self, row, genome, rng):
        return row * 0 + self.goal
"""
FILE = """
[problem]
kind = "model.py:Bowl"
[solver]
algorithm = "ga"
population = 10
max_evaluations = 20
seed = 7
[tune]
only = true
[tune.space]
mutation = ["model.py:Toward", "model.py:Fault"]
"mutation.goal" = [2, 3, 9]
"""


@pytest.fixture
def solved(monkeypatch):
    """The settings of each search that starts."""
    solvers, solve = [], jobs.solve

    def watched(problem, solver, **options):
        solvers.append(solver.model_dump_json())
        return solve(problem, solver, **options)

    monkeypatch.setattr(jobs, "solve", watched)
    return solvers


def outline(document):
    results = [run["objectives"] for each in document["variants"] for run in each["runs"]]
    return document["verdict"], document["candidates"], results


@pytest.mark.usefixtures("sketches")
def test_the_command_finds_the_best_settings_and_its_file_runs_anywhere(cli, solved, monkeypatch):
    Path("mine").mkdir()
    Path("mine/model.py").write_text(MODEL + PLUGINS)
    Path("mine/bowl.toml").write_text(FILE)
    document = cli("tune", "mine/bowl.toml", "--runs", 30, "--out", "out", "--json").json
    assert document["better"] and document["settings"]["mutation"][0]["goal"] == 3
    (problem,) = document["problems"]
    assert problem["tuned"] == 0 < problem["gain_low"] <= problem["gain"] <= problem["gain_high"]

    # The space has four points. A failed run is no more repeated than any other.
    assert len(document["candidates"]) == 5 and document["candidates"][0]["name"] == "default"
    assert len(set(solved)) == len(solved) == sum(document["run_counts"].values()) <= 30
    manifest = json.loads(Path("out/study.json").read_text())
    raced, fresh = ({seed for _, _, seed, _ in manifest[key]} for key in ("race", "runs"))
    assert 7 in raced and fresh and not raced & fresh

    page = Path("out/report.html").read_text()
    assert "&lt;b&gt;toward" in page and "<b>" not in page and "ZeroDivisionError" in page
    Path("out/report.html").unlink()
    monkeypatch.setitem(sys.modules, "optuna", None)
    assert cli("report", "out", "--json").json == document
    assert Path("out/report.html").read_text() == page
    refused = cli("tune", "mine/bowl.toml")
    assert refused.status == 2 and refused.err.removeprefix("\n").count("\n") == 1
    assert 'pip install "evomaint[tune]"' in refused.err

    Path("far").mkdir()
    Path("out/tuned.toml").rename("far/away.toml")
    result = load("far/away.toml").solve()
    assert (result.objectives["depth"], result.seed, result.evaluations) == (0, 7, 20)


@pytest.mark.usefixtures("reports")
def test_workers_and_interruptions_change_nothing(cli, solved, monkeypatch):
    space = {"population": {"min": 3, "max": 20}, "crossover.rate": {"min": 0, "max": 1}}
    table, pools = {"runs": 48, "only": True, "space": space}, []
    experiment = replace(bowl(), solver=Solver(algorithm="ga", max_evaluations=25))

    class Pool(ThreadPoolExecutor):
        def shutdown(self, kill_workers):
            super().shutdown()

    def stop(done, total):
        if done == 27:
            raise KeyboardInterrupt

    with pytest.raises(KeyboardInterrupt):
        tune(experiment, "broken", table, progress=stop)
    assert "not finished" in cli("report", "broken").err
    resumed = tune(experiment, "broken", table)
    assert len(set(solved)) == len(solved) <= 48
    assert len(resumed["candidates"]) > 13  # So Optuna was past its random start.

    monkeypatch.setattr(running, "start_processes", lambda n: pools.append(Pool(n)) or pools[-1])
    assert outline(tune(experiment, "whole", table, workers=3)) == outline(resumed)
    assert len(pools) == 1


@pytest.mark.usefixtures("reports")
def test_where_nothing_is_better_the_file_keeps_its_settings(tmp_path):
    experiment = replace(bowl(unit=0), name="flat\n[solver]")
    document = tune(experiment, tmp_path, {"runs": 12})
    assert not document["better"] and not document["settings"]
    assert not any(each["mattered"] for each in document["importance"])
    assert document["candidates"][1]["settings"] == {"population": 100}  # The engine's default.
    text = (tmp_path / "tuned.toml").read_text()
    assert "no better" in text.partition("\n")[0]
    assert Solver.parse(tomllib.loads(text)["solver"]) == experiment.solver


@pytest.mark.usefixtures("reports")
def test_several_problems_each_by_its_own_measure(cli):
    two = 'objectives = [Objective("depth"), Objective("size", maximise=True)]'
    model = MODEL.replace('objectives = [Objective("depth")]', two)
    Path("model.py").write_text(model.replace('{"depth"', '{"size": 1e9 * genes.std(), "depth"'))
    Path("front.toml").write_text('[problem]\nkind = "model.py:Bowl"\nobjectives = "depth, size"')
    Path("wide.toml").write_text('[problem]\nkind = "model.py:Bowl"\nobjectives = "size"')
    table = {"runs": 24, "problems": ["wide.toml"], "only": True, "space": {"population": 6}}
    experiment = load("front.toml", {"solver": {"algorithm": "nsga2", "max_evaluations": 40}})
    document = tune(experiment, "out", table)
    front, wide = document["problems"]
    assert (front["measure"], wide["measure"]) == ("hypervolume", "size")
    assert wide["tuned"] > wide["default"] and wide["gain"] > 0 and wide["a12"] > 0.5
    assert document["effect"]["a12"] == pytest.approx((front["a12"] + wide["a12"]) / 2)


def test_it_stops_early_if_every_run_fails(cli, solved):
    Path("model.py").write_text(MODEL)
    Path("bowl.toml").write_text(FILE.partition("[tune]")[0] + 'mutation = "model.py:Fault"')
    with pytest.raises(InputError, match="every run failed: ZeroDivisionError"):
        tune(
            load("bowl.toml"),
            "out",
            {"only": True, "space": {"crossover.rate": {"min": 0, "max": 1}}},
        )
    assert len(solved) < 30
