"""pymoo's GA and NSGA-II, set up as someone who knows these problems would."""

from typing import Any

import numpy as np
from pymoo.algorithms.moo.nsga2 import NSGA2
from pymoo.algorithms.soo.nonconvex.ga import GA
from pymoo.core.duplicate import DuplicateElimination
from pymoo.core.mutation import Mutation
from pymoo.core.problem import Problem as PymooProblem
from pymoo.core.sampling import Sampling
from pymoo.operators.crossover.ux import UniformCrossover
from pymoo.optimize import minimize
from pymoo.termination.max_time import TimeBasedTermination

from benchmarks.baselines.starts import RESETS, sparse_plans
from benchmarks.harness import Trace
from genetic import Problem
from genetic.evaluation.evaluator import Evaluator
from operators.survival import distinct


class Batch(PymooProblem):  # type: ignore[misc]
    """A problem of whole numbers, evaluated a population at a time."""

    def __init__(self, problem: Problem[Any]) -> None:
        genome: Any = problem.genome
        self.evaluator, self.trace = Evaluator(problem), Trace()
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
        problem = self.evaluator.problem
        return problem.genome.pack(
            problem.repair(problem.genome.unpack(rows), np.random.default_rng(0))
        )

    def _evaluate(self, rows: Any, out: dict[str, Any], *_: Any, **__: Any) -> None:
        self.trace.note(scores := self.evaluator(self.repaired(rows.astype(int))))
        out["F"], out["G"] = scores.costs, scores.violations


class SparseStart(Sampling):  # type: ignore[misc]
    """See `sparse_plans`."""

    def _do(self, problem: Any, count: int, *_: Any, random_state: Any, **__: Any) -> Any:
        return sparse_plans(problem.evaluator.problem.genome, count, random_state)


class Reset(Mutation):  # type: ignore[misc]
    """A few genes get a random action. Actions are categories, so no step size applies."""

    def _do(self, problem: Any, rows: Any, *_: Any, random_state: Any, **__: Any) -> Any:
        genome = problem.evaluator.problem.genome
        reset = random_state.random(rows.shape) < RESETS / genome.size
        return np.where(reset, genome.sample(len(rows), random_state), rows)


class Repeats(DuplicateElimination):  # type: ignore[misc]
    """By a set of rows, since pymoo's own measures the distance between every two."""

    def _do(self, population: Any, others: Any, repeated: Any) -> Any:
        seen = set() if others is None else {row.tobytes() for row in others.get("X")}
        repeated[:] = True
        repeated[distinct(population.get("X"), seen)] = False
        return repeated


def integer_operators() -> dict[str, Any]:
    """The best of the settings tried on `selective-14`, `selective-100` and `fleet-60`.

    The others were two-point crossover, one to six resets, a busier start and a population of 40.
    """
    return {
        "pop_size": 100,
        "sampling": SparseStart(),
        "crossover": UniformCrossover(),
        "mutation": Reset(),
        "eliminate_duplicates": Repeats(),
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
