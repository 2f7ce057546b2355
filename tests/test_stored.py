"""Files that earlier releases wrote keep opening, whole."""

import json
import shutil
from pathlib import Path

import pytest

from experiments import load, report
from genetic import evaluate
from genetic.identity import digest
from problems.lifetimes import Gamma, Weibull

STORED = Path(__file__).with_name("stored")


def holds(new, old):
    """Later releases may add keys."""
    if isinstance(old, dict):
        return all(key in new and holds(new[key], value) for key, value in old.items())
    if isinstance(old, list):
        return len(new) == len(old) and all(map(holds, new, old))
    return new == pytest.approx(old)


@pytest.mark.parametrize(
    ("name", "document"), [("run", "result"), ("compare", "summary"), ("sweep", "summary")]
)
def test_format_1_results_are_reported(name, document, tmp_path):
    folder = shutil.copytree(STORED / "format-1" / name, tmp_path / name)
    stored = json.loads((folder / f"{document}.json").read_text())
    assert holds(report(folder), stored)
    assert "<img" in (folder / "report.html").read_text()


def test_format_1_inputs_score_their_result():
    stored = json.loads((STORED / "format-1/run/result.json").read_text())
    scored = evaluate(load(STORED / "format-1/run/inputs.toml").problem, stored)
    assert scored.objectives == pytest.approx(stored["objectives"])


@pytest.mark.parametrize("algorithm", ["ga", "memetic", "nsga2"])
def test_format_1_checkpoints_resume(algorithm, tmp_path):
    path, seen = shutil.copy(STORED / f"format-1/{algorithm}.npz", tmp_path), []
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


def test_names_of_inputs_ignore_defaults_but_not_families():
    assert digest(Weibull(shape=2, scale=1)) == digest(
        Weibull(distribution="weibull", shape=2, scale=1)
    )
    assert digest(Weibull(shape=2, scale=1)) != digest(Gamma(shape=2, scale=1))
