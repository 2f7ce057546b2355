"""Every case of a sweep keeps the best of all the plans found."""

import pytest

from experiments import Experiment, load, report, sweep
from genetic import evaluate
from tests.test_experiments.test_studies.bowl import Bowl, bowl

pytestmark = pytest.mark.usefixtures("reports")
BRIEF = {"solver.algorithm": "ga", "solver.population": 20, "solver.max_evaluations": 1500}


def assert_none_is_beaten(experiment, document):
    cases = [(experiment, document["base"])]
    cases += [(experiment.changed(each["changes"]), each) for each in document["scenarios"]]
    for case, own in cases:
        scored = evaluate(case.problem, own["solution"])
        assert (scored.feasible, scored.objectives) == (own["feasible"], own["objectives"])
        if "base_plan" in own:
            kept = evaluate(case.problem, document["base"]["solution"])
            assert own["base_plan"] == {"feasible": kept.feasible, "objectives": kept.objectives}
        for _, other in cases:
            if (rival := evaluate(case.problem, other["solution"])).feasible:
                gains = [
                    goal.sign * (own["objectives"][goal.name] - rival.objectives[goal.name])
                    for goal in case.problem.chosen_objectives
                ]
                assert own["feasible"] and (min(gains) < 0 or max(gains) < 1e-9)


@pytest.mark.slow
def test_a_budget_that_does_not_bind_brings_no_regret(tmp_path):
    experiment = load("selective-14", BRIEF)
    document = sweep(experiment, tmp_path, {"vary": {"problem.budget.total": ["+20%"]}})
    assert_none_is_beaten(experiment, document)
    assert document["scenarios"][0]["regret"] == 0
    assert report(tmp_path) == document


@pytest.mark.slow
@pytest.mark.parametrize("objectives", [(), ("depth", "size")])
def test_no_case_keeps_a_plan_that_anothers_beats(objectives, tmp_path):
    vary = {"problem.centre": [2, 2.5, 3.5, 4], "problem.most": [30, 36], "solver.seed": [1, 2]}
    experiment = bowl(objectives, most=45)
    document = sweep(experiment, tmp_path, {"vary": vary})
    assert_none_is_beaten(experiment, document)
    assert any(each["found_by"] for each in document["scenarios"])


def test_the_base_case_searches_as_long_as_the_scenarios(tmp_path):
    experiment = bowl()
    document = sweep(experiment, tmp_path, {"vary": {"problem.centre": [9]}})
    first = experiment.solve()
    again = experiment.changed({"solver.start": [first.solution]}).solve()
    assert document["base"]["objectives"] == again.objectives != first.objectives


@pytest.mark.slow
def test_regret_is_the_same_in_any_unit(tmp_path):
    def regret(unit):
        document = sweep(bowl(unit=unit), tmp_path, {"vary": {"problem.centre": [7]}})
        return document["scenarios"][0]["regret"] / unit

    assert regret(2.0**-60) == regret(1) == regret(2.0**60) > 0


@pytest.mark.slow
@pytest.mark.parametrize("narrowed", [{"max_visits": 6}, {"window_opens": "replace_at"}])
def test_a_plan_outside_a_scenarios_ranges_is_not_taken(narrowed, tmp_path):
    experiment = load("wind-gearbox")
    (scenario,) = sweep(experiment, tmp_path, {"scenarios": [{"problem": narrowed}]})["scenarios"]
    alone = experiment.changed(scenario["changes"]).solve()
    assert (scenario["solution"], scenario["objectives"]) == (alone.solution, alone.objectives)
    assert scenario["regret"] is None and "outside the range" in scenario["warnings"][-1]


def test_a_noisy_model_compares_plans_on_the_reported_figures(tmp_path):
    class Noisy(Bowl):
        replications = 50

        def simulate(self, genes, histories, rng):
            exact = self.evaluate_one(genes)
            return {name: value * rng.uniform(0, 2, histories) for name, value in exact.items()}

    experiment = Experiment(Noisy(), bowl().solver)
    assert_none_is_beaten(
        experiment, sweep(experiment, tmp_path, {"vary": {"problem.centre": [2, 4]}})
    )


@pytest.mark.slow
def test_a_sweep_that_was_cut_short_says_so_and_resumes(tmp_path, reports):
    def interrupt(done, total):
        if done == total > 1:
            raise KeyboardInterrupt

    settings = {"vary": {"problem.idle": [1]}}
    with pytest.raises(KeyboardInterrupt):
        sweep(bowl(), tmp_path, settings, progress=interrupt)
    report(tmp_path)
    assert "repeat the command" in reports[-1].warnings[-1]
    assert sweep(bowl(), tmp_path, settings, workers=2)["scenarios"][0]["regret"] == 0
    assert not reports[-1].warnings
