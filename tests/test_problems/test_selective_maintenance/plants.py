"""Small random plants, and their rules worked out from the file's own dicts."""

import itertools
import math

import numpy as np

from genetic import InputError
from problems.selective_maintenance import SelectiveMaintenance
from tests.test_problems.test_common.rules_by_hand import misses_by_hand, random_rule
from tests.test_problems.test_selective_maintenance.systems import tiny


def small_plant(seed, components=3, missions=3, rules=2):
    """Each feature is in most of them. Rules that are refused are drawn again."""
    rng, data = np.random.default_rng([seed, 1]), tiny(seed, components, missions)

    def stop():
        return {"stop_duration": rng.choice([0, 0.7]), "stop_cost": rng.choice([0.0, 3.0])}

    for number, mission in enumerate(data["missions"]):
        mission |= stop() | {"name": f"M{'abcdefghijkl'[number]}"} | {"min_reliability": 0.5}
    if seed % 3:
        data["opening"] = stop() | {"break_limit": 3, "budget": 12}
        data["opening"]["separate"] = seed % 10 == 5  # Money does not carry over in those.
        data["components"][0]["working"] = False
    if seed % 4:
        data["crews"] = [{"name": "fitters", "teams": 2}, {"name": "riggers", "teams": 1}]
        for action in data["actions"]:
            action["crew"] = [None, "fitters", "fitters", "fitters", "riggers"][rng.integers(5)]
    data["budget"]["total"] *= 1.5
    if seed % 2:
        data["previous"] = {"plan": random_plan(data, rng)}
        data["max_changes"] = 4
    names = [c["name"] for c in data["components"]] + ["S0"]
    SelectiveMaintenance(data)  # Only the rules may be refused, or this would never end.
    while True:
        data["rules"] = [
            random_rule(rng, "component", names, ["a0"], numbers(data)) for _ in range(rules)
        ]
        try:
            SelectiveMaintenance(data)
        except InputError:
            continue
        return data


def numbers(data):
    return range("opening" not in data, len(data["missions"]))


def choices(data):
    return {
        c["name"]: ["none", *(a["name"] for a in data["actions"] if a["component"] == c["name"])]
        for c in data["components"]
    }


def random_plan(data, rng):
    return {c: rng.choice(own, len(numbers(data))).tolist() for c, own in choices(data).items()}


def all_plans(data):
    rows = [itertools.product(own, repeat=len(numbers(data))) for own in choices(data).values()]
    return (dict(zip(choices(data), plan, strict=True)) for plan in itertools.product(*rows))


def break_length(data, work):
    teams = {crew["name"]: [0] * crew["teams"] for crew in data.get("crews", [])} | {None: [0]}
    for action in sorted(work, key=lambda action: action["duration"], reverse=True):
        own = teams[action.get("crew")]
        own[own.index(min(own))] += action["duration"]
    return max(max(own) for own in teams.values())


def plant_by_hand(data, plan):
    """Whether a plan is feasible, and its figures."""
    missions, budget = data["missions"], data["budget"]
    wear = [
        m["duration"] * (m.get("severity", 1) if data.get("use_severity", 1) else 1)
        for m in missions
    ]
    shares = {"equal": [1] * len(wear), "proportional": wear, "upfront": [1] + [0] * len(wear)}
    shares = shares[budget["release"]]
    parts = {c["name"]: {"working": True} | c for c in data["components"]}
    actions = {(a["component"], a["name"]): a for a in data["actions"]}
    done = {name: dict(zip(numbers(data), own, strict=True)) for name, own in plan.items()}
    figures, holds, purse = {"reliability": [], "break_length": [], "spending": []}, [], 0

    def hold_break(number, keys):
        work = [actions[name, own[number]] for name, own in done.items() if own[number] != "none"]
        for action in work:
            mode, part = action["age_factor"], parts[action["component"]]
            mean = (2 * mode + action.get("age_factor_worst", mode)) / 3
            part["age"] *= mean if data.get("human_error", True) else mode
            part["working"] = True
        length = break_length(data, work) + bool(work) * keys["stop_duration"]
        figures["break_length"].append(length)
        holds.append(length <= keys["break_limit"] + 1e-9)
        return sum(action["cost"] for action in work) + bool(work) * keys["stop_cost"]

    spent = hold_break(0, data["opening"]) if "opening" in data else 0
    holds.append(spent <= data.get("opening", {}).get("budget", math.inf))
    apart = spent * data.get("opening", {}).get("separate", False)
    spent -= apart
    for m, mission in enumerate(missions):
        down = {}
        for part in parts.values():
            start = part["age"]
            part["age"] += wear[m] * part["working"]
            failures = (part["age"] / part["scale"]) ** part["shape"]
            failures -= (start / part["scale"]) ** part["shape"]
            fails = 1 - math.exp(-failures) * part["working"]
            down[part["subsystem"]] = down.get(part["subsystem"], 1) * fails
            spent += failures * part["repair_cost"]
        spent += hold_break(m + 1, mission) if m + 1 < len(missions) else 0
        purse *= budget.get("carry_over", True)
        purse += budget["total"] * shares[m] / sum(shares) - spent
        figures["reliability"].append(math.prod(1 - chance for chance in down.values()))
        figures["spending"].append(spent)
        holds += [purse >= 0, figures["reliability"][-1] >= mission["min_reliability"]]
        spent = 0
    figures["downtime"], figures["cost"] = sum(figures["break_length"]), sum(figures["spending"])
    figures["cost"] += apart
    figures["worst_reliability"] = min(figures["reliability"])
    if "previous" in data:
        before = data["previous"]["plan"]
        pairs = (pair for name in plan for pair in zip(plan[name], before[name], strict=True))
        figures["changes"] = sum(one != other for one, other in pairs)
        holds.append(figures["changes"] <= data.get("max_changes", math.inf))
    groups = {name: {name, part["subsystem"]} for name, part in parts.items()}
    named = {mission.get("name"): m + 1 for m, mission in enumerate(missions)}
    holds.append(not misses_by_hand(data["rules"], done, ["none"], groups, named))
    return all(holds), figures
