"""`sweep`: solve the base case, then each scenario, and score the base case's plan in each."""

import re
from collections.abc import Callable, Iterator, Mapping
from concurrent.futures import Executor
from dataclasses import replace
from pathlib import Path
from typing import Any

from experiments.experiment import Experiment
from experiments.output.folder import held, versions
from experiments.reading.overrides import slots
from experiments.reading.sections import section
from experiments.studies.jobs import Case, Job
from experiments.studies.running import Runner
from experiments.studies.settings import MOST_CASES, Sweep, changes_name, combinations, value_name
from experiments.studies.store import Store
from experiments.studies.summing_up import sum_up
from genetic import InputError
from genetic.views import plain
from operators.errors import child

_PERCENTAGE = re.compile(r"([+-]?)(\d+(?:\.\d+)?) ?%")


def sweep(
    experiment: Experiment,
    folder: str | Path,
    settings: Mapping[str, Any] | None = None,
    *,
    workers: int | Executor = 1,
    progress: Callable[[int, int], None] | None = None,
) -> dict[str, Any]:
    """Vary inputs, write the report, and give the JSON document.

    `settings` stands in for the experiment's `[sweep]` table. Runs stored in `folder` are reused.
    """
    if settings is not None:
        experiment = replace(experiment, sweep=Sweep.parse(settings))
    with held(Path(folder)) as place:
        run_sweep(experiment, Runner(Store(place), workers, progress))
        return sum_up(place)[0]


def plan_sweep(experiment: Experiment) -> tuple[list[dict[str, Any]], list[tuple[Case, int]]]:
    """The scenarios, checked, and the case and seed of each."""
    settings, document = experiment.sweep or Sweep(), experiment.resolved()
    scenarios: list[dict[str, Any]] = []
    cases = []
    try:
        with section("sweep"):
            for scenario in _scenarios(settings, document):
                if len(scenarios) >= MOST_CASES:
                    raise InputError(f"has more than the limit of {MOST_CASES:,} scenarios")
                scenario["changes"] = _absolute(scenario["changes"], document)
                case = _changed(experiment, scenario)
                cases.append((Case.of(case), case.solver.seed))
                scenarios.append(plain(scenario))
            if not scenarios:
                raise InputError(
                    'needs vary, grid or scenarios, as in vary = { "problem.budget" = ["-10%", "+10%"] }'
                )
    except InputError as error:
        raise error.inside(experiment.source) from None
    return scenarios, cases


def run_sweep(experiment: Experiment, runner: Runner) -> None:
    """Run what is not stored yet. The scenarios need the base case's plan, so it goes first."""
    settings, document = experiment.sweep or Sweep(), experiment.resolved()
    scenarios, cases = plan_sweep(experiment)
    base, store = Job(Case.of(experiment), experiment.solver.seed), runner.store
    store.make_room()
    runner.run([base])
    if error_text := store.outcome(base.key).error:
        raise InputError(f"the base case failed: {error_text}").inside(experiment.source)
    jobs = [Job(case, seed, store.outcome(base.key).solution) for case, seed in cases]
    manifest = {
        "study": "sweep",
        "name": experiment.name,
        "versions": versions(),
        "inputs": document,
        "signs": {
            objective.name: objective.sign for objective in experiment.problem.chosen_objectives
        },
        "base": base.key,
        "base_values": {key: _base_value(document, key) for key in settings.vary},
        "grid": {key: list(map(value_name, values)) for key, values in settings.grid.items()},
        "scenarios": [each | {"key": job.key} for each, job in zip(scenarios, jobs, strict=True)],
    }
    runner.begin(manifest, jobs, besides=base)
    runner.run(jobs)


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
    """Nested tables change single keys where the file has such a table too."""
    flat: dict[str, Any] = {}
    for key, value in table.items():
        inner = child(document, key)
        nested = isinstance(value, dict) and isinstance(inner, dict)
        flat |= (
            {f"{key}.{k}": v for k, v in _dotted(value, inner).items()} if nested else {key: value}
        )
    return flat


def _base_value(document: dict[str, Any], key: str) -> Any:
    values = [child(holder, step) for holder, step in slots(plain(document), key).values()]
    return values[0] if len(values) == 1 else None


def _absolute(changes: dict[str, Any], document: dict[str, Any]) -> dict[str, Any]:
    """The changes with percentages worked out: "+20%" adds a fifth, and "80%" leaves four fifths."""
    absolute = {}
    for key, value in changes.items():
        if not (isinstance(value, str) and (match := _PERCENTAGE.fullmatch(value.strip()))):
            absolute[key] = value
            continue
        factor = bool(match[1]) + float(match[1] + match[2]) / 100
        found = slots(plain(document), key)
        for exact, (holder, step) in found.items():
            absolute[exact if len(found) > 1 else key] = _scaled(child(holder, step), factor, key)
    return absolute


def _scaled(value: Any, factor: float, key: str) -> Any:
    if isinstance(value, list):
        return [_scaled(item, factor, key) for item in value]
    if type(value) not in (int, float):
        raise InputError("a percentage needs a number in the base case to apply to", key)
    return round(value * factor) if isinstance(value, int) else float(f"{value * factor:.12g}")


def _changed(experiment: Experiment, scenario: Mapping[str, Any]) -> Experiment:
    try:
        return experiment.changed(scenario["changes"])
    except InputError as error:
        error.source = f"{error.source or experiment.source}, scenario {scenario['name']!r}"
        raise
