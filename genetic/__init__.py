"""The `Problem` contract, and the engines that solve problems."""

from genetic.contract.charts import AnyChart, Gantt, Grid, Plot, Series
from genetic.contract.constraints import Constraint
from genetic.contract.decomposition import Decomposition, Offer, Pricing
from genetic.contract.jobs import Job
from genetic.contract.linear_model import LinearModel
from genetic.contract.measures import Measure, Synonyms
from genetic.contract.objectives import Objective
from genetic.contract.problem import Enumeration, Metrics, Problem, Solution, edge_warning
from genetic.contract.ratio import Ratio
from genetic.contract.search_task import SearchTask
from genetic.contract.tables import Table, keyed_rows
from genetic.contract.tolerance import ROUNDING, TIE, TOLERANCE, slack, target_slack, tie_width
from genetic.fronts.preferences import Decision
from genetic.fronts.smaa import smaa2
from genetic.results.plan_report import evaluate
from genetic.results.result import Progress, Result
from genetic.search.settings import Solver
from genetic.solve import solve
from operators.core.arrays import Floats, Ints
from operators.core.errors import InputError, unknown_name
from operators.core.parameters import Parameters, Probability

__all__ = [
    "ROUNDING",
    "TIE",
    "TOLERANCE",
    "AnyChart",
    "Constraint",
    "Decision",
    "Decomposition",
    "Enumeration",
    "Floats",
    "Gantt",
    "Grid",
    "InputError",
    "Ints",
    "Job",
    "LinearModel",
    "Measure",
    "Metrics",
    "Objective",
    "Offer",
    "Parameters",
    "Plot",
    "Pricing",
    "Probability",
    "Problem",
    "Progress",
    "Ratio",
    "Result",
    "SearchTask",
    "Series",
    "Solution",
    "Solver",
    "Synonyms",
    "Table",
    "edge_warning",
    "evaluate",
    "keyed_rows",
    "slack",
    "smaa2",
    "solve",
    "target_slack",
    "tie_width",
    "unknown_name",
]
