"""The settings that a tuning has tried, and their runs."""

from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass, field, replace
from typing import Any

from experiments.experiment import Experiment
from experiments.studies.cases import Case
from experiments.studies.jobs import Job
from experiments.studies.problem_sets import describe_problem, with_solver
from experiments.studies.running import Runner
from experiments.studies.tune.dimensions import Point
from experiments.studies.tune.engines import Settings, refuse_exact
from experiments.studies.tune.scores import Entry, scores_of
from experiments.studies.tune.verdict import DEFAULT
from genetic import InputError, Solver


@dataclass(eq=False)
class Candidate:
    """Some settings."""

    name: str
    changes: Settings
    point: Point | None
    """Where it lies in the space, if it does."""
    solver: Solver
    cases: dict[str, Case]
    """By the name of the problem."""
    seeds: set[int] = field(default_factory=set)
    """Those that it has run with, on every problem."""


class Candidates:
    """Holds each setting once, and runs it at most once with a seed."""

    def __init__(
        self, study: Experiment, problems: Mapping[str, Experiment], runner: Runner, most_runs: int
    ) -> None:
        self.study, self.problems, self.runner, self.most_runs = study, problems, runner, most_runs
        self.described = [describe_problem(name, each) for name, each in problems.items()]
        self.all: list[Candidate] = []
        self.jobs: dict[tuple[str, str, int], Job] = {}
        """Those that are done, by problem, candidate and seed."""

    def add(self, changes: Settings, point: Point | None) -> Candidate | None:
        """A new candidate, or None if these settings are one already."""
        if any(each.changes == changes for each in self.all):
            return None
        made = {
            name: with_solver(self.study, each, changes) for name, each in self.problems.items()
        }
        cases = {name: Case.of(each) for name, each in made.items()}
        name = f"candidate {len(self.all)}" if changes else DEFAULT
        self.all.append(Candidate(name, changes, point, made[self.study.name].solver, cases))
        return self.all[-1]

    def run(self, entrants: Sequence[Candidate], seeds: Sequence[int]) -> None:
        """Run each entrant with each seed that it has not had."""
        jobs = {
            (problem, each.name, seed): Job(case, seed)
            for seed in seeds
            for each in entrants
            if seed not in each.seeds
            for problem, case in each.cases.items()
        }
        before, progress = len(self.jobs), self.runner.progress
        in_all = progress and (lambda done, _: progress(before + done, self.most_runs))
        replace(self.runner, progress=in_all).run(list(jobs.values()))
        self.jobs |= jobs
        for each in entrants:
            each.seeds.update(seeds)

    def scores(self, entrants: Sequence[Candidate], seeds: Iterable[int]) -> list[float]:
        """How the entrants did with those of the seeds that they have had. Less is better."""
        entries = self.entries(entrants, seeds)
        scores = scores_of(self.described, entries, self.runner.store)
        return [scores[each.name] for each in entrants]

    def entries(self, entrants: Sequence[Candidate], seeds: Iterable[int]) -> list[Entry]:
        """The entrants' runs with these seeds, as a manifest lists them."""
        wanted = set(seeds)
        return [
            (problem, each.name, seed, self.jobs[problem, each.name, seed].key)
            for each in entrants
            for seed in sorted(each.seeds & wanted)
            for problem in self.problems
        ]

    def refuse_proofs(self) -> None:
        """`auto` may change its engine on the way, so only a run shows which one answers."""
        for (problem, _, _), job in self.jobs.items():
            if (run := self.runner.store.outcome(job.key)).error is None:
                refuse_exact(run.algorithm, problem)

    def refuse_failure(self) -> None:
        """Stop if no run so far has worked, rather than fail hundreds of times."""
        errors: list[Any] = [self.runner.store.outcome(job.key).error for job in self.jobs.values()]
        if all(errors) and not self.runner.deaths:
            raise InputError(f"every run failed: {errors[0]}")
