"""What a sweep runs."""

import pytest

from experiments import load, report, sweep


@pytest.mark.slow
def test_a_sweep_gives_each_optimum_and_the_base_plans_score(tmp_path):
    settings = {
        "vary": {"problem": {"costs": {"corrective": [1, "+100%"]}}},
        "grid": {"problem.costs.inspection": ["50%"], "problem.max_visits": [20, 6]},
        "scenarios": [{"name": "dear", "problem": {"costs": {"opportunistic": 1}}}],
    }
    document = sweep(load("wind-gearbox"), tmp_path, settings)
    cheap, dear, looks, short, named = document["scenarios"]
    assert dear["changes"] == {"problem.costs.corrective": 4}
    rates = [each["objectives"]["cost_rate"] for each in (cheap, dear, looks, named)]
    assert rates == pytest.approx([0.178312, 0.250414, 0.196433, 0.226545], abs=1e-6)
    # Two more for each corrective, which ends 15.37% of cycles that last 5.899 on average.
    assert dear["base_plan"]["objectives"]["cost_rate"] == pytest.approx(
        0.206676 + 2 * 0.15372 / 5.899, abs=1e-5
    )
    assert short["base_plan"] == looks["base_plan"] and short["solution"]["replace_at"] == 6
    assert report(tmp_path) == document


@pytest.mark.slow
@pytest.mark.usefixtures("sketches")
def test_a_base_plan_may_break_a_scenario_or_not_fit_it(tmp_path):
    experiment = load("fleet-5", {"solver.algorithm": "memetic", "solver.max_evaluations": 30_000})
    vary = {"problem.budget": [1500], "problem.periods": [6], "problem.machines.*.wear": ["-50%"]}
    poor, short, gentle = sweep(experiment, tmp_path, {"vary": vary})["scenarios"]
    assert poor["feasible"] and not poor["base_plan"]["feasible"]
    assert short["feasible"] and "needs 6" in short["base_plan"]["error"]
    assert list(gentle["changes"].values()) == [0.03] * 5 and gentle["regret"] >= 0
