"""`check`, on a sound plug-in and on broken ones."""

import random
from dataclasses import replace

import pytest

from experiments import Experiment, check, load
from experiments.reading.study_settings import Compare, Sweep, Tune
from experiments.studies.problem_sets import warnings_about
from tests.test_experiments.test_studies.bowl import Bowl, bowl


@pytest.mark.slow
def test_the_template_finds_the_known_optimum_and_passes_its_checks(cli, template):
    result = cli("run", "mine/plugin-template.toml", "--json", "--out", "out").json
    assert result["solution"]["age"] == pytest.approx(493.05, abs=0.01)
    assert result["objectives"]["cost_rate"] == pytest.approx(0.00346204, abs=5e-9)
    assert cli("check", "out/inputs.toml", "--json").json["passed"]
    assert (
        "upper edge"
        in load("mine/plugin-template.toml", {"problem.oldest": 300}).solve().warnings[0]
    )


@pytest.mark.parametrize(
    ("old", "new", "message"),
    [
        (
            'genes["age"]',
            'genes["aeg"]',
            'line 26, in evaluate_one: given, age = self.parameters, genes["aeg"]',
        ),
        ("def setup(self)", "def setup(self:", "plugin-template.py, line 22"),
        ("from genetic", "import absent\nfrom genetic", "line 3, in <module>: import absent"),
        ("cost / cycle", 'cost / cycle * float("nan")', "not finite"),
        ("cost / cycle", "[cost, cycle]", "several numbers"),
        ('"cost_rate": ', '"costrate": ', "did you mean 'costrate'"),
        ("cost / cycle", '__import__("random").random()', "not repeatable"),
        (', Objective("failure_rate")', "", "`objectives` as a list"),
        (
            "    def setup",
            "    def decode(self, g): return {'a': 5}\n    def setup",
            "needs an `encode`",
        ),
        (
            "    def setup",
            "    from genetic import Constraint as C\n"
            "    constraints = [C('c', 'cost_rate', at_most=[1, 2])]\n    def setup",
            "limits or places of 'c'",
        ),
        ("self.genome = ", "self.genom = ", "needs a `genome`"),
        ("class AgeReplacement", "class AgeRenewal", "unknown class 'AgeReplacement'"),
        (
            "    def setup",
            "    def encode(self, s): return {'age': 5}\n    def setup",
            "does not undo",
        ),
        (
            "    def setup",
            "    def repair(self, p, rng): return {'age': -p['age']}\n    def setup",
            "not in the genome",
        ),
        ("        given, age", "        raise SystemExit(9)\n        given, age", "SystemExit"),
    ],
)
def test_check_names_what_is_wrong_with_a_plugin(cli, template, old, new, message):
    template(old, new)
    done = cli("check", "mine/plugin-template.toml")
    assert done.status == 2 and message in done.err


def faults(experiment):
    return " ".join(filter(None, check(experiment).values()))


@pytest.mark.parametrize(
    "table",
    [
        {"tune": Tune(fixed=("populaton",))},
        {"compare": Compare.parse({"variants": [{"populaton": 4}]})},
        {"sweep": Sweep.parse({"vary": {"solver.populaton": [4]}})},
    ],
)
def test_a_study_that_the_command_refuses_fails_in_python_too(table):
    assert "did you mean 'population'" in faults(replace(bowl(), **table))


@pytest.mark.parametrize(
    ("name", "meant"), [("dept", "depth"), ("rooom", "room"), ("gene", "genes"), ("budget", None)]
)
def test_a_measure_may_be_of_a_figure_that_other_inputs_give_but_not_misspelt(name, meant):
    class Measured(Bowl):
        metric_measures = {name: "money", "size": "time"}

    found = faults(Experiment(Measured()))
    assert f"did you mean {meant!r}" in found if meant else not found


def test_a_random_tie_breaker_is_not_repeatable():
    class Fickle(Bowl):
        def evaluate_one(self, genes):
            return super().evaluate_one(genes) | {"size": random.random()}

    assert "not repeatable" in faults(Experiment(Fickle()))


def test_a_search_that_a_run_would_forgive_fails_the_check():
    class Broken(Bowl):
        def improve(self, genes, task):
            return 1 / 0

    assert "ZeroDivisionError" in faults(Experiment(Broken()))


def test_a_study_words_its_own_files_warnings_as_a_run_does():
    own, other = (replace(bowl(), warnings=[text]) for text in ("odd", "strange"))
    assert warnings_about({"own": own, "other": other}, []) == ["odd", "other: strange"]
