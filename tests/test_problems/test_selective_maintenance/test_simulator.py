"""Random histories of a plan."""

import math

import numpy as np
import pytest

from genetic import evaluate
from problems.selective_maintenance import SelectiveMaintenance
from tests.test_problems.test_selective_maintenance.systems import problem, published


@pytest.mark.slow
def test_simulation_agrees_with_the_plan_when_actions_are_certain():
    result = evaluate(problem(human_error=False), published("equal"), simulate=30_000)
    for name in ("cost", "reliability", "downtime"):
        estimate = result.simulation[name]
        gap = np.abs(np.subtract(estimate.mean, result.metrics[name]))
        assert (gap <= 4 * np.array(estimate.standard_error) + 1e-9).all()
    assert result.simulation["missed_target_probability"].mean in (0, 1)


def test_simulated_risks_match_their_closed_forms():
    # With shape 2 the second mission's hazard is 0.25 + 0.5 f, for f triangular on 0, 1, 2.
    data = {
        "components": [{"name": "C", "shape": 2, "scale": 20, "repair_cost": 1}],
        "actions": [
            {
                "component": "C",
                "name": "a",
                "cost": 0,
                "duration": 1,
                "age_factor": 1,
                "age_factor_best": 0,
                "age_factor_worst": 2,
            }
        ],
        "missions": [{"duration": 10}, {"duration": 10, "min_reliability": math.exp(-1)}],
        "budget": {"release": [0, 1000]},
    }
    risks = evaluate(SelectiveMaintenance(data), {"plan": {"C": ["a"]}}, simulate=40_000).simulation
    assert risks["missed_target_probability"].mean == pytest.approx(0.125, abs=0.007)
    assert risks["overspend_probability"].mean == pytest.approx(1 - math.exp(-0.25), abs=0.008)
