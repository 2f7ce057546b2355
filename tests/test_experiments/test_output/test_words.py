import pytest

from experiments.output.words import provenance
from genetic import Result


@pytest.mark.parametrize(
    "value, keys, claim",
    [
        (
            16.7,
            {"lower_bound": 16.069999999999997},
            "less cost than 16.07, so this one is within 3.8%",
        ),
        (
            2.0,
            {"lower_bound": 1.9999999},
            "less cost than 1.99999, so this one is within 0.000005%",
        ),
        (3e6, {"lower_bound": 2172454.99}, "less cost than 2172454, so this one is within 28%"),
        (8.0, {"upper_bound": 8.0800001}, "more cost than 8.08001, so this one is within 1.1%"),
        (8.0, {"lower_bound": 0.0}, "less cost than 0, so this one is within 100%"),
        (8.0, {"lower_bound": 8.0, "optimal": True}, "less cost than 8, so this one is optimal"),
    ],
)
def test_a_bound_is_rounded_so_that_its_sentence_stays_true(value, keys, claim):
    plan = {"kind": "", "feasible": True, "violations": [], "metrics": {}, "solution": {}}
    run = {"algorithm": "ga", "seed": 0, "evaluations": 1, "seconds": 1.0}
    gap = round(abs(keys.get("lower_bound", keys.get("upper_bound")) / value - 1), 9)
    result = Result(objectives={"cost": value}, gap=gap, **plan, **run, **keys)
    assert provenance(result).splitlines()[1] == f"No plan can have {claim}"
