"""A sweep's runs: the base case, then each scenario, and then every plan in each of them."""

import math
from collections.abc import Iterator, Mapping
from dataclasses import replace
from functools import partial
from typing import Any

from experiments.experiment import Experiment, input_warnings
from experiments.output.folder import versions
from experiments.output.units import units_by_key, units_by_name
from experiments.reading.overrides import steps_of
from experiments.reading.problem.files import section
from experiments.reading.study_settings import (
    Sweep,
    changes_name,
    check_case_count,
    combinations,
    grid_levels,
    value_name,
)
from experiments.studies.cases import Case
from experiments.studies.jobs import Job, Rescoring
from experiments.studies.running import Activity, Runner, counted
from experiments.studies.store import BASE_CASE, Store
from experiments.studies.sweep.levels import LEVELS, factor_of, levels_of, size_at, values_at
from genetic import InputError, Solution
from genetic.contract.json_data import plain
from genetic.identity.digests import digest
from genetic.search.workers import WorkerLost
from operators.core.errors import child

_NEEDS_A_NUMBER = "a percentage needs a number in the base case to apply to"


def plan_sweep(
    experiment: Experiment, activity: Activity | None = None
) -> tuple[list[dict[str, Any]], list[tuple[Case, int]], list[str]]:
    """The scenarios, checked; the case and seed of each; and the warnings about their inputs."""
    settings, document = experiment.sweep or Sweep(), experiment.resolved()
    scenarios: list[dict[str, Any]] = []
    cases, warnings = [], dict.fromkeys(input_warnings(experiment), "")
    first_units: dict[str, tuple[str, str]] = {}
    try:
        with section("sweep"):
            _check_size(settings)
            for scenario in counted(list(_scenarios(settings, document)), "preparing", activity):
                given = scenario["changes"]
                scenario["changes"] = _absolute(given, document)
                case = _changed(experiment, scenario)
                if not any(steps_of(key)[:2] == ["problem", "units"] for key in given):
                    _check_units(case.units, scenario["name"], first_units)
                if "varies" in scenario or "on_grid" in scenario:
                    scenario[LEVELS] = levels_of(given, case.resolved())
                cases.append((Case.of(case), case.solver.seed))
                scenarios.append(plain(scenario))
                for text in input_warnings(case):
                    warnings.setdefault(text, f"{scenario['name']}: ")
            if not scenarios:
                raise InputError(
                    'needs vary, grid or scenarios, as in vary = { "problem.budget" = ["-10%", "+10%"] }'
                )
    except InputError as error:
        raise error.inside(experiment.source) from None
    return scenarios, cases, [where + text for text, where in warnings.items()]


def run_sweep(experiment: Experiment, runner: Runner) -> None:
    """Run what is not stored yet. The scenarios need the base case's plan, so it goes first."""
    settings, document = experiment.sweep or Sweep(), experiment.resolved()
    scenarios, cases, warnings = plan_sweep(experiment, runner.activity)
    base, store = Job(Case.of(experiment), experiment.solver.seed), runner.store
    store.make_room()
    runner.run([base])
    if error_text := store.outcome(base.key).error:
        failure = WorkerLost if runner.deaths else InputError
        raise failure(f"the base case failed: {error_text}").inside(experiment.source)
    first = store.outcome(base.key)
    jobs = [Job(case, seed, first.solution) for case, seed in cases]
    # Each scenario's search starts from the base plan, and so has had more effort than the base case.
    # The base case therefore searches again too, or the gain from that effort would pass for regret.
    again = [] if first.optimal else [replace(base, base_plan=first.solution)]
    manifest = {
        "study": "sweep",
        "name": experiment.name,
        "versions": versions(),
        "inputs": document,
        "warnings": warnings,
        "units": units_by_name(experiment.problem.metric_measures, experiment.units)
        | units_by_key(
            [*settings.vary, *settings.grid], experiment.problem.schema, experiment.units
        ),
        "signs": {
            objective.name: objective.sign for objective in experiment.problem.chosen_objectives
        },
        "base": base.key,
        "base_again": [job.key for job in again],
        "base_values": {key: _base_value(document, key) for key in settings.vary},
        "base_sizes": {key: size_at(document, key) for key in settings.vary},
        "grid": grid_levels(settings.grid),
        "scenarios": [each | {"key": job.key} for each, job in zip(scenarios, jobs, strict=True)],
    }
    runner.begin(manifest, [*again, *jobs], base)
    runner.run([*again, *jobs])
    names = [BASE_CASE, *(f"{BASE_CASE}, searched on" for _ in again)]
    names += [each["name"] for each in scenarios]
    found = _distinct_plans(names, [base, *again, *jobs], store)
    store.describe(manifest | {"rescored": _rescore(base, jobs, found, runner)})


def _distinct_plans(names: list[str], jobs: list[Job], store: Store) -> list[tuple[str, Solution]]:
    found: dict[str, tuple[str, Solution]] = {}
    for name, job in zip(names, jobs, strict=True):
        if not (run := store.outcome(job.key)).error:
            found.setdefault(digest(run.solution), (name, run.solution))
    return list(found.values())


