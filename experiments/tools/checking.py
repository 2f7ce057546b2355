"""Testing an experiment: its studies, and its problem, such as a plug-in, against the contract."""

import json
from collections.abc import Callable
from functools import cached_property
from typing import Any

import numpy as np

from experiments.experiment import Experiment
from experiments.faults import explain
from experiments.studies.compare.planning import plan_comparison
from experiments.studies.sweep.planning import plan_sweep
from experiments.studies.tune.planning import plan_tuning
from experiments.tools.measure_names import check_measure_names
from genetic import InputError, Result, SearchTask, evaluate, solve
from genetic.contract.json_data import plain
from genetic.contract.problem import offers
from genetic.contract.tolerance import TIE, TOLERANCE
from genetic.evaluation.evaluator import Evaluator
from genetic.evaluation.simulation import Draws, Stage
from genetic.local_search.improve import improve
from genetic.proof import SET_ASIDE
from genetic.results.explanation import LEFT_OUT
from genetic.results.plan_report import report_on, row_of
from genetic.system.tracebacks import is_own, traces, whole_trace
from operators.breeder import Breeder
from operators.core.arrays import Row, Rows

_PLANS = 12
"""Random plans to check: enough to differ, and few enough for a slow model."""
_DECODED = 1e-5
"""The share by which figures may move when `decode` rounds a plan for people to read."""
_MOST_STARTING_PLANS = 4
"""Of the problem's own, checked beside the random ones. Each adds to the time of every check."""
_REPEATED = 1e-12
"""The share by which two evaluations of the same plans may differ: rounding, and no more."""
_BREEDING_ROUNDS = 10
"""Operators are random, so a fault may show only in some of their calls."""
_SEARCH_EVALUATIONS, _SEARCH_HEAT = 20, 0.5
"""A short local search, which strays far enough to change its plan."""
_HISTORIES = 10
"""Simulated twice from one seed. A few are enough to show draws from another source."""
_SOLVER_EVALUATIONS, _SOLVER_SECONDS = 30, 2
"""The limits of a trial run, which only has to show that the settings work."""
_QUOTED_CHARACTERS = 200
"""Of a solution in a message."""


def check(experiment: Experiment) -> dict[str, str | None]:
    """Each check by name, with what is wrong, or None if it passed."""
    try:
        plan_studies(experiment)
    except InputError as error:
        return {"the studies can be planned": explain(error)} | check_problem(experiment)
    return check_problem(experiment)


def plan_studies(experiment: Experiment) -> list[str]:
    """Plan each study that has a table, and give its warnings. A bad table raises `InputError`."""
    warnings: list[str] = []
    if experiment.compare:
        warnings += plan_comparison(experiment, {})[0]["warnings"]
    if experiment.sweep:
        warnings += plan_sweep(experiment)[-1]
    if experiment.tune:
        warnings += plan_tuning(experiment).manifest["warnings"]
    return warnings


def check_problem(experiment: Experiment) -> dict[str, str | None]:
    """`check`, without the studies."""
    checker, outcomes = _Checker(experiment), dict[str, str | None]()
    checks: dict[str, Callable[[], None]] = {
        "repair and starting plans stay in the genome": checker.repair,
        "metrics are finite and have the right shapes": checker.shapes,
        "a plan always scores the same": checker.repeatability,
        "solutions convert to genes and back": checker.round_trips,
        "operators keep plans valid": checker.operators,
        "local search keeps plans valid": checker.local_search,
        "simulation is finite and follows its seed": checker.simulation,
        "the table and charts can be made": checker.views,
        "the names in metric_measures are spelt rightly": checker.measures,
        "the solver settings run": checker.search,
    }
    if offers(experiment.problem, "decomposition") and not is_own(type(experiment.problem)):
        checks["the decomposition agrees with the problem"] = checker.bound
    for name, run in checks.items():
        try:
            run()
            outcomes[name] = None
        except (Exception, SystemExit) as error:
            traces.debug(whole_trace(error))
            outcomes[name] = explain(error)
            # The later checks rely on these, and would only report the same fault again.
            if run in (checker.repair, checker.shapes, checker.repeatability):
                break
    return outcomes


