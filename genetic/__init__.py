"""The `Problem` contract, and the engines that solve problems."""

from genetic.contract.charts import Gantt, Grid, Plot, Series
from genetic.contract.constraints import Constraint
from genetic.contract.linear_model import LinearModel
from genetic.contract.objectives import Objective
from genetic.contract.problem import Metrics, Problem, Solution
from genetic.contract.search_task import SearchTask
from genetic.contract.tables import Table
from genetic.fronts.preferences import Decision
from genetic.fronts.smaa import smaa2
from genetic.results.plan_report import evaluate
from genetic.results.result import Progress, Result
from genetic.search.settings import Solver
from genetic.solve import solve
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
