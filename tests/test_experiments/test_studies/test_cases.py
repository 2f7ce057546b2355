"""Problems that are objects, and come from no file."""

import pytest

from experiments import Experiment, compare, sweep
from genetic import Solver
from tests.toys import Knapsack


@pytest.mark.slow
@pytest.mark.usefixtures("sketches")
def test_an_object_from_a_notebook_gets_studies_and_reports(tmp_path):
    class Local(Knapsack):
        pass

    experiment = Experiment(Local(), Solver(max_evaluations=300))
    experiment.save(experiment.solve(), tmp_path / "run")
    assert "Optimal plan: worth 29" in (tmp_path / "run/report.html").read_text()
    assert len(compare(experiment, tmp_path / "compare", {"seeds": 2}, workers=2)["pairs"]) == 3
    swept = sweep(experiment, tmp_path / "sweep", {"vary": {"problem.objectives": [["weight"]]}})
    assert swept["scenarios"][0]["objectives"] == {"weight": 0}


@pytest.mark.usefixtures("sketches")
def test_what_a_notebook_object_holds_reaches_its_runs_and_tells_them_apart(tmp_path):
    class Scaled(Knapsack):
        def __init__(self, factor):
            self.factor = factor
            super().__init__()

        def evaluate(self, population):
            metrics = super().evaluate(population)
            return metrics | {"worth": self.factor * metrics["worth"]}

    for factor in (1, 2):
        document = compare(Experiment(Scaled(factor)), tmp_path, {"seeds": 1, "variants": [{}]})
        assert document["variants"][0]["best"] == 29 * factor
