"""Loading an experiment, whatever its file holds."""

import tomllib
from pathlib import Path

import pytest
from hypothesis import given
from hypothesis import strategies as st

from experiments import load
from experiments.examples import FOLDER
from experiments.experiment import build
from experiments.reading.problem.inputs import Inputs
from genetic import InputError, solve

ODD = st.sampled_from(
    [
        -1,
        0,
        1,
        2,
        0.5,
        1e-300,
        1e-9,
        1e9,
        1e29,
        1e308,
        10**30,
        True,
        "",
        "x",
        [],
        [[]],
        [1, "a"],
        {},
        {"a": 1},
        float("nan"),
        float("inf"),
    ]
)
KINDS = [
    "selective-14",
    "break-6",
    "lifecycle-6",
    "jobs-3",
    "jobs-3-quality",
    "wind-gearbox",
    "standby",
    "protection",
    "fleet-5",
]


def places(node):
    for step, inner in list(node.items() if isinstance(node, dict) else enumerate(node[:2])):
        yield node, step
        if isinstance(inner, dict | list):
            yield from places(inner)


@pytest.mark.slow
@pytest.mark.parametrize("name", KINDS)
@given(data=st.data())
def test_any_value_anywhere_gives_a_result_or_a_clear_error(name, data):
    document = tomllib.loads((FOLDER / f"{name}.toml").read_text())
    document["problem"] |= {"replications": 2} if name == "lifecycle-6" else {}
    holder, step = data.draw(
        st.sampled_from([p for p in places(document) if p[1] != "replications"])
    )
    holder[step] = data.draw(ODD)
    try:
        problem = build(document, Inputs(Path()), name).problem
        result = solve(problem, {"algorithm": "nsga2", "max_evaluations": 3})
    except InputError as error:
        assert "not finite" not in str(error)
    else:
        assert result.objectives


@pytest.mark.parametrize(
    ("name", "changes", "message"),
    [
        ("fleet-5", {"problem.periods": 10**9}, "periods: should be less than or equal to 5000"),
        ("selective-14", {"solver.population": 10**9}, "population"),
        ("selective-14", {"problem.missions": [{"duration": 1}] * 5001}, "limit of 5,000"),
        ("jobs-3", {"problem.max_repairs": 10**9}, "max_repairs"),
    ],
)
def test_limits_are_refused_at_once(name, changes, message):
    with pytest.raises(InputError, match=message):
        load(name, changes)
