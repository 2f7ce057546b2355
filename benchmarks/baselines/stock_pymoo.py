"""pymoo's GA and NSGA-II, with its own operators and batch evaluation."""

from typing import Any

import numpy as np
from pymoo.algorithms.moo.nsga2 import NSGA2
from pymoo.algorithms.soo.nonconvex.ga import GA
from pymoo.core.problem import Problem as PymooProblem
from pymoo.operators.crossover.pntx import TwoPointCrossover
from pymoo.operators.mutation.pm import PM
from pymoo.operators.repair.rounding import RoundingRepair
from pymoo.operators.sampling.rnd import IntegerRandomSampling
from pymoo.optimize import minimize
from pymoo.termination.max_time import TimeBasedTermination

from benchmarks.harness import Trace
from genetic import Problem
from genetic.scoring import Scorer


class Batch(PymooProblem):  # type: ignore[misc]
    """A problem of whole numbers, evaluated a population at a time."""

    def __init__(self, problem: Problem[Any]) -> None:
        genome: Any = problem.genome
        self.scorer, self.trace = Scorer(problem), Trace()
        objectives = len(problem.chosen_objectives)
        super().__init__(
            n_var=genome.size,
            n_obj=objectives,
            n_ieq_constr=1,
            xl=genome.low,
            xu=genome.high,
            vtype=int,
        )

    def repaired(self, rows: Any) -> Any:
        """The problem's repair, if it has one. Without it no GA finds a feasible fleet plan."""
        problem = self.scorer.problem
        return problem.genome.pack(
            problem.repair(problem.genome.unpack(rows), np.random.default_rng(0))
        )

    def _evaluate(self, rows: Any, out: dict[str, Any], *_: Any, **__: Any) -> None:
        self.trace.note(scores := self.scorer(self.repaired(rows.astype(int))))
        out["F"], out["G"] = scores.costs, scores.violations


def integer_operators() -> dict[str, Any]:
    """The set-up of pymoo's page on discrete variables, with a crossover that suits categories."""
    return {
        "pop_size": 100,
        "sampling": IntegerRandomSampling(),
        "crossover": TwoPointCrossover(),
        "mutation": PM(prob=1.0, eta=3.0, vtype=float, repair=RoundingRepair()),
        "eliminate_duplicates": True,
    }


def pymoo_ga(problem: Problem[Any], seconds: float, seed: int) -> Trace:
    """Feasibility comes first, as is pymoo's default."""
    batch = Batch(problem)
    minimize(batch, GA(**integer_operators()), TimeBasedTermination(seconds), seed=seed)
    return batch.trace


def pymoo_front(problem: Problem[Any], seconds: float, seed: int) -> Any:
    """The costs of NSGA-II's feasible front."""
    found = minimize(
        Batch(problem), NSGA2(**integer_operators()), TimeBasedTermination(seconds), seed=seed
    )
    return np.empty((0, len(problem.chosen_objectives))) if found.F is None else found.F
