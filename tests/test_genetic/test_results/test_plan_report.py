"""`evaluate`."""

from genetic import evaluate, solve
from tests.toys import Knapsack


def test_evaluate_takes_a_solution_or_a_whole_result():
    result = solve(Knapsack())
    for plan in (result, result.solution, result.to_dict()):
        scored = evaluate(Knapsack(), plan).to_dict()
        assert scored["metrics"] == {"worth": 29, "weight": 12}
        assert "algorithm" not in scored
