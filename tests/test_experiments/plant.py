"""A quick plug-in for tests of commands. The environment can make it misbehave."""

from pathlib import Path

CODE = """
import itertools, os, time
from genetic import Objective, Problem
from operators import RealVector

def told(what):  # No variable is named in full, so none counts as an input.
    return os.environ.get(f"PLANT_{what}")

class Plant(Problem):
    code_version = 1
    genome = RealVector(-5, 5, 6)
    objectives = (Objective("cost"),)

    def setup(self):
        self.calls = itertools.count()

    def evaluate_one(self, genes):
        if next(self.calls) == 60 and (act := told("ACT")):
            exec(act)
        time.sleep(float(told("SECONDS") or 0))
        return {"cost": float((genes**2).sum())}
"""
FILE = """
[problem]
kind = "plant.py:Plant"
[solver]
algorithm = "ga"
population = 10
"""


def write_plant(folder=Path()):
    (folder / "plant.py").write_text(CODE)
    (folder / "plant.toml").write_text(FILE)


def without_figures(monkeypatch):
    """Drawing would take most of a test's time."""
    monkeypatch.setattr("experiments.output.run_folder.charts_of", lambda _: [])


def contents(folder):
    return {path.name: path.read_bytes() for path in Path(folder).iterdir() if path.is_file()}
