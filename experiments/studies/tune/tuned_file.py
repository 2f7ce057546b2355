"""`tuned.toml`: the experiment with the settings that the verdict allows."""

import textwrap
import tomllib
from dataclasses import replace

import tomli_w

from experiments.experiment import Experiment
from experiments.output.words import printable
from experiments.studies.tune.verdict import Verdict
from genetic import Solver

TUNED_FILE = "tuned.toml"
_COMMENT_WIDTH = 100
"""Characters in a line of the opening comment."""


def tuned_file(experiment: Experiment, solver: Solver, verdict: Verdict) -> str:
    """It holds the tables, and names plug-ins by their whole paths, so it runs from any folder."""
    tuned = replace(experiment, solver=solver.updated(seed=experiment.solver.seed))
    tables = tomllib.loads(tuned.to_toml())
    tables["solver"] = {key: value for key, value in tables["solver"].items() if value != []}
    comment = printable(f"{verdict.text} This file holds {verdict.choice}.")
    lines = textwrap.wrap(comment, _COMMENT_WIDTH, initial_indent="# ", subsequent_indent="# ")
    solver_first = dict.fromkeys(["format", "solver"]) | tables  # The problem may run to pages.
    return "\n".join([*lines, tomli_w.dumps(solver_first)])
