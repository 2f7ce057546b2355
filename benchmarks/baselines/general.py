"""General optimisers for any plug-in. Each gives its best feasible cost, for each seed."""

import math
import warnings
from collections.abc import Callable, Iterator
from contextlib import suppress
from typing import Any

import cma
import numpy as np
from pymoo.algorithms.soo.nonconvex.de import DE
from pymoo.algorithms.soo.nonconvex.ga import GA
from pymoo.core.problem import Problem as PymooProblem
from pymoo.operators.crossover.ox import OrderCrossover
from pymoo.operators.crossover.pntx import TwoPointCrossover
from pymoo.operators.crossover.sbx import SBX
from pymoo.operators.mutation.bitflip import BitflipMutation
from pymoo.operators.mutation.inversion import InversionMutation
from pymoo.operators.mutation.pm import PM
from pymoo.operators.sampling.rnd import BinaryRandomSampling, PermutationRandomSampling
from pymoo.optimize import minimize
from scipy.optimize import differential_evolution

from benchmarks.baselines.stock_pymoo import Repeats
from genetic import Floats, Problem
from genetic.evaluation.evaluator import Evaluator
from operators import Composite, Genome, Permutation

_INFEASIBLE = 1e12
"""Above any cost here, so that a method with no notion of limits ranks feasibility first."""


class _Spent(Exception):
    """There are no evaluations left."""


def parts_of(genome: Genome) -> list[Any]:
    """A composite's parts, or the genome itself."""
    return list(genome.parts.values()) if isinstance(genome, Composite) else [genome]


class Box:
    """A problem as the unit cube: whole numbers by equal slices, and orders by random keys."""

    def __init__(self, problem: Problem[Any], evaluations: int) -> None:
        self.genome, self.evaluator = problem.genome, Evaluator(problem)
        self.left, self.best = evaluations, math.inf

    def rows(self, points: Floats) -> Any:
        """The plans that some points stand for."""
        return np.hstack(list(self._blocks(points))).astype(self.genome.dtype)

    def _blocks(self, points: Floats) -> Iterator[Any]:
        for part in parts_of(self.genome):
            own, points = points[:, : part.size], points[:, part.size :]
            if isinstance(part, Permutation):
                yield own.argsort(axis=1)
            elif part.dtype is np.float64:
                yield part.low + own * (part.high - part.low)
            else:
                yield np.minimum(part.low + np.floor(own * part.choices), part.high)

    def figures(self, rows: Any) -> tuple[Floats, Floats]:
        """Costs and violations, until the evaluations are spent."""
        figures = self.evaluator.figures(rows)
        counted = figures[: self.left]
        self.best = min(self.best, counted[counted[:, -1] == 0, 0].min(initial=math.inf))
        self.left -= len(counted)
        if not self.left:
            raise _Spent
        return figures[:, 0], figures[:, -1]

    def ranked(self, points: Any) -> Floats:
        """One number for each point, by which every feasible plan beats every other."""
        costs, violations = self.figures(self.rows(np.asarray(points)))
        return np.where(violations > 0, _INFEASIBLE * (1 + violations), costs)


def _for_each_seed(search: Callable[[Box, np.random.Generator], None]) -> Any:
    """A method that stops early is started again, until its evaluations are spent."""

    def peer(problem: Problem[Any], evaluations: int, seeds: range) -> list[float]:
        boxes = [Box(problem, evaluations) for _ in seeds]
        for seed, box in zip(seeds, boxes, strict=True):
            rng = np.random.default_rng(seed)
            with suppress(_Spent), warnings.catch_warnings(action="ignore"):
                while True:
                    search(box, rng)
        return [box.best for box in boxes]

    return peer


@_for_each_seed
def cma_es(box: Box, rng: np.random.Generator) -> None:
    """With restarts that double the population, and its own handling of whole numbers."""
    parts = parts_of(box.genome)
    widths = np.concatenate([getattr(part, "choices", np.ones(part.size)) for part in parts])
    size = len(widths)
    options = {"bounds": [-0.5, (widths - 0.5).tolist()], "CMA_stds": widths, "verbose": -9}
    options |= {"integer_variables": np.flatnonzero(widths > 1).tolist(), "tolfun": 1e-14}
    population = 4 + int(3 * math.log(size))
    while True:
        own = {"popsize": population, "seed": int(rng.integers(1, 2**31))}
        strategy = cma.CMAEvolutionStrategy(rng.random(size) * widths - 0.5, 0.25, options | own)
        while not strategy.stop():
            points = strategy.ask()
            strategy.tell(points, box.ranked((np.array(points) + 0.5) / widths).tolist())
        population *= 2


@_for_each_seed
def scipy_de(box: Box, rng: np.random.Generator) -> None:
    """Its defaults, but with `rand1bin`, and about 60 plans so that it converges within these limits."""
    differential_evolution(
        lambda points: box.ranked(points.T),
        [(0, 1)] * box.genome.size,
        strategy="rand1bin",
        popsize=math.ceil(60 / box.genome.size),
        maxiter=10**6,
        tol=0,
        polish=False,
        rng=rng,
        vectorized=True,
        updating="deferred",
    )


class _ForPymoo(PymooProblem):  # type: ignore[misc]
    def __init__(self, box: Box, as_rows: bool) -> None:
        self.box, self.as_rows = box, as_rows
        super().__init__(n_var=box.genome.size, n_ieq_constr=1, xl=0.0, xu=1.0)

    def _evaluate(self, points: Any, out: dict[str, Any], *_: Any, **__: Any) -> None:
        rows = points.astype(int) if self.as_rows else self.box.rows(points)
        out["F"], out["G"] = self.box.figures(rows)


def _run_pymoo(box: Box, rng: np.random.Generator, algorithm: Any, as_rows: bool = False) -> None:
    minimize(_ForPymoo(box, as_rows), algorithm, ("n_gen", 10**6), seed=int(rng.integers(2**31)))


@_for_each_seed
def pymoo_de(box: Box, rng: np.random.Generator) -> None:
    """As it comes."""
    _run_pymoo(box, rng, DE())


@_for_each_seed
def pymoo_ga(box: Box, rng: np.random.Generator) -> None:
    """100 plans, with the operators that its manual gives for the type of genome."""
    genome: Any = box.genome
    operators: dict[str, Any] = {}
    if isinstance(genome, Permutation):
        operators = {"sampling": PermutationRandomSampling(), "crossover": OrderCrossover()}
        operators["mutation"] = InversionMutation()
    elif np.max(getattr(genome, "choices", 0)) == 2:
        operators = {"sampling": BinaryRandomSampling(), "crossover": TwoPointCrossover()}
        operators["mutation"] = BitflipMutation()
    as_rows = bool(operators)
    if not as_rows and genome.dtype is np.int64:
        operators = {"crossover": SBX(prob=1.0, eta=3), "mutation": PM(prob=1.0, eta=3)}
    _run_pymoo(box, rng, GA(eliminate_duplicates=Repeats(), **operators), as_rows)
