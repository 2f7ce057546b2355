"""A warning about any file that an experiment reads reaches the answer."""

import json
from pathlib import Path

import pytest

from experiments.app.drafts import from_uploads

MACHINE = {
    "name": "Fenêtre",
    "reliability": 0.9,
    "maintenance_cost": 5,
    "replacement_cost": 20,
    "breakdown_cost": 50,
    "wear": 0.1,
    "maintenance_gain": 0.1,
}
KEYS = ", ".join(f"{key} = {value!r}" for key, value in MACHINE.items())
FLEET = f'[problem]\nkind = "fleet-renewal"\nperiods = 2\ndemand = 1\nmachines = [{{{KEYS}}}]\n'
DOUBT = "was read as cp1252, but a word could be"


def doubted(warnings):
    return [Path(text.partition(f": {DOUBT}")[0]).name for text in warnings if DOUBT in text]


def test_a_doubtful_code_page_is_reported_for_each_file_that_is_extended(cli):
    Path("base.toml").write_bytes(FLEET.encode("cp1252"))
    Path("plant.toml").write_text('extends = "base.toml"')
    assert doubted(cli("check", "plant.toml", "--json").json["warnings"]) == ["base.toml"]


def test_a_doubtful_code_page_is_reported_for_an_upload():
    draft = from_uploads({"plant.toml": FLEET.encode("cp1252")})
    assert doubted(draft.warnings) == ["plant.toml"]


def test_a_doubtful_code_page_is_reported_for_a_plan_in_json(cli):
    Path("plant.toml").write_text(FLEET, encoding="utf-8")
    plan = cli("run", "plant.toml", "--json").json["solution"]
    Path("plan.json").write_bytes(json.dumps(plan, ensure_ascii=False).encode("cp1252"))
    answer = cli("evaluate", "plant.toml", "--solution", "plan.json", "--json").json
    assert doubted(answer["warnings"]) == ["plan.json"]


def test_a_doubtful_code_page_is_reported_for_a_parameter_in_json(cli):
    Path("own.py").write_text(
        "from genetic import Objective, Parameters, Problem\n"
        "from operators import IntegerVector\n"
        "class Given(Parameters):\n    prices: dict[str, float]\n"
        "class Own(Problem[Given]):\n"
        "    objectives = [Objective('cost')]\n"
        "    genome = IntegerVector(0, 1, 2)\n"
        "    def evaluate_one(self, genes):\n        return {'cost': float(genes[0])}\n"
    )
    Path("prices.json").write_bytes('{"Fenêtre": 1}'.encode("cp1252"))
    Path("own.toml").write_text('[problem]\nkind = "own.py:Own"\nprices = "prices.json"')
    assert doubted(cli("check", "own.toml", "--json").json["warnings"]) == ["prices.json"]


@pytest.mark.parametrize("command", ["check", "compare"])
def test_a_variants_own_starting_plan_is_warned_of(cli, command):
    Path("plan.csv").write_text(
        "machine,period 1,period 2,remark\nFenêtre,operate,operate,new", encoding="utf-8"
    )
    variants = '[compare]\nseeds = 2\nvariants = [{name = "a", start = "plan.csv"}, {name = "b"}]'
    Path("plant.toml").write_text(f"{FLEET}[solver]\nmax_evaluations = 20\n{variants}", "utf-8")
    warnings = cli(command, "plant.toml", "--json").json["warnings"]
    assert len(warnings) == 1
    assert "plan.csv" in warnings[0]
    assert "remark" in warnings[0]


def test_check_gives_the_warnings_of_a_sweeps_scenarios(cli):
    sweep = 'budget = 100\n[sweep]\nvary = {"problem.budget" = [1]}'
    Path("plant.toml").write_text(FLEET + sweep, encoding="utf-8")
    (warning,) = cli("check", "plant.toml", "--json").json["warnings"]
    assert warning.startswith("budget=1: budget, 1, is below")
