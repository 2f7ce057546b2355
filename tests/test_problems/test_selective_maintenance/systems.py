"""The published system, and small random ones."""

import json
import math

import numpy as np

from experiments import load
from experiments.examples import FOLDER


def published(name):
    return json.loads((FOLDER / f"selective-14.published-{name}.json").read_text())


def problem(**changes):
    return load("selective-14", {f"problem.{key}": v for key, v in changes.items()}).problem


def tiny(seed, components=3, missions=3):
    rng = np.random.default_rng(seed)
    draw = lambda low, high: float(rng.uniform(low, high))  # noqa: E731
    return {
        "components": [
            {
                "name": f"C{n}",
                "subsystem": f"S{n // 2}",
                "shape": draw(1.2, 3),
                "scale": draw(35, 60),
                "age": draw(0, 15),
                "repair_cost": draw(1, 9),
            }
            for n in range(components)
        ],
        "actions": [
            {
                "component": f"C{n}",
                "name": f"a{k}",
                "cost": draw(2, 9),
                "duration": draw(0.2, 2),
                "age_factor": 0.4 * k,
                "age_factor_worst": 1.2 * k,
            }
            for n in range(components)
            for k in range(1 + (n + seed) % 2)
        ],
        "missions": [
            {
                "duration": draw(6, 12),
                "severity": draw(0.8, 1.3),
                "min_reliability": draw(0.6, 0.85),
                "break_limit": draw(1.5, 4),
            }
            for _ in range(missions)
        ],
        "budget": {
            "total": draw(8, 16) * missions,
            "release": ["equal", "proportional", "upfront"][seed % 3],
            "carry_over": seed % 5 > 0,
        },
        "human_error": seed % 4 > 0,
        "use_severity": seed % 7 > 0,
    }


def by_hand(data, plan):
    """The rules, one plan at a time, from the file's own dicts."""
    missions, budget = data["missions"], data["budget"]
    wear = [m["duration"] * (m["severity"] if data["use_severity"] else 1) for m in missions]
    shares = {"equal": [1] * len(wear), "proportional": wear, "upfront": [1] + [0] * len(wear)}
    shares = shares[budget["release"]]
    ages = {c["name"]: c["age"] for c in data["components"]}
    actions = {(a["component"], a["name"]): a for a in data["actions"]}
    feasible, purse, figures = True, 0, {"downtime": 0, "cost": 0, "worst_reliability": 1}
    for m, mission in enumerate(missions):
        down, spent, length = {}, 0, 0
        for c in data["components"]:
            start, end = ages[c["name"]], ages[c["name"]] + wear[m]
            failures = (end / c["scale"]) ** c["shape"] - (start / c["scale"]) ** c["shape"]
            down[c["subsystem"]] = down.get(c["subsystem"], 1) * (1 - math.exp(-failures))
            spent += failures * c["repair_cost"]
            if action := actions.get((c["name"], [*plan[c["name"]], "none"][m])):
                mode = action["age_factor"]
                end *= (2 * mode + action["age_factor_worst"]) / 3 if data["human_error"] else mode
                spent, length = spent + action["cost"], length + action["duration"]
            ages[c["name"]] = end
        reliability = math.prod(1 - chance for chance in down.values())
        purse = purse * budget["carry_over"] + budget["total"] * shares[m] / sum(shares) - spent
        feasible &= purse >= 0 and length <= mission["break_limit"]
        feasible &= reliability >= mission["min_reliability"]
        figures["downtime"] += length
        figures["cost"] += spent
        figures["worst_reliability"] = min(figures["worst_reliability"], reliability)
    return feasible, figures
