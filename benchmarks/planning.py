"""Plans with crews, stops, rules and a confidence."""

import math
from functools import partial
from time import perf_counter
from typing import Any

import numpy as np
from scipy import optimize, sparse

from benchmarks import instances, plants
from benchmarks.baselines.annealer import annealer
from benchmarks.harness import Method, alone, evomaint, figure, peak_megabytes, print_table, race
from genetic import evaluate, solve

_PAIR: dict[str, Method] = {"EvoMaint": evomaint, "Annealer": annealer}
_STEPS, _SECONDS_FOR_PARTS = (100, 150, 200), 15
_CONFIDENCE, _SECONDS_FOR_CONFIDENCE, _FRESH_HISTORIES = 0.95, 25, 50_000
_LARGE = {"count": 500, "stops": 52, "crews": 5, "rules": 200}


def _highs(steps: int) -> list[str]:
    """A switch for each part and step, and one for each stop (Almgren et al., 2012)."""
    given: Any = plants.life_limited_parts(steps).parameters
    costs, places = [action.cost for action in given.actions], np.arange(steps)
    runs = [places - places[: steps + 1 - rule.every, None] for rule in given.rules]
    due = [
        1.0 * ((run >= 0) & (run < rule.every)) for run, rule in zip(runs, given.rules, strict=True)
    ]
    stopped = sparse.vstack([sparse.eye_array(steps)] * len(costs))
    blocks: Any = [[sparse.block_diag(due), None], [-sparse.eye_array(len(costs) * steps), stopped]]
    least = np.append(np.ones(sum(map(len, due))), np.zeros(len(costs) * steps))
    began = perf_counter()
    found = optimize.milp(
        np.repeat([*costs, plants.STOP_COST], steps),
        constraints=optimize.LinearConstraint(sparse.block_array(blocks), least),
        integrality=1,
        bounds=optimize.Bounds(0, 1),
        options={"time_limit": _SECONDS_FOR_PARTS},
    )
    figures = figure(found.fun or math.inf), figure(found.mip_dual_bound or math.inf)
    return [str(steps), *figures, figure(perf_counter() - began, 2)]


def _confident(seed: int) -> list[str]:
    """Beside the search for the worst case, in the same time."""
    problem = instances.example("selective-14", confidence=_CONFIDENCE)
    actions = [
        action.model_dump() | dict.fromkeys(("age_factor", "age_factor_best"), action.triangle[-1])
        for action in problem.parameters.actions
    ]
    worst_case, row = instances.example("selective-14", actions=actions), [str(seed)]
    for searched in (problem, worst_case):
        found = solve(searched, {"time_limit": _SECONDS_FOR_CONFIDENCE, "seed": seed}, views=False)
        tried = evaluate(problem, found, simulate=_FRESH_HISTORIES, seed=seed)
        missed: Any = (tried.simulation or {})["missed_target_probability"].mean
        row += [figure(tried.objectives["downtime"]), str(tried.feasible), f"{missed:.1%}"]
    return row


def _large(seed: int) -> list[str]:
    """The kernels are loaded beforehand, and making the starting plan counts."""
    plants.plant(100, 52, 2, 5, seed).prepare()
    problem, began = plants.plant(**_LARGE, seed=seed), perf_counter()
    problem.prepare()
    prepared = perf_counter() - began
    result = solve(problem, {"time_limit": 10 - prepared, "seed": seed}, views=False)
    found = next((at.seconds for at in result.history or () if not at.violation), math.inf)
    figures = figure(prepared + found, 2), figure(result.objectives["downtime"])
    return [str(seed), *figures, f"{peak_megabytes():.0f}"]


def run(seeds: int) -> None:
    """The station gets half the seeds, and the rest fewer."""
    few = max(1, seeds // 3)
    race("station", partial(instances.example, "station"), _PAIR, 20, max(1, seeds // 2))
    for steps in _STEPS:
        make, title = (
            partial(plants.life_limited_parts, steps),
            f"Life-limited parts, {steps} steps",
        )
        race(title, make, {"EvoMaint": evomaint}, _SECONDS_FOR_PARTS, few)
    print_table(
        f"HiGHS on those, with {_SECONDS_FOR_PARTS} s",
        ["Steps", "Its plan", "Its lower bound", "Seconds"],
        (alone(_highs, steps) for steps in _STEPS),
    )
    print_table(
        f"selective-14 with a confidence of {_CONFIDENCE}, and then at its worst case",
        ["Seed", *["Downtime", "Feasible", "Miss rate"] * 2],
        (alone(_confident, seed) for seed in range(few)),
    )
    print_table(
        "{count} components, {stops} stops, {crews} crews and {rules} rules".format(**_LARGE),
        ["Seed", "Seconds to a feasible plan", "Downtime after 10 s", "MB"],
        (alone(_large, seed) for seed in range(few)),
    )
