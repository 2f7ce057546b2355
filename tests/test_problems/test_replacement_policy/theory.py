"""Assets for tests, and their costs straight from the definitions, with SciPy's distributions."""

import numpy as np
from scipy import integrate, stats

from problems.replacement_policy import ReplacementPolicy

COSTS = {"preventive_cost": 10, "failure_cost": 50, "repair_cost": 8}
LIVES = {
    "weibull": {"shape": 2.5, "scale": 40},
    "steep": {"shape": 25, "scale": 40},
    "falling": {"shape": 0.6, "scale": 40},
    "gamma": {"distribution": "gamma", "shape": 5, "scale": 8},
    "lognormal": {"distribution": "lognormal", "mu": 3.5, "sigma": 0.4},
    "mixture": {
        "distribution": "mixture",
        "parts": [
            {"weight": 0.3, "shape": 8, "scale": 15},
            {"weight": 0.7, "shape": 6, "scale": 70},
        ],
    },
}


def problem(life, discount_rate=0, forecast=None, **asset):
    row = {"name": "a", **(LIVES[life] if isinstance(life, str) else life), **COSTS, **asset}
    return ReplacementPolicy(
        {"assets": [row], "discount_rate": discount_rate, "forecast": forecast}
    )


def plan(policy, interval=None):
    return {"assets": {"a": {"policy": policy, "interval": interval}}}


def survival(life, times):
    if "parts" in life:
        return sum(part["weight"] * survival(part, times) for part in life["parts"])
    if "mu" in life:
        return stats.lognorm.sf(times, life["sigma"], scale=np.exp(life["mu"]))
    law = stats.gamma if life.get("distribution") == "gamma" else stats.weibull_min
    return law.sf(times, life["shape"], scale=life["scale"])


def curve(life, policy, discount, end, costs=COSTS, steps=3000):
    """Intervals up to `end` on a fine grid, and the cost rate of each."""
    times = np.linspace(0, end, steps + 1)
    alive, worth = survival(life, times), np.exp(-discount * times)
    counts = -np.log(alive) if policy == "minimal-repair" else 1 - alive
    if policy == "block":
        chances = -np.diff(survival(life, np.append(0, times + times[1] / 2)))
        for n in range(1, steps + 1):
            counts[n] = (counts[n] + counts[n - 1 : 0 : -1] @ chances[1:n]) / (1 - chances[0])
    failures = np.cumsum(np.diff(counts) * np.sqrt(worth[1:] * worth[:-1]))
    running = worth * (alive if policy == "age" else 1)
    price = costs["repair_cost" if policy == "minimal-repair" else "failure_cost"]
    spent = price * failures + costs["preventive_cost"] * running[1:]
    return times[1:], spent / integrate.cumulative_trapezoid(running, times)
