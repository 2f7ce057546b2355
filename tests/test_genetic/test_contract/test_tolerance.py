import numpy as np
import pytest

from genetic import Constraint, Objective, Problem, evaluate
from genetic.contract.tolerance import levelled, rounded
from operators import Real


def holds(value, **limits):
    return not Constraint("limit", "x", **limits).violation(np.array([value]))[0]


@pytest.mark.parametrize("unit", [1e-15, 1e-9, 1, 3e7, 1e15])
def test_an_amount_may_pass_its_limit_by_rounding_alone(unit):
    assert holds(unit * (1 + 1e-12), at_most=unit) and not holds(unit * (1 + 1e-8), at_most=unit)
    low = 3 * unit
    assert holds(low * (1 - 1e-12), at_least=low) and not holds(low * (1 - 1e-8), at_least=low)
    assert holds(1e-12 * unit, at_most=0, scale=unit)
    assert not holds(1e-8 * unit, at_most=0, scale=unit)


@pytest.mark.parametrize("failure", [1e-3, 1e-9, 1e-12])
def test_a_reliability_is_judged_by_its_chance_of_failure(failure):
    target = 1 - failure
    assert holds(np.nextafter(target, 0), at_least=target)
    assert not holds(1 - 1.01 * failure, at_least=target)


def test_a_given_tolerance_is_an_amount():
    assert holds(1000.4, at_most=1000, tolerance=0.5)
    assert not holds(1000.6, at_most=1000, tolerance=0.5)


def test_violations_are_alike_in_any_unit():
    sizes = [Constraint("c", "x", at_most=u).violation(np.array([2 * u]))[0] for u in (1e-20, 5)]
    assert sizes == [1, 1]


def test_a_limit_of_zero_with_no_scale_says_what_it_let_pass():
    class Balance(Problem):
        genome = Real(-1, 1)
        objectives = (Objective("x"),)
        constraints = (Constraint("balance", "x", at_most=0),)

        def evaluate_one(self, genes):
            return {"x": genes}

    assert not evaluate(Balance(), {"genes": 0.1 + 0.2 - 0.3}).warnings
    assert "by 5e-10" in evaluate(Balance(), {"genes": 5e-10}).warnings[0]
    assert not evaluate(Balance(), {"genes": 5e-9}).feasible


@pytest.mark.parametrize("equalise", [rounded, levelled])
@pytest.mark.parametrize("unit", [1e-9, 1, -1e9])
def test_only_rounding_errors_are_made_equal(equalise, unit):
    costs = equalise(unit * np.array([[0.1 + 0.2], [0.3], [0.3 + 1e-10], [0]]))[:, 0]
    assert costs[0] == costs[1] != costs[2] and costs[3] == 0
    chances = equalise(-np.array([[1 - 1e-13], [1 - 2e-13]]))
    assert chances[0] < chances[1]
