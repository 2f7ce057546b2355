"""The life-cycle simulator in plain NumPy: history by history, with all plans of a break at once.

It takes Weibull components in parallel subsystems, a given age factor, and no `repair`.
"""

import itertools
from typing import Any

import numpy as np


def simulate(parameters: Any, threshold: float, limits: Any, histories: int, seed: int) -> Any:
    """Each history's cost."""
    rng, parts, tie = np.random.default_rng(seed), parameters.components, parameters.imperfect

    def column(name: str) -> Any:
        return np.array([getattr(part, name) for part in parts])

    shape, scale, setup, full = map(column, ("shape", "scale", "setup_cost", "preventive_cost"))
    groups = [column("subsystem") == name for name in np.unique(column("subsystem"))]
    plans = np.array(list(itertools.product((2, 1, 0), repeat=len(parts))))
    each, mission, costs = np.arange(len(parts)), parameters.mission_duration, np.zeros(histories)

    def system(up: Any) -> Any:
        return np.prod([1 - np.prod(1 - up[..., group], axis=-1) for group in groups], axis=0)

    for history in range(histories):
        age, real, count, working = map(column, ("age", "age", "imperfect_count", "working"))
        for _ in range(parameters.missions):
            wear = tie.alpha * real**tie.beta + tie.gamma * (count + 1) ** tie.delta
            light = full * np.clip((1 + np.log(1 - tie.age_factor) / wear) / tie.price_weight, 0, 1)
            price = np.array([0 * full, light, np.where(working, full, column("corrective_cost"))])
            light_time = np.where(working & (count < limits), column("imperfect_duration"), np.inf)
            heavy_time = np.where(
                working, column("preventive_duration"), column("corrective_duration")
            )
            ages = np.outer([1, tie.age_factor, 0], age)
            survival = np.exp((ages / scale) ** shape - ((ages + mission) / scale) ** shape)
            survival[:2] *= working

            plan = plans[-1]
            if (before := system(survival[0])) < threshold - 1e-9:
                reliability = system(survival[plans, each])
                cost = price[plans, each].sum(axis=1) + (setup * (plans > 0)).max(axis=1)
                time = np.array([0 * full, light_time, heavy_time])[plans, each].sum(axis=1)
                time *= 1 - parameters.group_time_saving * ((plans > 0).sum(axis=1) > 1)
                fits = time <= parameters.break_limit + 1e-9
                enough = fits & (reliability >= threshold - 1e-9)
                merit = (
                    (reliability - before) / np.maximum(cost, 1e-12)
                    if enough.any()
                    else reliability
                )
                merit = np.where(enough if enough.any() else fits, merit, -np.inf)
                best = np.argmax(merit >= merit.max() - 1e-12)
                plan, costs[history] = plans[best], costs[history] + cost[best]

            working = rng.random(len(parts)) < survival[plan, each]
            age, real = ages[plan, each] + mission, real * (plan < 2) + mission
            count = (count + plan) * (plan < 2)
            costs[history] += parameters.failure_cost * (1 - system(working))
    return costs
