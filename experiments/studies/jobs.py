"""One run of a study, in a form that can be sent to any worker."""

import logging
import threading
from dataclasses import dataclass
from functools import cached_property, partial
from pathlib import Path

from experiments.faults import explain
from experiments.studies.cases import Case, opened
from experiments.studies.rescoring import Found, admitted, rescored, score_base_plan
from experiments.studies.store import Run
from genetic import Result, Solution, solve
from genetic.checkpoints.checkpoint import OtherCheckpoint
from genetic.identity.digests import THIS_PROCESS, digest
from genetic.system.tracebacks import traces, whole_trace

_MOST_MILESTONES = 300
"""A run's history is thinned to at most so many points, to keep its file small. The last one stays."""


@dataclass(frozen=True)
class Job:
    """A case, a seed and, in a sweep, the base case's plan."""

    case: Case
    seed: int
    base_plan: Solution | None = None

    @cached_property
    def key(self) -> str:
        """The name of the run's file."""
        return digest(self.case.identity, self.seed, self.base_plan)

    def outcome(self, checkpoint: Path | None) -> Run:
        """Solve the case. In a sweep, also score the base plan, and start the search from it."""
        problem, solver, decision = opened(self.case)
        # A study reports no bounds, so it takes no time for one that was not asked for.
        solver = solver.model_copy(update={"seed": self.seed, "prove": solver.prove or 0})
        base_plan = None
        if self.base_plan is not None:
            base_plan = score_base_plan(problem, self.base_plan, self.seed)
            if (start := admitted(problem, self.base_plan)) is not None:
                solver = solver.model_copy(update={"start": (start, *solver.start)})
        run = partial(
            solve,
            problem,
            solver,
            decision=decision,
            checkpoint=checkpoint,
            keep_checkpoint="if-written",
            views=False,
        )
        try:
            result = run()
        except OtherCheckpoint:  # A plug-in's code looks different once it is sent to a worker.
            assert checkpoint
            checkpoint.unlink()
            result = run()
        if result.stopped_by == "interrupt":
            raise KeyboardInterrupt
        return _summary(result).model_copy(update={"base_plan": base_plan})


@dataclass(frozen=True, kw_only=True)
class Rescoring(Job):
    """A finished run of a sweep, to be held against the plans that all its runs found."""

    run: Run
    found: Found
    found_digest: str
    """Worked out once, as every case has the same plans."""

    @cached_property
    def key(self) -> str:
        """The name of the outcome's file."""
        return digest(self.run.key, self.run.solution, self.found_digest, self.base_plan)

    def outcome(self, checkpoint: Path | None) -> Run:
        """Score the plans, and the base case's final one."""
        problem, _, _ = opened(self.case)
        base_plan = None
        if self.base_plan is not None:
            base_plan = score_base_plan(problem, self.base_plan, self.seed)
        run = rescored(problem, self.run, self.found, self.seed)
        return run.model_copy(update={"base_plan": base_plan, "history": [], "front": []})


def perform(job: Job, checkpoint: Path | None) -> Run:
    """Do a job. An error is returned as a failed run, so that the study goes on."""
    try:
        run = job.outcome(checkpoint)
        job.case.check_imports()
    except (Exception, SystemExit) as error:
        traces.debug(whole_trace(error))
        return Run(key=job.key, error=explain(error))
    return run.model_copy(update={"key": job.key})


def perform_traced(job: Job, checkpoint: Path | None) -> Run:
    """Do a job, and send the traces of its errors home with the run."""
    if job.case.home == THIS_PROCESS:  # They reach the user as they are.
        return perform(job, checkpoint)
    texts: list[str] = []
    handler, thread = logging.Handler(), threading.get_ident()
    handler.addFilter(lambda record: record.thread == thread)  # A worker may do several jobs.
    vars(handler)["emit"] = lambda record: texts.append(record.getMessage())
    traces.setLevel(logging.DEBUG)
    traces.addHandler(handler)
    try:
        return perform(job, checkpoint).model_copy(update={"traces": texts})
    finally:
        traces.removeHandler(handler)


def _summary(result: Result) -> Run:
    history = result.history or []
    points = [(at.evaluations, at.seconds, at.value) for at in history if not at.violation]
    stride = 1 + len(points) // _MOST_MILESTONES
    fields = {name: value for name, value in result if name in Run.model_fields}
    return Run.model_validate(
        fields
        | {
            "violation": history[-1].violation,
            "history": points[::-stride][::-1],
            "front": [list(point.objectives.values()) for point in result.front or ()],
        }
    )
