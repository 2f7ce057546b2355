"""Files that earlier releases wrote keep opening, whole."""

import json
import shutil
from pathlib import Path

import pytest

from experiments import load, report
from genetic import evaluate
from genetic.checkpoints.file import read_state, write_state
from genetic.identity.digests import digest
from problems.lifetimes import Gamma, Weibull
from tests.places import STORED


def holds(new, old):
    """Later releases may add keys."""
    if isinstance(old, dict):
        return all(key in new and holds(new[key], value) for key, value in old.items())
    if isinstance(old, list):
        return len(new) == len(old) and all(map(holds, new, old))
    return new == pytest.approx(old)


@pytest.mark.slow
@pytest.mark.parametrize(
    ("name", "document"), [("run", "result"), ("compare", "summary"), ("sweep", "summary")]
)
@pytest.mark.usefixtures("only_svg")
def test_format_1_results_are_reported(name, document, tmp_path):
    folder = shutil.copytree(STORED / "format-1" / name, tmp_path / name)
    stored = json.loads((folder / f"{document}.json").read_text())
    assert holds(report(folder), stored)
    assert "<img" in (folder / "report.html").read_text()


@pytest.mark.usefixtures("sketches")
def test_a_format_1_tuning_is_reported(tmp_path):
    folder = shutil.copytree(STORED / "format-1-tune", tmp_path / "tune")
    stored = json.loads((folder / "summary.json").read_text())
    assert holds(report(folder), stored)
    assert load(folder / "tuned.toml").solver.max_evaluations == 12


def test_format_1_inputs_score_their_result():
    stored = json.loads((STORED / "format-1/run/result.json").read_text())
    scored = evaluate(load(STORED / "format-1/run/inputs.toml").problem, stored)
    assert scored.objectives == pytest.approx(stored["objectives"])


@pytest.mark.slow
@pytest.mark.parametrize("algorithm", ["ga", "memetic", "nsga2"])
@pytest.mark.parametrize("format_", [1, 2])
def test_checkpoints_resume(format_, algorithm, tmp_path):
    path, seen = shutil.copy(STORED / f"format-{format_}/{algorithm}.npz", tmp_path), []
    changes = {"solver": {"algorithm": algorithm, "population": 6, "generations": 4}}
    experiment = load(
        "jobs-3",
        changes
        | (
            {"problem.objectives": ["makespan", "maintenance_cost"]} if algorithm == "nsga2" else {}
        ),
    )
    result = experiment.solve(checkpoint=path, callback=lambda now: seen.append(now.generations))
    assert seen == [2, 3, 4] and not result.warnings


def test_a_format_2_search_under_way_is_finished(tmp_path):
    path, seen = shutil.copy(STORED / "format-2/under-way.npz", tmp_path), []
    experiment = load("selective-14", {"solver.max_evaluations": 60_000})
    result = experiment.solve(checkpoint=path, callback=seen.append)
    assert seen[0].evaluations > 45_000 and result.feasible and not result.warnings


@pytest.mark.usefixtures("sketches")
def test_a_plug_ins_format_1_run_resumes(cli):
    shutil.copytree(STORED / "format-1-plug-in", ".", dirs_exist_ok=True)
    (stored,) = map(read_state, Path("run").iterdir())
    done = cli("run", "wear.toml", "--out", "run", "--json")
    assert "Resuming" in done.err and not list(Path("run").glob("*.npz"))
    assert done.json["history"][0] == stored["history"][0]  # Even the seconds.


@pytest.mark.parametrize("algorithm", ["ga", "exhaustive"])
def test_another_releases_figures_and_proofs_are_not_trusted(algorithm, tmp_path):
    experiment = load("break-6", {"solver": {"algorithm": algorithm, "generations": 30}})
    right = experiment.solve(checkpoint=(path := tmp_path / "run.npz"), keep_checkpoint=True)
    state = read_state(path)
    for rows, costs, violations, _ in (state["best"], state["floor"][0]):
        rows[:], costs[:], violations[:] = 0, -1, 0  # Doing nothing once scored best.
    write_state(path, state | {"source": "another"})
    assert experiment.solve(checkpoint=path).objectives == pytest.approx(right.objectives)


def test_names_of_inputs_ignore_defaults_but_not_families():
    assert digest(Weibull(shape=2, scale=1)) == digest(
        Weibull(distribution="weibull", shape=2, scale=1)
    )
    assert digest(Weibull(shape=2, scale=1)) != digest(Gamma(shape=2, scale=1))


@pytest.mark.usefixtures("sketches")
def test_a_result_with_its_work_and_relaxations_opens_whole(cli):
    shutil.copytree(STORED / "format-1-work", "work")
    stored = json.loads(Path("work/result.json").read_text())
    assert stored["work"] and stored["relaxations"] and stored["baselines"]
    assert holds(cli("report", "work", "--json").json, stored)
    assert "What to relax" in Path("work/report.html").read_text(encoding="utf-8")
