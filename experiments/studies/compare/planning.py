"""A comparison's runs: variants, times seeds, times problems."""

from collections.abc import Iterable, Mapping
from dataclasses import replace
from itertools import product
from typing import Any

from experiments.experiment import Experiment, input_warnings, load
from experiments.output.folder import versions
from experiments.output.units import units_by_name
from experiments.reading.extending import find_file
from experiments.reading.overrides import changed
from experiments.reading.problem.files import section
from experiments.reading.problem.inputs import Inputs
from experiments.reading.sections import read_solver
from experiments.reading.study_settings import (
    MOST_RUNS,
    Compare,
    changes_name,
    check_case_count,
    combinations,
    grid_levels,
)
from experiments.studies.cases import Case
from experiments.studies.compare.statistics import CONFIDENCE
from experiments.studies.jobs import Job
from experiments.studies.running import Activity, Runner, counted
from genetic import InputError
from genetic.engines.registry import make_engine
from genetic.search.search import Search
from genetic.search.stopping import StoppingRule
from operators.core.errors import unknown_name

_DEFAULT_SECONDS = 2.0
"""For each run of a variant that has no limit. It is short because a comparison makes many runs."""
_DEFAULT_POPULATIONS = (30, 100)
"""Compared by default where there are several objectives: a small and a large one for NSGA-II."""


def run_comparison(experiment: Experiment, runner: Runner) -> None:
    """Run what is not stored yet."""
    manifest, jobs = plan_comparison(experiment, runner.limits, runner.activity)
    runner.begin(manifest, jobs)
    runner.run(jobs)


def plan_comparison(
    experiment: Experiment, limits: Mapping[str, Any], activity: Activity | None = None
) -> tuple[dict[str, Any], list[Job]]:
    """The study's manifest and jobs, once every case is checked."""
    settings = experiment.compare or Compare()
    first = experiment.solver.seed
    seeds = (
        range(first, first + settings.seeds) if isinstance(settings.seeds, int) else settings.seeds
    )
    try:
        with section("compare"):
            variants = _variants(experiment, settings)
            if len(set(seeds)) < len(seeds):
                raise InputError("lists a seed twice", "seeds")
            problems = _problems(experiment, settings, len(seeds) * len(variants), activity)
            cases, packed = {}, {}
            for labels in counted(list(product(problems, variants)), "preparing", activity):
                problem, name = labels
                case = _case(experiment, problems[problem], name, variants[name] | dict(limits))
                cases[labels], packed[labels] = case, Case.of(case)
            described = [
                _describe(name, other, settings, problems) for name, other in problems.items()
            ]
    except InputError as error:
        raise error.inside(experiment.source) from None

    jobs = {(*labels, seed): Job(case, seed) for seed in seeds for labels, case in packed.items()}
    case_limits = {(case.solver.time_limit, case.solver.max_evaluations) for case in cases.values()}
    shared_limits = dict(
        zip(("time_limit", "max_evaluations"), next(iter(case_limits)), strict=True)
    )
    manifest = {
        "study": "compare",
        "name": experiment.name,
        "versions": versions(),
        "alpha": settings.alpha,
        "confidence": CONFIDENCE,
        "budget": shared_limits if len(case_limits) == 1 else None,
        "grid": grid_levels(settings.grid),
        "problems": described,
        "warnings": _warnings(problems, cases.values()),
        "variants": [
            {"name": name, "solver": cases[experiment.name, name].resolved()["solver"]}
            for name in variants
        ],
        "runs": [[*labels, job.key] for labels, job in jobs.items()],
    }
    return manifest, list(jobs.values())


def _warnings(problems: Mapping[str, Experiment], cases: Iterable[Experiment]) -> list[str]:
    """About each problem's input, and then about the files that the variants name."""
    texts = [
        f"{name}: " * (len(problems) > 1) + text
        for name, each in problems.items()
        for text in input_warnings(each)
    ]
    return list(dict.fromkeys([*texts, *(text for case in cases for text in case.warnings)]))


def _problems(
    experiment: Experiment, settings: Compare, runs_each: int, activity: Activity | None
) -> dict[str, Experiment]:
    """The experiments whose problems are solved, by name. Reading stops once the runs are too many."""
    problems, own = {experiment.name: experiment}, experiment.resolved()["problem"]
    for file in counted(settings.problems, "reading problems", activity):
        if runs_each * len(problems) > MOST_RUNS:
            break
        beside = find_file(experiment.folder, file)
        other = load(beside if beside.is_file() or beside.name != file or beside.suffix else file)
        if other.resolved()["problem"] != own:
            problems[file if other.name in problems else other.name] = other
    if (count := runs_each * len(problems)) > MOST_RUNS:
        more = " or more" * bool(settings.problems)
        raise InputError(f"asks for {count:,} runs{more}, above the limit of {MOST_RUNS:,}")
    return problems


def _variants(experiment: Experiment, settings: Compare) -> dict[str, dict[str, Any]]:
    given: Any = settings.variants or [{}]
    if not settings.variants and not settings.grid:
        given = [{"name": name, "algorithm": name} for name in ("ga", "clone-recruit", "memetic")]
        if len(experiment.problem.chosen_objectives) > 1:
            given = [
                {"name": f"population {n}", "algorithm": "nsga2", "population": n}
                for n in _DEFAULT_POPULATIONS
            ]
    points = list(combinations(settings.grid))
    check_case_count(len(given) * len(points), "variants")
    variants: dict[str, dict[str, Any]] = {}
    for index, variant in enumerate(given):
        own = {
            key.removeprefix("solver."): value for key, value in variant.items() if key != "name"
        }
        for point in points:
            point = {key.removeprefix("solver."): value for key, value in point.items()}
            parts = str(variant.get("name", changes_name(own))), changes_name(point)
            name = ", ".join(filter(None, parts)) or "as in the file"
            if name in variants:
                raise InputError(f"duplicate name {name!r}", "variants", index)
            if "seed" in own | point:
                raise InputError(
                    "a variant cannot set the seed; use compare.seeds", "variants", index
                )
            variants[name] = own | point
    return variants


def _case(study: Experiment, other: Experiment, name: str, changes: dict[str, Any]) -> Experiment:
    """Another file's problem, under the study's solver and one variant's changes.

    Its warnings are only those of the files that the variant names.
    """
    with section(f"variant {name!r}"):
        table = changed(study.solver.editable(), changes) | {"seed": 0}
        solver = read_solver(table, other.problem, inputs := Inputs(study.folder))
        if solver.open_ended:
            solver = solver.updated(time_limit=_DEFAULT_SECONDS)
        # Made only so that settings which do not suit the problem are refused before any run.
        make_engine(
            Search(
                other.problem, solver, StoppingRule(solver.seconds_for(other.problem), None, None)
            )
        )
    return replace(other, solver=solver, warnings=inputs.warnings)


def _describe(
    name: str, case: Experiment, settings: Compare, names: Mapping[str, Any]
) -> dict[str, Any]:
    objectives = case.problem.chosen_objectives
    described = {
        "name": name,
        "objectives": [objective.name for objective in objectives],
        "signs": [objective.sign for objective in objectives],
        "inputs": case.resolved()["problem"],
        "units": units_by_name(case.problem.metric_measures, case.units),
    }
    for key in ("best_known", "target"):
        given = getattr(settings, key)
        by_name = given if isinstance(given, dict) else {next(iter(names)): given}
        for stranger in by_name.keys() - names.keys():
            raise InputError(unknown_name("problem", stranger, names), key)
        described[key] = by_name.get(name)
    return described
