import itertools

import numpy as np
import pytest
from scipy import integrate, stats

from benchmarks import instances
from benchmarks.instances import example
from genetic import InputError, evaluate, solve
from problems.job_inspection import model


def plan(order, inspections):
    return {"sequence": [f"J{n}" for n in order], "inspect_before": [c == "1" for c in inspections]}


@pytest.mark.parametrize(
    ("name", "order", "inspections", "figures"),
    [
        ("jobs-3", "123", "000", (116.4033, 0, 13.2954, 333.4604)),
        ("jobs-3", "123", "010", (118.0906, 0, 33.3743, 437.9052)),
        ("jobs-3", "123", "001", (112.8333, 0, 43.4384, 185.1021)),
        ("jobs-3", "213", "001", (112.8333, 0, 43.4384, 185.1021)),
        ("jobs-3", "231", "011", (112.9481, 0, 74.1978, 221.6026)),
        ("jobs-3-quality", "123", "000", (185.988, 3.3724, 228.996, 1191.80)),
        ("jobs-3-quality", "123", "011", (173.619, 1.3997, 256.055, 299.14)),
        ("jobs-3-quality", "132", "011", (172.686, 1.3583, 245.224, 285.97)),
    ],
)
def test_reference_values(name, order, inspections, figures):
    metrics = evaluate(example(name), plan(order, inspections)).metrics
    found = [metrics[key] for key in ("makespan", "rework_time", "maintenance_cost", "total_cost")]
    assert found == pytest.approx(figures, rel=1e-7 if name == "jobs-3" else 2e-5, abs=6e-5)


@pytest.mark.slow
def test_forty_jobs():
    problem = example("jobs-40")
    always = evaluate(problem, plan(range(1, 41), "0" + "1" * 39))
    assert always.objectives["total_cost"] == pytest.approx(4002.04, abs=0.005)
    assert solve(problem, {"max_evaluations": 300_000}).objectives["total_cost"] < 2857.79 * 1.003


@pytest.mark.parametrize(("name", "best"), [("jobs-3", 185.1021), ("jobs-3-quality", 285.974)])
def test_auto_proves_the_optimum(name, best):
    result = solve(example(name))
    assert result.optimal
    assert result.objectives["total_cost"] == pytest.approx(best, abs=1e-3)


@pytest.mark.slow
@pytest.mark.parametrize("limit", [0, 1, 9])
def test_enumerating_groupings_and_searching_both_match_brute_force(limit):
    jobs = [{"name": f"J{n}", "duration": d} for n, d in enumerate([19.5, 48, 35.25, 61, 8])]
    problem = example("jobs-3", jobs=jobs, due_date=150, max_inspections=limit)
    everything = problem.genome.unpack(problem.genome.numbered(np.arange(problem.genome.count)))
    metrics = problem.evaluate(everything)
    best = metrics["total_cost"][metrics["inspections"] <= limit].min()
    assert problem.enumeration().count == 541  # The ordered partitions of five things.
    for algorithm in ("auto", "memetic", "ga"):
        result = solve(problem, {"algorithm": algorithm, "max_evaluations": 3000})
        assert result.objectives["total_cost"] == pytest.approx(best)


@pytest.mark.slow
@pytest.mark.parametrize(
    ("defect", "peer"),
    [
        ({"shape": 0.6, "scale": 90}, stats.weibull_min(0.6, scale=90)),
        ({"shape": 9, "scale": 50}, stats.weibull_min(9, scale=50)),
        ({"distribution": "lognormal", "mu": 4, "sigma": 1.2}, stats.lognorm(1.2, scale=np.exp(4))),
        ({"distribution": "gamma", "shape": 2.5, "scale": 20}, stats.gamma(2.5, scale=20)),
    ],
)
def test_the_recursion_matches_a_sum_over_scenarios(defect, peer):
    durations = [0.37, 41.13, 17.9, 55.555]
    stops, repairs = np.append(0, np.cumsum(durations)), 0
    for found in itertools.product([False, True], repeat=3):
        chance, origin, spent = 1.0, 0.0, 0.0
        for start, end, defective in zip(stops, stops[1:], [*found, None], strict=False):
            low, high, good = start - origin, end - origin, peer.sf(start - origin)
            arrives = (good - peer.sf(high)) / good
            time = (
                integrate.quad(lambda x, g=good: g - peer.sf(x), low, high, epsabs=1e-13)[0] / good
            )
            chance *= {None: 1, True: arrives, False: 1 - arrives}[defective]
            spent += {None: time, True: time / (arrives or 1), False: 0}[defective]
            origin = end if defective else origin
        repairs += chance * spent / 40
    jobs = [{"name": f"J{n}", "duration": d} for n, d in enumerate(durations)]
    result = evaluate(example("jobs-3", jobs=jobs, defect=defect), plan(range(4), "0111"))
    assert result.metrics["repairs"] == pytest.approx(repairs, rel=1e-7)


