import json
import math
import sys
from pathlib import Path

import numpy as np
import pytest

from experiments import Experiment, compare, load, sweep
from experiments.examples import FOLDER
from genetic import Solver, evaluate, solve
from genetic.evaluation import evaluator as scoring
from tests.toys import Counting, Knapsack

OPERATOR = """
from operators import Mutation

class Nudge(Mutation):
    size: float = 1

    def mutate(self, row, genome, rng):
        return (row + self.size * rng.standard_normal()).clip(genome.low, genome.high)
"""


@pytest.fixture
def template(cli):
    """Copy the template out, and give a function that edits its code."""
    assert cli("examples", "plugin-template", "--out", "mine").status == 0
    code = Path("mine/plugin-template.py")
    return lambda old, new: code.write_text(code.read_text().replace(old, new))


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
    done = cli(*arguments, "--max-evaluations", 5000)
    assert done.status == 2 and "line 28, in evaluate_one: assert abs(age - 493) > 2" in done.err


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


@pytest.mark.usefixtures("sketches")
def test_an_object_from_a_notebook_gets_studies_and_reports(tmp_path):
    class Local(Knapsack):
        pass

    experiment = Experiment(Local(), Solver(max_evaluations=300))
    experiment.save(experiment.solve(), tmp_path / "run")
    assert "Optimal plan: worth 29" in (tmp_path / "run/report.html").read_text()
    assert len(compare(experiment, tmp_path / "compare", {"seeds": 2}, workers=2)["pairs"]) == 3
    swept = sweep(experiment, tmp_path / "sweep", {"vary": {"problem.objectives": [["weight"]]}})
    assert swept["scenarios"][0]["objectives"] == {"weight": 0}


@pytest.mark.usefixtures("sketches")
def test_what_a_notebook_object_holds_reaches_its_runs_and_tells_them_apart(tmp_path):
    class Scaled(Knapsack):
        def __init__(self, factor):
            self.factor = factor
            super().__init__()

        def evaluate(self, population):
            metrics = super().evaluate(population)
            return metrics | {"worth": self.factor * metrics["worth"]}

    for factor in (1, 2):
        document = compare(Experiment(Scaled(factor)), tmp_path, {"seeds": 1, "variants": [{}]})
        assert document["variants"][0]["best"] == 29 * factor


def test_repeats_are_not_evaluated_again_and_the_cache_is_bounded(monkeypatch):
    problem = Counting()
    evaluator, rows = (
        scoring.Evaluator(problem),
        problem.genome.sample(50, np.random.default_rng(0)),
    )
    first = evaluator(np.vstack([rows, rows]))
    assert (evaluator(rows).costs == first.costs[:50]).all() and len(problem.seen) == 50
    monkeypatch.setattr(scoring, "_CACHE_BYTES", 40_000)
    evaluator = scoring.Evaluator(problem)
    for seed in range(30):
        evaluator(problem.genome.sample(50, np.random.default_rng(seed)))
    assert len(evaluator.remembered().rows) < 200


def outage_by_hand(grid, starts):
    jobs, means, excesses, feasible = grid["Interventions"], [], [], True
    for period, scenarios in enumerate(grid["Scenarios_number"], 1):
        active = {n: s for n, s in starts.items() if s <= period < s + jobs[n]["Delta"][s - 1]}
        sums = sorted(
            sum(jobs[n]["risk"][str(period)][str(s)][k] for n, s in active.items())
            for k in range(scenarios)
        )
        means.append(sum(sums) / scenarios)
        excesses.append(max(0, sums[math.ceil(grid["Quantile"] * scenarios) - 1] - means[-1]))
        for resource, limits in grid["Resources"].items():
            load_ = sum(
                jobs[n]["workload"].get(resource, {}).get(str(period), {}).get(str(s), 0)
                for n, s in active.items()
            )
            feasible &= limits["min"][period - 1] <= load_ <= limits["max"][period - 1]
        for one, other, season in grid["Exclusions"].values():
            feasible &= not (
                one in active and other in active and period in grid["Seasons"][season]
            )
    return feasible, grid["Alpha"] * np.mean(means) + (1 - grid["Alpha"]) * np.mean(excesses)


def test_outage_planning_follows_the_challenges_rules(tmp_path):
    grid = json.loads((FOLDER / "outage-planning.json").read_text())
    loose = json.loads(json.dumps(grid)) | {"T": "10", "ComputationTime": 15}
    for job in loose["Interventions"].values():
        job |= {"tmax": str(job["tmax"]), "Delta": [float(length) for length in job["Delta"]]}
    (tmp_path / "loose.json").write_text(json.dumps(loose))
    problem = load("outage-planning", {"problem.instance": str(tmp_path / "loose.json")}).problem
    plans = [problem.decode(row) for row in problem.genome.sample(40, np.random.default_rng(0))]
    for plan in [*plans, solve(problem, {"max_evaluations": 3000}).solution]:
        result = evaluate(problem, plan)
        assert (result.feasible, result.objectives["risk"]) == pytest.approx(
            outage_by_hand(grid, plan["starts"])
        )
    assert result.feasible
