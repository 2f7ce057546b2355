"""When the money arrives."""

import pytest

from genetic import evaluate
from tests.test_problems.test_selective_maintenance.systems import problem, published


@pytest.mark.parametrize(
    ("release", "first", "last"),
    [
        ("upfront", 1650, 0),
        ("equal", 110, 110),
        ("proportional", 1650 * 11 / 181.9, 1650 * 14.3 / 181.9),
        ({"first": 96, "step": 2}, 96, 124),
        ({"first": 124, "step": -2}, 124, 96),
        ([250] + [100] * 14, 250, 100),
    ],
)
def test_budget_releases(release, first, last):
    instalments = problem(**{"budget.release": release}).model.instalments
    assert (instalments[0], instalments[-1], instalments.sum()) == pytest.approx(
        (first, last, 1650)
    )


@pytest.mark.parametrize("key", ["carry_over", "budget.carry_over"])
def test_without_carry_over_each_period_stands_alone(key):
    result = evaluate(problem(**{key: False}), published("equal"))
    over = {f"period {n}": s - 110 for n, s in enumerate(result.metrics["spending"], 1) if s > 110}
    assert over
    assert {v.place: v.amount for v in result.violations} == pytest.approx(over)
