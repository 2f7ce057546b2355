"""What a comparison runs."""

import pytest

from experiments import compare, load


@pytest.mark.slow
def test_several_problems_and_a_grid(tmp_path):
    settings = {
        "seeds": 2,
        "grid": {"population": [4, 30], "crossover": ["block", "rows"]},
        "problems": ["fleet-5"],
        "best_known": {"fleet-5": 7064},
    }
    changes = {"solver.algorithm": "ga", "solver.max_evaluations": 300}
    document = compare(load("selective-14", changes), tmp_path, settings)
    assert sum(document["friedman"]["ranks"].values()) == 10 and len(document["pairs"]) == 6
    fleet = document["problems"][1]["variants"][0]
    assert fleet["gap"] == pytest.approx(fleet["median"] / 7064 - 1)
    assert (tmp_path / "median-total-cost-fleet-5.pdf").exists()


@pytest.mark.usefixtures("sketches")
def test_fronts_are_compared_on_one_scale(tmp_path):
    variants = [
        {"name": "exact"},
        {"name": "brief", "algorithm": "nsga2", "population": 4, "generations": 1},
    ]
    experiment = load("wind-gearbox-front", {"solver.max_evaluations": 2000})
    exact, brief = compare(experiment, tmp_path, {"seeds": 3, "variants": variants})["variants"]
    assert exact["igd_plus"] == 0 < brief["igd_plus"]
    assert brief["median"] < exact["median"] < 1.21
