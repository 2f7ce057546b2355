"""The bundled examples."""

from pathlib import Path

import pytest

from experiments import compare, load, sweep
from experiments.examples import catalogue

pytestmark = pytest.mark.slow


@pytest.mark.usefixtures("sketches")
def test_examples_are_listed_and_copied_without_overwriting(cli):
    assert "14 components" in cli("examples").out
    assert cli("examples", "selective-14").status == 0
    start = 'solver.start="selective-14.published-equal.json"'
    done = cli("run", "selective-14.toml", "--set", start, "--max-evaluations", 1, "--json")
    assert done.json["objectives"]["downtime"] == pytest.approx(62.14)
    assert "already exists" in cli("examples", "selective-14").err


@pytest.mark.parametrize(
    "name",
    [name for name in catalogue() if "lifecycle" not in name and ":" not in catalogue()[name][:9]],
)
def test_every_example_runs_and_its_result_scores_the_same(cli, name):
    limits = ("--max-evaluations", 3000, "--time-limit", 5)
    done = cli("run", name, *limits, "--out", "out", "--json")
    result = done.json
    assert "could not be drawn" not in done.err
    assert Path("out/plan.csv").exists() and list(Path("out").glob("*.svg"))
    assert Path("out/front.csv").exists() == bool(result.get("front"))
    scored = cli("evaluate", "out/inputs.toml", "--solution", "out/result.json")
    assert scored.status == 0
    assert all(f"{value:.6g}" in scored.out for value in result["objectives"].values())


@pytest.mark.parametrize(
    "name", [n for n, text in catalogue().items() if text.startswith(("Sweep:", "Compare:"))]
)
@pytest.mark.usefixtures("reports")
def test_every_bundled_study_is_sound(name, tmp_path):
    experiment = load(name, {"solver.max_evaluations": 8000})
    if experiment.sweep:
        runs = sweep(experiment, tmp_path)["scenarios"]
    else:
        experiment = load(name, {"solver.max_evaluations": 1500})
        document = compare(experiment, tmp_path, experiment.compare.model_dump() | {"seeds": 1})
        runs = [variant["runs"][0] for variant in document["variants"]]
    assert any(run["feasible"] for run in runs) and not any(run["error"] for run in runs)
