"""Other units of money or time give the same plan and proof, for the four inspection models."""

import math

import numpy as np
import pytest

from genetic import evaluate, solve
from problems import problem_class

SEARCH = {"algorithm": "memetic", "max_evaluations": 1500, "seed": 1}


def life(rng, size, hour, family=None):
    shape, size = float(rng.choice([0.6, 2, 3.5])), size * hour
    family = rng.integers(5) if family is None else family
    parts = [{"weight": 0.5, "shape": 3, "scale": size * factor} for factor in (0.2, 1.5)]
    return [
        {"distribution": "exponential", "mean": size},
        {"shape": shape, "scale": size},
        {"distribution": "lognormal", "mu": math.log(size), "sigma": 1 / shape},
        {"distribution": "gamma", "shape": shape, "scale": size / shape},
        {"distribution": "mixture", "parts": parts},
    ][family]


def work(rng, duration, cost, coin, hour):
    return {
        "duration": duration * rng.integers(1, 4) * hour,
        "cost": cost * rng.integers(1, 4) * coin,
    }


def opportunistic(rng, coin, hour):
    costs = {"inspection": 0.03, "preventive": 1, "corrective": 2, "opportunistic": 0.5}
    parameters = {
        "visit_interval": hour,
        "max_visits": int(rng.choice([12, 40])),
        "default_probability": float(rng.choice([0, 0.4])),
        "opportunity_rate": rng.choice([0, 0.25]) / hour,
        "defect": life(rng, rng.choice([2, 8, 300]), hour),
        "delay": life(rng, 2, hour),
        "costs": {name: cost * coin for name, cost in costs.items()}
        | {"downtime": 2 * coin / hour},
    }
    units = {"cost_rate": coin / hour, "unavailability": 1, "cycle_length": hour}
    return "opportunistic-inspection", parameters, units


def jobs(rng, coin, hour, count=4):
    """Whole durations, so that many plans tie, and many stretches end on a cell's edge."""
    durations, limit = 10 * rng.integers(1, 6, count), int(rng.integers(-2, 2))
    parameters = {
        "jobs": [{"name": f"J{n}", "duration": each * hour} for n, each in enumerate(durations)],
        "due_date": rng.choice([1, 1.25]) * durations.sum() * hour,
        "tardiness_cost": 50 * coin / hour,
        "defect": life(rng, 90, hour),
        "delay": life(rng, 30, hour, 0 if limit == -2 else None),
        "inspection": work(rng, 1, 10, coin, hour),
        "preventive": work(rng, 3, 70, coin, hour),
        "repair": work(rng, 15, 30, coin, hour),
    }
    if limit >= 0:
        rework = {"factors": [0.1, 0.2][: limit + 1], "cost": 30 * coin / hour}
        corrective = work(rng, 10, 100, coin, hour)
        parameters |= {"max_repairs": limit, "corrective": corrective, "rework": rework}
    units = {"total_cost": coin, "makespan": hour, "maintenance_cost": coin, "rework_time": hour}
    return "job-inspection", parameters, units


def many_jobs(rng, coin, hour):
    return jobs(rng, coin, hour, 14)


def standby(rng, coin, hour):
    downtime = {"test": 1, "maintenance": rng.uniform(1, 3), "repair": 2.6, "renewal": 6}
    parameters = {
        "life": 87600 * hour,
        "initial_pfd": 0.002,
        "wear_per_test": rng.uniform(0.02, 0.2),
        "efficacy": {"learning": "power", "first": rng.uniform(0.3, 0.9), "rate": 0.2},
        "downtime": {name: time * hour for name, time in downtime.items()},
        "test_interval": {"min": 730 * hour, "max": 8760 * hour, "step": 730 * hour},
        "maintenances": {"min": 0, "max": 30},
        "min_availability": float(rng.choice([0.99, 0.999])),
    }
    return "standby-testing", parameters, {"unavailability": 1}


def protection(rng, coin, hour):
    parameters = {
        "lifetime": life(rng, 1e4, hour),
        "demand_rate": 1e-6 / hour,
        "inspection": work(rng, 0.1, 5, coin, hour),
        "repair": work(rng, 0.4, 5, coin, hour),
        "downtime_cost": 100 * coin / hour,
        "restoration_cost": 1000 * coin,
        "accident_cost": 1e6 * coin,
        "criticality": {"safety": 9},
        "inspections": {"min": 5, "max": 50, "step": 5},
        "interval": {"min": 100 * hour, "max": 1500 * hour, "step": 100 * hour},
    }
    return "protection-inspection", parameters, {"cost_rate": coin / hour, "safety": 1}


def outcome(make, seed, coin, hour, solver):
    """The answer, in the original units."""
    kind, parameters, units = make(np.random.default_rng(seed), coin, hour)
    result = solve(problem_class(kind)(parameters), solver, views=False)
    plan = {
        key: round(value / hour, 6) if key.endswith("interval") else value
        for key, value in result.solution.items()
    }
    figures = [result.metrics[name] / unit for name, unit in units.items()]
    return (plan, result.optimal, result.feasible, len(result.warnings)), figures


@pytest.mark.slow
@pytest.mark.parametrize("seed", range(4))
@pytest.mark.parametrize(
    ("make", "solver"),
    [(opportunistic, {}), (jobs, {}), (many_jobs, SEARCH), (standby, {}), (protection, {})],
)
def test_units_change_nothing(make, solver, seed):
    answer, figures = outcome(make, seed, 1.0, 1.0, solver)
    assert answer[1] == (answer[2] and not solver)
    factor = [1e-9, 1e9, *10 ** np.random.default_rng(seed).uniform(-9, 9, 1)][min(seed, 2)]
    for coin, hour in ((factor, 1.0), (1.0, factor)):
        scaled_answer, scaled_figures = outcome(make, seed, coin, hour, solver)
        assert scaled_answer == answer
        assert scaled_figures == pytest.approx(figures, rel=1e-9, abs=0)


@pytest.mark.parametrize("hour", [1e-9, 0.1, 1, 1e9 / 7])
def test_jobs_that_just_fill_the_time_to_the_due_date_are_not_late(hour):
    _, parameters, _ = jobs(np.random.default_rng(0), 1, hour)
    parameters |= {
        "jobs": [{"name": f"J{n}", "duration": n / 10 * hour} for n in (1, 2)],
        "due_date": 0.3 * hour,
        "repair": {"cost": 1},
        "max_repairs": None,
        "rework": None,
    }
    problem = problem_class("job-inspection")(parameters)
    plan = {"sequence": ["J1", "J2"], "inspect_before": [False, False]}
    result = evaluate(problem, plan, simulate=10)
    assert result.metrics["tardiness"] == result.simulation["late_probability"].mean == 0
