"""Plug-ins in several files."""

import shutil
import sys
from pathlib import Path

import pytest

from experiments import check, load, sweep

pytestmark = pytest.mark.filterwarnings("ignore:.*is not imported")
PLUGIN = """
import operators
from overhaul_costs import WEAR

from genetic import Objective, Parameters, Problem

class Settings(Parameters):
    fixed: float = 400

class Overhaul(Problem[Settings]):
    genome = operators.Integer(1, 100)
    objectives = [Objective("rate")]

    def evaluate_one(self, genes):
        import plant_formulas.rates
        return {"rate": plant_formulas.rates.rate(self.parameters.fixed, WEAR, genes)}
"""
FILES = {
    "p.py": PLUGIN,
    "p.toml": '[problem]\nkind = "p.py:Overhaul"',
    "operators.py": "raise SystemExit('shadowed')",
    "plant_formulas/__init__.py": "",
    "plant_formulas/powers.py": "square = lambda x: x * x",
    "plant_formulas/rates.py": "from .powers import square\n"
    "def rate(fixed, wear, age): return (fixed + wear * square(age)) / age",
}


def written(folder, wear):
    for name, text in (FILES | {"overhaul_costs.py": f"WEAR = {wear}"}).items():
        Path(folder, name).parent.mkdir(exist_ok=True, parents=True)
        Path(folder, name).write_text(text)
    return f"{folder}/p.toml"


def test_modules_beside_a_plugin_are_imported_and_count_in_its_identity(cli):
    path = list(sys.path)
    with pytest.warns(UserWarning, match="operators.py is not imported"):
        first = load(written("one", 0.25))
    name = first.digest()
    assert first.solve().objectives == {"rate": 20} and sys.path == path
    other = written("other", 0.25)
    Path("other/plant_formulas/powers.py").write_text("square = lambda x: 9 * x * x")
    assert load(other).solve().objectives["rate"] == pytest.approx(60, abs=0.1)
    assert first.solve().objectives == {"rate": 20} and load("one/p.toml").digest() == name
    Path("one/plant_formulas/powers.py").write_text("square = lambda x: 4 * x * x")
    edited = load("one/p.toml")
    assert edited.solve().objectives == {"rate": 40} and edited.digest() != name


def test_an_error_in_one_shows_its_line(cli):
    done = cli("check", written("one", "1 / 0"))
    assert done.status == 2 and "overhaul_costs.py, line 1, in <module>: WEAR = 1 / 0" in done.err


@pytest.mark.slow
def test_they_reach_workers_that_cannot_see_their_files(cli, sketches):
    experiment = load(written("one", 0.25))
    shutil.rmtree("one")
    document = sweep(experiment, "out", {"vary": {"problem.fixed": [100, 900]}}, workers=2)
    assert [each["objectives"]["rate"] for each in document["scenarios"]] == [10, 30]


def test_a_solution_may_list_only_what_is_done(cli):
    Path("p.py").write_text("""
from genetic import Objective, Problem
from operators import BitVector

class Chosen(Problem):
    genome, objectives = BitVector(6), [Objective("count")]
    def evaluate_one(self, genes):
        return {"count": genes.sum()}
    def decode(self, genes):
        return {"year": 1, "jobs": [{"unit": f"U{n}"} for n in range(6) if genes[n]]}
    def encode(self, solution):
        return [int({"unit": f"U{n}"} in solution["jobs"]) for n in range(6)]
""")
    Path("p.toml").write_text('[problem]\nkind = "p.py:Chosen"')
    assert not any(check(load("p.toml")).values())
    Path("plan.csv").write_text("variable,value\nyear,1\njobs[1].unit,U4\njobs[2].unit,U0")
    done = cli("evaluate", "p.toml", "--solution", "plan.csv", "--json")
    assert done.json["solution"]["jobs"] == [{"unit": "U0"}, {"unit": "U4"}]
