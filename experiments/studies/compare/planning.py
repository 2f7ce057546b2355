"""A comparison's runs: variants, times seeds, times problems."""

from collections.abc import Mapping
from itertools import product
from typing import Any

from experiments.experiment import Experiment
from experiments.output.folder import versions
from experiments.reading.problem.files import section
from experiments.reading.study_settings import (
    Compare,
    changes_name,
    check_case_count,
    combinations,
    grid_levels,
)
from experiments.studies.cases import Case
from experiments.studies.compare.statistics import CONFIDENCE
from experiments.studies.jobs import Job
from experiments.studies.problem_sets import (
    describe_problem,
    read_problems,
    warnings_about,
    with_solver,
)
from experiments.studies.running import Activity, Runner, counted
from genetic import InputError
from operators.core.errors import unknown_name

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
            runs_each = len(seeds) * len(variants)
            problems = read_problems(experiment, settings.problems, runs_each, activity)
            cases, packed = {}, {}
            for labels in counted(list(product(problems, variants)), "preparing", activity):
                problem, name = labels
                with section(f"variant {name!r}"):
                    case = with_solver(experiment, problems[problem], variants[name] | dict(limits))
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
        "warnings": warnings_about(problems, cases.values()),
        "variants": [
            {"name": name, "solver": cases[experiment.name, name].resolved()["solver"]}
            for name in variants
        ],
        "runs": [[*labels, job.key] for labels, job in jobs.items()],
    }
    return manifest, list(jobs.values())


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


def _describe(
    name: str, case: Experiment, settings: Compare, names: Mapping[str, Any]
) -> dict[str, Any]:
    described = describe_problem(name, case)
    for key in ("best_known", "target"):
        given = getattr(settings, key)
        by_name = given if isinstance(given, dict) else {next(iter(names)): given}
        for stranger in by_name.keys() - names.keys():
            raise InputError(unknown_name("problem", stranger, names), key)
        described[key] = by_name.get(name)
    return described
