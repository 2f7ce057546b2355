from pathlib import Path

import pytest

PLANS = Path(__file__).parents[1] / "benchmarks" / "best-known"


@pytest.mark.slow
@pytest.mark.parametrize(
    ("name", "value"),
    [
        ("selective-14", 16.70),
        ("selective-100", 120.83),
        ("jobs-40", 2857.73),
        ("fleet-60", 227_395.65),
    ],
)
def test_evaluate_confirms_the_best_known_plans(cli, name, value):
    result = cli("evaluate", name, "--solution", PLANS / f"{name}.json", "--json").json
    assert result["feasible"]
    assert list(result["objectives"].values()) == pytest.approx([value], rel=3e-6)