def random_machine(seed):
    rng = np.random.default_rng(seed)

    def lifetime(size, family):
        return [
            {"shape": rng.uniform(0.7, 4), "scale": size},
            {"distribution": "exponential", "mean": size},
            {"distribution": "lognormal", "mu": np.log(size), "sigma": rng.uniform(0.2, 1)},
            {"distribution": "gamma", "shape": rng.uniform(0.7, 4), "scale": size / 2},
            {
                "distribution": "mixture",
                "parts": [{"weight": 0.5, "shape": 3, "scale": size * k} for k in (0.2, 1.5)],
            },
        ][family % 5]

    changes = {
        "jobs": [{"name": f"J{n}", "duration": rng.uniform(3, 70)} for n in range(6)],
        "defect": lifetime(rng.uniform(40, 120), seed),
        "delay": lifetime(rng.uniform(8, 40), seed // 2),
        "due_date": 200,
    }
    if seed % 4 == 3:
        return example("jobs-3", **changes)
    rework = {"factors": rng.uniform(0, 0.2, seed % 4 + 1).tolist(), "cost": 30}
    return example("jobs-3-quality", **changes, max_repairs=seed % 4, rework=rework)


@pytest.mark.slow
@pytest.mark.parametrize("seed", range(16))
def test_the_evaluator_agrees_with_the_simulator_and_with_a_finer_grid(seed):
    problem = random_machine(seed)
    rows = problem.genome.sample(20, np.random.default_rng(seed))
    result = evaluate(problem, problem.decode(problem.genome.unpack(rows[0])), simulate=40_000)
    for name in model.OBJECTIVES:
        estimate = result.simulation[name]
        assert abs(result.metrics[name] - estimate.mean) <= 4 * estimate.standard_error + 1e-9
    assert result.simulation["lateness"].mean >= result.metrics["tardiness"] - 1

    plans, grid = problem.genome.unpack(rows).values(), problem.model.grid
    finer = problem.model._replace(grid=grid._replace(split=5 * grid.split))
    assert model.evaluate(problem.model, *plans)[:, 0] == pytest.approx(
        model.evaluate(finer, *plans)[:, 0], rel=5e-4
    )


def test_a_repair_limit_that_is_never_met_gives_the_unlimited_answer():
    limited = example("jobs-3", max_repairs=25, corrective={"duration": 1, "cost": 1})
    assert evaluate(limited, plan("231", "011")).metrics["total_cost"] == pytest.approx(
        221.6026, rel=1e-4
    )


@pytest.mark.slow
def test_the_search_beats_the_rules_that_it_starts_from():
    problem = instances.jobs(12, 0, rework=True)
    rules = [
        problem.genome.check(genes) for genes in problem.starting_plans(np.random.default_rng(0))
    ]
    best_rule = problem.evaluate(problem.genome.unpack(np.array(rules)))["total_cost"].min()
    assert solve(problem, {"max_evaluations": 5000}).objectives["total_cost"] < best_rule


def test_one_job_needs_no_plan():
    result = solve(
        example("jobs-3-quality", jobs=[{"name": "J", "duration": 5}]),
        {"algorithm": "memetic", "generations": 1},
    )
    assert result.solution == {"sequence": ["J"], "inspect_before": [False]}


@pytest.mark.parametrize(
    ("name", "changes", "message"),
    [
        ("jobs-3-quality", {"rework.factors": [0.1]}, "rework.factors: has 1 factors, and needs"),
        ("jobs-3", {"max_repairs": 2}, "corrective: is required with max_repairs"),
        ("jobs-3", {"rework.factors": [0.1]}, "rework: needs max_repairs"),
        ("jobs-3", {"jobs.J2.duration": 0}, r"jobs\[2, J2\].duration"),
        ("jobs-3", {"delay.shape": 2}, "delay.shape: unknown key"),
    ],
)
def test_bad_parameters(name, changes, message):
    with pytest.raises(InputError, match=message):
        example(name, **changes)


@pytest.mark.parametrize(
    ("order", "inspections", "message"),
    [
        ("12", "00", "missing job J3"),
        ("122", "000", "duplicate job 'J2'"),
        ("124", "000", "unknown job 'J4'"),
        ("123", "00", "has 2 entries"),
        ("123", "100", "first job"),
    ],
)
def test_bad_plans(order, inspections, message):
    with pytest.raises(InputError, match=message):
        evaluate(example("jobs-3"), plan(order, inspections))
