"""One run of a study, in a form that can be sent to any worker."""

import pickle
from dataclasses import dataclass
from functools import lru_cache
from importlib.metadata import version
from pathlib import Path
from typing import Any

import cloudpickle

from experiments.experiment import Experiment
from experiments.faults import explain
from experiments.studies.store import BasePlan, Run
from genetic import InputError, Problem, Result, Solution, evaluate, solve
from genetic.assess import row_of
from genetic.identity import digest, is_own

_MOST_MILESTONES = 300


@dataclass(frozen=True)
class Case:
    """An experiment, packed with its tables and any plug-in code. It is never stored."""

    identity: str
    parcel: bytes

    @classmethod
    def of(cls, experiment: Experiment) -> "Case":
        """Pack an experiment. A problem that they determine is sent as its class and parameters."""
        problem = experiment.problem
        recipe: Any = (
            type(problem),
            problem.parameters,
            [goal.name for goal in problem.chosen_objectives],
        )
        if not (experiment.source or is_own(type(problem))):
            recipe = problem
        return cls(
            digest(version("evomaint"), experiment.digest()),
            cloudpickle.dumps((recipe, experiment.solver, experiment.decision)),
        )


@dataclass(frozen=True)
class Job:
    """A case, a seed and, in a sweep, the base case's plan."""

    case: Case
    seed: int
    base_plan: Solution | None = None

    @property
    def key(self) -> str:
        """The name of the run's file."""
        return digest(self.case.identity, self.seed, self.base_plan)


@lru_cache(maxsize=2)
def _unpacked(parcel: bytes) -> Any:
    recipe, solver, decision = pickle.loads(parcel)
    return recipe if isinstance(recipe, Problem) else recipe[0](*recipe[1:]), solver, decision


def perform(job: Job, checkpoint: Path | None) -> Run:
    """Solve. Whatever goes wrong is this run's failure, not the study's."""
    try:
        problem, solver, decision = _unpacked(job.case.parcel)
        solver, base_plan = solver.model_copy(update={"seed": job.seed}), None
        if job.base_plan is not None:
            base_plan = _score(problem, job.base_plan, job.seed)
            if _can_start_from(problem, job.base_plan):  # So that planning anew is never worse.
                solver = solver.model_copy(update={"start": (job.base_plan, *solver.start)})
        result = solve(problem, solver, decision=decision, checkpoint=checkpoint, views=False)
    except (Exception, SystemExit) as error:
        return Run(key=job.key, error=explain(error))
    if result.stopped_by == "interrupt":
        raise KeyboardInterrupt
    return _summary(result).model_copy(update={"key": job.key, "base_plan": base_plan})


def _score(problem: Problem[Any], plan: Solution, seed: int) -> BasePlan:
    try:
        result = evaluate(problem, plan, seed=seed)
    except InputError as error:
        return BasePlan(feasible=False, objectives={}, error=str(error))
    return BasePlan(feasible=result.feasible, objectives=result.objectives)


def _can_start_from(problem: Problem[Any], plan: Solution) -> bool:
    try:
        row_of(problem, plan)
    except InputError:
        return False
    return True


def _summary(result: Result) -> Run:
    history = result.history or []
    points = [(at.evaluations, at.seconds, at.value) for at in history if not at.violation]
    fields = {name: value for name, value in result if name in Run.model_fields}
    return Run.model_validate(
        fields
        | {
            "violation": history[-1].violation,
            "history": points[:: -1 - len(points) // _MOST_MILESTONES][::-1],
            "front": [list(point.objectives.values()) for point in result.front or ()],
        }
    )