class _Checker:
    def __init__(self, experiment: Experiment) -> None:
        self.experiment, self.problem = experiment, experiment.problem
        self.genome, self.rng = self.problem.genome, np.random.default_rng(0)
        self.rows = self.genome.sample(_PLANS, self.rng)

    def _require_valid(self, rows: Any, maker: str) -> None:
        rows = np.asarray(rows)
        if rows.shape[1:] != (self.genome.size,) or not self.genome.contains(rows).all():
            raise InputError(f"{maker} gave a plan that is not in the genome, {self.genome!r}")

    def _figures(self, rows: Rows) -> Any:
        evaluator = Evaluator(self.problem)
        scores = evaluator.scores(rows, evaluator.figures_or_error(rows))
        return np.column_stack([scores.all_costs, scores.violations])

    def _score_alike(self, one: Row, other: Row) -> bool:
        figures = self._figures(np.vstack([one, other, self.rows]))
        sizes = abs(figures).max(axis=0)
        first, second = figures[:2]
        return bool(np.allclose(first, second, rtol=_DECODED, atol=_DECODED**2 * sizes))

    def repair(self) -> None:
        repaired = self.problem.repair(self.genome.unpack(self.rows.copy()), self.rng)
        self._require_valid(rows := self.genome.pack(repaired), "repair")
        if len(rows) != _PLANS:
            raise InputError(f"repair gave {len(rows)} plans for {_PLANS}")
        starts = [self.genome.check(genes) for genes in self.problem.starting_plans(self.rng)]
        self.rows = np.vstack([rows, *starts[:_MOST_STARTING_PLANS]])

    def shapes(self) -> None:
        self._figures(self.rows)
        report_on(self.problem, self.rows[0], 0, views=False)

    def repeatability(self) -> None:
        first = self._figures(self.rows)
        if not np.allclose(first, self._figures(self.rows), rtol=_REPEATED, atol=0):
            raise InputError(
                "its figures are not repeatable; for a noisy problem, write `simulate` with its rng "
                "and set `replications`"
            )
        alone = np.array([self._figures(row[None])[0] for row in self.rows[::-1]][::-1])
        if not np.allclose(first, alone, TOLERANCE, TIE * abs(first).max(axis=0)):
            raise InputError("a plan's figures depend on the other plans in its population")

    def round_trips(self) -> None:
        for row in self.rows:
            solution = json.loads(
                json.dumps(plain(self.problem.decode(self.genome.unpack(row))), allow_nan=False)
            )
            back = row_of(self.problem, solution)
            again = plain(self.problem.decode(self.genome.unpack(back)))
            if again != solution or not self._score_alike(row, back):
                raise InputError(
                    f"encode does not undo decode for {str(solution)[:_QUOTED_CHARACTERS]}"
                )

    def operators(self) -> None:
        solver = self.experiment.solver
        breeder, rows = Breeder(self.genome, solver.crossover, solver.mutation), self.rows.copy()
        for _ in range(_BREEDING_ROUNDS):
            for first, second in zip(rows, rows[::-1], strict=True):
                self._require_valid(breeder.cross(first, second, self.rng), "the crossover")
                self._require_valid([breeder.mutate(first, self.rng)], "the mutation")
        if (rows != self.rows).any():
            raise InputError("an operator changed its parent in place; change a copy")

    def local_search(self) -> None:
        for row in (self.genome.plainest(), *self.rows) if self.genome.count > 1 else ():
            self._require_valid(self.genome.neighbours(row, _PLANS, self.rng), "neighbours")
        evaluator = Evaluator(self.problem)
        task = SearchTask(
            {goal.name: goal.sign for goal in evaluator.objectives},
            _SEARCH_EVALUATIONS,
            _SEARCH_HEAT,
            self.rng,
        )
        if offers(self.problem, "improve"):  # A run would forgive its errors.
            genes = self.problem.improve(self.genome.unpack(self.rows[0].copy()), task)
            row = self.genome.pack(genes)[0]
        else:
            row = improve(evaluator, evaluator(self.rows[:1]), task).row
        self._require_valid([row], "improve")

    def simulation(self) -> None:
        if offers(self.problem, "simulate"):
            first, second = (
                Draws(self.problem, 0, Stage.SIMULATE).estimates(self.rows[0], _HISTORIES)
                for _ in range(2)
            )
            if first != second:
                raise InputError("simulate should draw only from the rng that it is given")

    @cached_property
    def _result(self) -> Result:
        return evaluate(self.problem, plain(self.problem.decode(self.genome.unpack(self.rows[0]))))

    def measures(self) -> None:
        check_measure_names(self.problem, self._result)

    def views(self) -> None:
        from experiments.output.charts.render import render

        result = self._result
        for warning in result.warnings:
            if LEFT_OUT in warning:
                raise InputError(warning)
        for chart in result.charts:
            render(chart, ["svg"])
        if result.table and (
            offers(self.problem, "from_rows") or not offers(self.problem, "table")
        ):
            rows = [dict(zip(result.table.columns, row, strict=True)) for row in result.table.rows]
            if self.problem.from_rows(rows) != result.solution:
                raise InputError("from_rows does not undo table")

    def bound(self) -> None:
        brief = {"algorithm": "memetic", "max_evaluations": _SOLVER_EVALUATIONS}
        result = solve(self.problem, brief | {"prove": _SOLVER_SECONDS}, views=False)
        for warning in result.warnings:
            if SET_ASIDE in warning:
                raise InputError(warning)

    def search(self) -> None:
        brief = self.experiment.solver.updated(
            max_evaluations=_SOLVER_EVALUATIONS, time_limit=_SOLVER_SECONDS, prove=0
        )
        solve(self.problem, brief, decision=self.experiment.decision, views=False)
