"""A tuning from start to end: the space, the race, the fresh seeds and `tuned.toml`."""

from collections.abc import Iterator, Mapping
from dataclasses import dataclass
from typing import Any

from experiments.experiment import Experiment
from experiments.output.folder import store, versions
from experiments.reading.problem.files import section
from experiments.reading.study_settings import MOST_RUNS, Tune
from experiments.studies.compare.statistics import CONFIDENCE
from experiments.studies.problem_sets import (
    DEFAULT_SECONDS,
    describe_problem,
    read_problems,
    warnings_about,
    with_solver,
)
from experiments.studies.running import Activity, Runner
from experiments.studies.tune.building import SpaceBuilder
from experiments.studies.tune.candidates import Candidate, Candidates
from experiments.studies.tune.dimensions import top_of
from experiments.studies.tune.engines import Settings
from experiments.studies.tune.labels import describe_dimension, values_at
from experiments.studies.tune.proposals import optuna_version
from experiments.studies.tune.racing import Race
from experiments.studies.tune.space import Space
from experiments.studies.tune.tuned_file import TUNED_FILE, tuned_file
from experiments.studies.tune.verdict import DEFAULT, TUNED, judge
from genetic import InputError, Solver
from genetic.identity.digests import digest

_VERDICT_SHARE = 0.14
"""Of the runs. The rest do more good in the search, since a gain worth having soon shows."""
_FEWEST_FRESH, _MOST_FRESH = 4, 50
"""Fresh seeds. Three cannot give a p below 0.05, and up to fifty the tests are exact."""
_USUAL_FRESH, _SHARE_FOR_USUAL = 8, 1 / 3
"""A small budget spends up to this share on so many, with which one bad run does not hide a gain."""
_LEAST_RACE = 4
"""Turns: the defaults and three others, once each."""
_FRESH_OFFSET = 10 * MOST_RUNS
"""Fresh seeds start so far above the file's, where no race of any size reaches."""


@dataclass
class Plan:
    """A tuning that is checked, and not yet begun."""

    problems: dict[str, Experiment]
    space: Space
    engine_defaults: Settings
    """The changes that undo the file's own settings."""
    turns: int
    """For the race."""
    fresh_seeds: range
    manifest: dict[str, Any]


def run_tuning(experiment: Experiment, runner: Runner) -> None:
    """Run what is not stored yet. Every choice follows from the runs, so repeating it resumes."""
    optuna = optuna_version()
    plan = plan_tuning(experiment, runner.activity)
    manifest: dict[str, Any] = plan.manifest | {"versions": versions() | {"optuna": optuna}}
    if runner.note:  # The report repeats them, but by then the runs are spent.
        for text in _about_limits(experiment.solver):
            runner.note(f"Warning: {text}")
    with runner.keeping_workers() as keeping:
        candidates = Candidates(experiment, plan.problems, keeping, manifest["most_runs"])
        candidates.add({}, plan.space.origin())
        candidates.add(plan.engine_defaults, None)
        default = candidates.all[0]
        cases = list(default.cases.values())
        inputs = [case.identity for case in cases], experiment.solver.seed, experiment.tune
        manifest["identity"] = digest(*inputs, optuna)
        runner.begin_adaptive(manifest, cases)
        race = Race(plan.space, candidates, plan.turns, experiment.solver.seed)
        winner = race.run()
        candidates.run([default, winner], plan.fresh_seeds)
    manifest |= _outcome(plan, candidates, race.seeds, winner)
    runner.store.describe(manifest)
    verdict = judge(manifest, runner.store)
    chosen = with_solver(experiment, experiment, winner.changes if verdict.better else {})
    text = tuned_file(experiment, chosen.solver, verdict)
    store(runner.store.folder, {TUNED_FILE: text.encode()})


