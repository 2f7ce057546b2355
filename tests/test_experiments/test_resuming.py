"""`run` again, with a larger limit."""

import json
import shutil
import subprocess
from pathlib import Path

import pytest

from experiments import load
from tests.places import STORED
from tests.processes import COMMAND, wait_until
from tests.test_experiments.plant import contents, without_figures, write_plant

OUT = ("--out", "out")
INTERRUPT = "raise KeyboardInterrupt"


@pytest.fixture
def run(cli, monkeypatch):
    write_plant()
    without_figures(monkeypatch)

    def invoke(limit, *options, file="plant.toml", act=""):
        monkeypatch.setenv("PLANT_ACT", act)
        return cli("run", file, "--max-evaluations", limit, "--json", *options)

    return invoke


def goes_on_from(later, earlier):
    known = earlier["history"][:-1]
    return later["history"][: len(known)] == known and later["evaluations"] > earlier["evaluations"]


def test_a_finished_run_goes_on_in_its_folder(run):
    first, longer = run(105, *OUT).json, run(400, *OUT)
    assert "Continuing the run in out, after 105 evaluations" in longer.err
    assert goes_on_from(longer.json, first) and longer.json["evaluations"] == 400
    assert longer.json["objectives"]["cost"] < first["objectives"]["cost"]
    assert json.loads(Path("out/result.json").read_text()) == longer.json
    assert load("out/inputs.toml").solver.max_evaluations == 400
    assert goes_on_from(run(500, *OUT, file="out/inputs.toml").json, longer.json)
    assert len(list(Path("out").glob("*.state"))) == 1 and not list(Path("out").glob("*.npz"))


@pytest.mark.slow
@pytest.mark.parametrize(
    ("limit", "options", "edit"),
    [
        (100, (), ""),
        (50, (), ""),
        (200, ("--seed", 1), ""),
        (200, ("--set", "solver.population=12"), ""),
        (200, (), "**4"),
    ],
    ids=["same", "smaller", "seed", "setting", "code"],
)
def test_nothing_else_replaces_a_result(run, limit, options, edit):
    run(100, *OUT)
    before = contents("out")
    Path("plant.py").write_text(Path("plant.py").read_text().replace("**2", edit or "**2"))
    refused = run(limit, *OUT, *options)
    assert refused.status == 2 and "--overwrite" in refused.err and contents("out") == before
    afresh = run(limit, *OUT, *options, "--overwrite")
    assert afresh.status == 0 and "Continuing" not in afresh.err


@pytest.mark.slow
def test_a_continuation_that_dies_leaves_the_earlier_result_and_can_be_repeated(run):
    first = run(100, *OUT).json
    before = contents("out")
    assert "power cut" in run(300, *OUT, act="raise OSError('power cut')").err
    assert contents("out").items() >= before.items()
    assert goes_on_from(run(250, *OUT).json, first)
    assert not list(Path("out").glob("*.npz"))


@pytest.mark.slow
def test_without_out_only_an_unfinished_run_goes_on(run):
    broken = run(100, act=INTERRUPT)
    assert broken.status == 130
    longer = run(200)
    assert "Continuing the run in results/plant," in longer.err.replace("\\", "/")
    assert longer.json["history"][0] == broken.json["history"][0]
    before = contents("results/plant")
    assert "plant-2" in run(300).err and contents("results/plant") == before


def test_a_leftover_checkpoint_is_no_leave_to_replace_other_results(run):
    assert run(100, *OUT, act="raise MemoryError").status == 2
    assert run(100, *OUT, "--seed", 1).status == 0 and list(Path("out").glob("*.npz"))
    before = contents("out")
    assert run(100, *OUT).status == 2 and contents("out") == before


@pytest.mark.slow
@pytest.mark.parametrize("objectives", ["makespan", "makespan,maintenance_cost"])
def test_a_folder_without_a_stored_search_goes_on_from_its_result(run, objectives):
    changes = {"problem.objectives": objectives, "solver.max_evaluations": 30}
    changes["solver.algorithm"] = "nsga2" if "," in objectives else "ga"
    experiment = load("jobs-3", changes)
    experiment.save(first := experiment.solve(), "out")
    options = [*OUT, *(f"--set={key}={value}" for key, value in changes.items())]
    assert run(31, *options, "--seed", 9, file="jobs-3").status == 2
    longer = run(31, *options, file="jobs-3").json
    assert goes_on_from(longer, first.to_dict()) and longer["evaluations"] == 31
    assert longer["objectives"] == first.objectives
    assert longer.get("front") == first.to_dict().get("front")


def test_a_proof_of_the_first_release_is_made_again_unless_its_inputs_were_edited(run):
    first = json.loads((STORED / "format-1/run/result.json").read_text())
    inputs = Path(shutil.copytree(STORED / "format-1/run", "out"), "inputs.toml")
    text = inputs.read_text()
    inputs.write_text(text.replace("duration = 65.0", "duration = 5.0"))
    assert run(1000, *OUT, file=inputs).status == 2
    inputs.write_text(text)
    again = run(1000, *OUT, file=inputs).json
    assert again["optimal"] and again["evaluations"] == first["evaluations"]
    assert again["objectives"] == pytest.approx(first["objectives"])


@pytest.mark.slow
def test_a_damaged_search_goes_on_from_its_result_unless_code_might_have_changed(run):
    for file, status in (("jobs-3", 0), ("plant.toml", 2)):
        options = "--algorithm", "ga", "--out", Path(file).stem
        first = run(200, *options, file=file).json
        next(Path(Path(file).stem).glob("*.state")).write_bytes(b"PK")
        assert run(201, *options, file=file).status == status
        kept = json.loads(Path(Path(file).stem, "result.json").read_text())
        assert kept["objectives"] == first["objectives"]


@pytest.mark.slow
@pytest.mark.usefixtures("sketches")
def test_a_killed_run_resumes_from_its_checkpoint(study, cli):
    arguments = [
        "run",
        "study.toml",
        "--set",
        "problem.pause=0.015",
        "--set",
        "solver.population=10",
    ]
    with subprocess.Popen([COMMAND, *arguments]) as process:
        wait_until(lambda: list(Path().glob("results/study/checkpoint-*.npz")))
        process.kill()
    resumed = cli(*arguments, "--json")
    assert "Resuming" in resumed.err
    assert (
        resumed.json["solution"] == load("study.toml", {"solver.population": 10}).solve().solution
    )
