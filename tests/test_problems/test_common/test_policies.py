"""The ranges in which policies are searched."""

import numpy as np
import pytest

from benchmarks.instances import example
from genetic import InputError, Objective, Problem, solve
from operators import Composite
from problems.common.policies import Range


@pytest.mark.slow
def test_a_range_of_many_orders_of_magnitude_is_searched_closely():
    ranges = {"inspections": 13, "interval": {"min": 1e-3, "max": 1e12}}
    problem = example("protection", objectives=["cost_rate"], **ranges)
    result = solve(problem, {"max_evaluations": 1500}, views=False)
    assert result.solution["interval"] == pytest.approx(811.41, abs=0.5) and not result.warnings


def test_a_search_that_stops_short_of_a_better_edge_says_so():
    result = solve(example("standby"), {"algorithm": "ga", "max_evaluations": 10}, views=False)
    assert result.solution["test_interval"] < 8750
    assert "test_interval is better still at 8760, the upper edge" in result.warnings[0]


@pytest.mark.parametrize("unit", [1e-9, 1e-3, 1, 7, 1e9])
def test_rounding_does_not_cost_a_grid_its_last_value(unit):
    for low, high, step, steps in [(1e5, 100000.003, 0.001, 3), (0.1, 30000.1, 1e-4, 3 * 10**8)]:
        assert Range(min=low * unit, max=high * unit, step=step * unit).ends == (0, steps)


@pytest.mark.parametrize(
    ("name", "changes", "message"),
    [
        ("wind-gearbox", {"defect.parts.1.weight": 0.2}, "weights sum to 1.1"),
        ("wind-gearbox", {"defect.parts.2.shape": -1}, r"defect.parts\[2\].shape"),
        ("wind-gearbox", {"inspections": 9, "replace_at": 4}, "range is empty"),
        ("wind-gearbox", {"inspections": "never"}, 'inspections: should be "inf" or'),
        ("standby", {"test_interval.min": 9000}, "test_interval: the range is empty"),
        ("standby", {"maintenances.max": 2.5}, "whole number"),
        ("protection", {"inspections.min": 0}, "inspections: should be from 1"),
        ("protection", {"criticality.cost_rate": 1}, "another metric"),
    ],
)
def test_bad_parameters(name, changes, message):
    with pytest.raises(InputError, match=message):
        example(name, **changes)


def test_a_time_is_fitted_to_full_precision_in_a_short_run():
    class Bowl(Problem):
        objectives = (Objective("cost"),)
        genome = Composite(**{name: Range(min=1e-3, max=1e9).genome() for name in "abc"})

        def evaluate(self, genes):
            a, b, c = (np.log(genes[name]) for name in "abc")
            return {"cost": (a - 1) ** 2 + 30 * (a - b) ** 2 + 30 * (b - c) ** 2}

    result = solve(Bowl(), {"max_evaluations": 400}, views=False)
    assert list(result.solution.values()) == pytest.approx([np.e] * 3, rel=1e-4)
