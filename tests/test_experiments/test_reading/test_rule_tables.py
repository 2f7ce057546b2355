"""The keys of a real plant, as planners write them in sheets."""

from pathlib import Path

import pytest

from experiments import load

pytestmark = pytest.mark.usefixtures("cli")  # It works in a folder of its own.


def with_rules(text):
    Path("rules.csv").write_text(text)
    Path("plant.toml").write_text('extends = "station"\n[problem]\nrules = "rules.csv"')
    return load("plant.toml")


@pytest.mark.parametrize(
    "text",
    [
        "name,component,at_most\none,Screen A,1\ntwo,Screen B,2\nTotal,,3",
        "component,every,at_most\nScreen A,1,1\nScreen B,1,2\n,2,3",
    ],
)
def test_a_limit_on_the_whole_plant_is_no_row_of_totals(text):
    assert [rule.at_most for rule in with_rules(text).problem.parameters.rules] == [1, 2, 3]


def test_rules_take_the_headers_that_actions_do():
    (rule,) = with_rules("asset,task,at most\nScreen A,service,1").problem.parameters.rules
    assert (rule.component, rule.action) == ("Screen A", "service")


@pytest.mark.filterwarnings("ignore:.*no rows")
def test_a_table_of_rules_may_be_empty():
    experiment = with_rules("name,component,at_most\n")
    assert not experiment.problem.parameters.rules and "no rows" in experiment.warnings[0]


def test_a_confidence_may_be_a_percentage():
    assert load("station", {"problem.confidence": "95%"}).problem.parameters.confidence == 0.95
