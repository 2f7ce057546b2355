import sys
from pathlib import Path

import pytest

from experiments import load
from experiments.examples import FOLDER

OPERATOR = """
from operators import Mutation

class Nudge(Mutation):
    size: float = 1

    def mutate(self, row, genome, rng):
        return (row + self.size * rng.standard_normal()).clip(genome.low, genome.high)
"""


@pytest.mark.slow
@pytest.mark.parametrize("workers", [1, 2])
@pytest.mark.usefixtures("sketches")
def test_an_error_during_a_run_shows_the_users_line_and_prints_stay_out_of_the_json(
    cli, template, workers
):
    template("        cycle =", "        print('chatter')\n        cycle =")
    arguments = (
        "run",
        "mine/plugin-template.toml",
        "--json",
        "--workers",
        workers,
        "--max-evaluations",
        500,
    )
    assert cli(*arguments).json["feasible"]
    template("print('chatter')", "assert abs(age - 493) > 2")
    done = cli(*arguments, "--max-evaluations", 1500, "--traceback")
    assert "line 28, in evaluate_one: assert abs(age - 493) > 2" in done.json["warnings"][0]
    assert done.json["feasible"] and "Traceback" in done.err


def test_the_whole_trace_of_a_constructors_error_is_shown_on_request(cli, template):
    own = "    def __init__(self, {}):\n        1 / 0\n\n    def setup"
    template("    def setup", own.format("*given"))
    brief, whole = (
        cli("check", "mine/plugin-template.toml", *more) for more in ([], ["--traceback"])
    )
    assert "in __init__: 1 / 0" in brief.err and "Traceback" not in brief.err
    assert "Traceback" in whole.err and whole.status == 2
    template("*given", "")
    assert "should take parameters and objectives" in cli("check", "mine/plugin-template.toml").err


@pytest.mark.slow
@pytest.mark.usefixtures("sketches")
def test_operators_plug_in_too(cli, template):
    Path("mine/nudge.py").write_text(OPERATOR)
    change = "--set", 'solver.mutation={name="nudge.py:Nudge", size=20}'
    done = cli(
        "run",
        "mine/plugin-template.toml",
        *change,
        "--algorithm",
        "ga",
        "--max-evaluations",
        900,
        "--json",
        "--out",
        "out",
    )
    assert done.json["solution"]["age"] == pytest.approx(493, abs=3)
    assert load("out/inputs.toml").solve().solution == done.json["solution"]
    Path("mine/nudge.py").write_text(
        OPERATOR.replace("genome.low", "-9").replace("row +", "-row +")
    )
    assert "the mutation gave a plan" in cli("check", "mine/plugin-template.toml", *change).err


def test_modules_and_entry_points(cli, tmp_path, monkeypatch):
    site = tmp_path / "site"
    (site / "mine-1.dist-info").mkdir(parents=True)
    (site / "mine-1.dist-info/METADATA").write_text("Name: mine\nVersion: 1\n")
    points = "[evomaint.problems]\nrenewal = my_models:AgeReplacement\n"
    points += "[evomaint.operators]\nnudge = my_models:Nudge\n"
    (site / "mine-1.dist-info/entry_points.txt").write_text(points)
    (site / "my_models.py").write_text((FOLDER / "plugin-template.py").read_text() + OPERATOR)
    monkeypatch.syspath_prepend(site)
    for kind, mutation in (("renewal", "nudge"), ("my_models:AgeReplacement", "my_models:Nudge")):
        experiment = load("plugin-template", {"problem.kind": kind, "solver.mutation": mutation})
        assert type(experiment.problem) is sys.modules["my_models"].AgeReplacement
        assert type(experiment.solver.mutation[0]) is sys.modules["my_models"].Nudge