def _rescore(
    base: Job, jobs: list[Job], found: list[tuple[str, Solution]], runner: Runner
) -> dict[str, str]:
    """Let each case try every plan, the base case first. Maps each run's key to its rescored run's."""
    progress = runner.activity and partial(runner.activity, "trying every plan in each case")
    second = replace(runner, store=runner.store.rescored(), progress=progress)
    second.store.make_room()

    def rescore(jobs: list[Job], base_plan: Solution | None) -> dict[str, str]:
        shared: Any = {"found": found, "found_digest": digest(found)}
        rescorings = {
            job.key: Rescoring(job.case, job.seed, base_plan, run=run, **shared)
            for job in jobs
            if not (run := runner.store.outcome(job.key)).error
        }
        if rescorings:
            second.run(list(rescorings.values()))
        return {key: rescoring.key for key, rescoring in rescorings.items()}

    keys = rescore([base], None)
    if (final := second.store.outcome(keys[base.key])).error:
        return keys
    # The base case may have decoded another case's plan into one that no case found.
    if final.solution not in [plan for _, plan in found]:
        found = [*found, (BASE_CASE, final.solution)]
    return rescore(jobs, final.solution) | keys


def _check_size(settings: Sweep) -> None:
    """Count the scenarios before any is built, which for a large problem takes minutes."""
    on_grid = math.prod(map(len, settings.grid.values())) if settings.grid else 0
    count = sum(map(len, settings.vary.values())) + on_grid + len(settings.scenarios)
    check_case_count(count, "scenarios")


def _check_units(units: Mapping[str, str], name: str, first: dict[str, tuple[str, str]]) -> None:
    """Where a file gives no unit, a level's unit becomes that of all the other numbers too.

    Levels in two units would then be two different plants. `first` notes who first gave each unit.
    """
    for dimension, unit in units.items():
        earlier, other = first.setdefault(dimension, (unit, name))
        if earlier != unit:
            raise InputError(
                f"the scenario {other!r} is in {earlier} and {name!r} is in {unit}, but the file does "
                "not say which its own numbers are in; say so under [problem], as in "
                f'units = {{ {dimension} = "{earlier}" }}'
            )


def _scenarios(settings: Sweep, document: dict[str, Any]) -> Iterator[dict[str, Any]]:
    for key, values in settings.vary.items():
        for value in values:
            changes = {key: value}
            yield {
                "name": changes_name(changes),
                "changes": changes,
                "varies": key,
                "level": value_name(value),
            }
    for point in combinations(settings.grid) if settings.grid else ():
        yield {"name": changes_name(point), "changes": point, "on_grid": True}
    for given in settings.scenarios:
        rest = {key: value for key, value in given.items() if key != "name"}
        if set(rest) == {"changes"} and isinstance(rest["changes"], dict):
            rest = rest["changes"]
        changes = _dotted(rest, document)
        yield {"name": str(given.get("name", changes_name(changes))), "changes": changes}


def _dotted(table: dict[str, Any], document: Any) -> dict[str, Any]:
    """A scenario's changes by dotted key.

    Where the file has a table too, a nested table changes single keys in it rather than replace it.
    """
    flat: dict[str, Any] = {}
    for key, value in table.items():
        inner = child(document, key)
        nested = isinstance(value, dict) and isinstance(inner, dict)
        flat |= (
            {f"{key}.{k}": v for k, v in _dotted(value, inner).items()} if nested else {key: value}
        )
    return flat


def _base_value(document: dict[str, Any], key: str) -> Any:
    values = list(values_at(document, key).values())
    return values[0] if len(values) == 1 else None


def _absolute(changes: dict[str, Any], document: dict[str, Any]) -> dict[str, Any]:
    """The changes with percentages worked out: "+20%" adds a fifth, and "80%" leaves four fifths.

    Empty cells stay empty.
    """
    absolute = {}
    for key, value in changes.items():
        if (factor := factor_of(value)) is None:
            absolute[key] = value
            continue
        found = values_at(document, key)
        filled = {exact: old for exact, old in found.items() if not _is_empty(old)}
        if not filled:
            raise InputError(_NEEDS_A_NUMBER, key)
        for exact, old in filled.items():
            absolute[exact if len(found) > 1 else key] = _scaled(old, factor, key)
    return absolute


def _is_empty(value: Any) -> bool:
    return all(map(_is_empty, value)) if isinstance(value, list) else value is None


def _scaled(value: Any, factor: float, key: str) -> Any:
    if value is None:
        return None
    if isinstance(value, list):
        return [_scaled(item, factor, key) for item in value]
    if type(value) not in (int, float):
        raise InputError(_NEEDS_A_NUMBER, key)
    return round(value * factor) if isinstance(value, int) else float(f"{value * factor:.12g}")


def _changed(experiment: Experiment, scenario: Mapping[str, Any]) -> Experiment:
    try:
        return experiment.changed(scenario["changes"])
    except InputError as error:
        error.source = f"{error.source or experiment.source}, scenario {scenario['name']!r}"
        raise