def plan_tuning(experiment: Experiment, activity: Activity | None = None) -> Plan:
    """Check the `[tune]` table, and share out the runs."""
    table = experiment.tune or Tune()
    try:
        with section("tune"):
            problems = read_problems(experiment, table.problems, 1, activity)
            fresh = _fresh_seed_count(table.runs, len(problems))
        with section("solver"):
            cases = [with_solver(experiment, other, {}) for other in problems.values()]
        builder = SpaceBuilder(experiment, problems, table)
        space = builder.build()
    except InputError as error:
        raise error.inside(experiment.source) from None
    defaults = builder.defaults(space.algorithm)
    undoing = _undoing(space, defaults, builder.written)
    solver, first = cases[0].solver, experiment.solver.seed + _FRESH_OFFSET
    manifest = {
        "study": "tune",
        "name": experiment.name,
        "alpha": table.alpha,
        "confidence": CONFIDENCE,
        "most_runs": table.runs,
        "budget": {"time_limit": solver.time_limit, "max_evaluations": solver.max_evaluations},
        "problems": [describe_problem(name, each) for name, each in problems.items()],
        "own_settings": space.unchanged[space.algorithm] != defaults,
        "warnings": [*warnings_about(problems, cases), *_about_limits(experiment.solver)],
    }
    turns = table.runs // len(problems) - 2 * fresh
    return Plan(problems, space, undoing, turns, range(first, first + fresh), manifest)


def _fresh_seed_count(runs: int, problems: int) -> int:
    """The defaults and the winner each run with so many."""
    if runs < (least := problems * (2 * _FEWEST_FRESH + _LEAST_RACE)):
        cause = f"should be at least {least}, for a race and a verdict (got {runs})"
        raise InputError(cause, "runs")
    pairs = runs // problems / 2
    wanted = max(_VERDICT_SHARE * pairs, min(_USUAL_FRESH, _SHARE_FOR_USUAL * pairs))
    return min(max(round(wanted), _FEWEST_FRESH), _MOST_FRESH)


def _undoing(space: Space, defaults: Settings, narrowed: Mapping[str, str]) -> Settings:
    """The engine's defaults for the searched keys that the file sets, and `[tune]` does not narrow."""
    searched = {each.key for each in space.dimensions} - set(map(top_of, narrowed))
    return {
        key: Solver.model_fields[key].default if value is None else value
        for key, value in defaults.items()
        if key in searched and value != space.unchanged[space.algorithm][key]
    }


def _about_limits(solver: Solver) -> Iterator[str]:
    if solver.open_ended:
        yield (
            f"the file sets no limit, so each run gets {DEFAULT_SECONDS:g} seconds, as it does in "
            f"{TUNED_FILE}. Settings suit the limit that they were tuned under, so set the real one"
        )
    elif solver.time_limit is None and solver.max_evaluations is None:
        yield (
            "no limit on time or evaluations is set, so settings may win only by doing more work "
            "in each generation"
        )
    if solver.target is not None:
        yield "runs stop at solver.target, so settings that reach it can hardly be told apart"


def _outcome(plan: Plan, candidates: Candidates, seeds: range, winner: Candidate) -> dict[str, Any]:
    """The rest of the manifest."""
    finalists = {DEFAULT: candidates.all[0], TUNED: winner}
    return {
        "candidates": [
            {
                "name": each.name,
                "settings": each.solver.model_dump(mode="json", include=set(each.changes)),
                "values": None if each.point is None else values_at(plan.space, each.point),
            }
            for each in candidates.all
        ],
        "space": [
            describe_dimension(plan.space, each, winner.changes) for each in plan.space.dimensions
        ],
        "race": candidates.entries(candidates.all, seeds),
        "winner": winner.name,
        "variants": [
            {"name": name, "solver": each.solver.model_dump(mode="json", exclude_none=True)}
            for name, each in finalists.items()
        ],
        "runs": [
            (problem, name, seed, key)
            for name, each in finalists.items()
            for problem, _, seed, key in candidates.entries([each], plan.fresh_seeds)
        ],
    }
