"""The `Problem` contract, and the engines that solve problems."""

from genetic.assess import evaluate
from genetic.decision import Decision
from genetic.goals import Constraint, Objective
from genetic.linear import LinearModel
from genetic.problem import Metrics, Problem, Solution
from genetic.result import Progress, Result
from genetic.settings import Solver
from genetic.smaa import smaa2
from genetic.solving import solve
from genetic.task import SearchTask
from genetic.views import Gantt, Grid, Plot, Series, Table
from operators.core.errors import InputError
from operators.core.parameters import Parameters

__all__ = [
    "Constraint",
    "Decision",
    "Gantt",
    "Grid",
    "InputError",
    "LinearModel",
    "Metrics",
    "Objective",
    "Parameters",
    "Plot",
    "Problem",
    "Progress",
    "Result",
    "SearchTask",
    "Series",
    "Solution",
    "Solver",
    "Table",
    "evaluate",
    "smaa2",
    "solve",
]
