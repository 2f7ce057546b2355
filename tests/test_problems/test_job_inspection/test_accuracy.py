"""`job-inspection` on hard inputs, against references that share no formula with it."""

import numpy as np
import pytest
from scipy import integrate, linalg, stats

from benchmarks.instances import example
from genetic import InputError, SearchTask, evaluate, solve

PROMISED = 5e-4


def gamma(shape, scale):
    return {"distribution": "gamma", "shape": shape, "scale": scale}


def machine(durations, limit=None, **changes):
    jobs = [{"name": f"J{n}", "duration": duration} for n, duration in enumerate(durations)]
    if limit is None:
        return example("jobs-3", jobs=jobs, **changes)
    rework = {"factors": np.linspace(0.1, 0.3, limit + 1).tolist(), "cost": 30}
    return example("jobs-3-quality", jobs=jobs, max_repairs=limit, rework=rework, **changes)


def in_order(problem, inspected):
    jobs = len(problem.names)
    plan = {"sequence": problem.names, "inspect_before": [False] + [inspected] * (jobs - 1)}
    return evaluate(problem, plan)


def by_markov_chain(durations, populations, stages, stage_mean, limit):
    """Exponential defects, a delay of exponential stages, and an inspection between all jobs.

    Three further states gather the expected repairs, correctives and rework.
    """
    weights, means = np.array(populations).T
    good, levels = len(weights), 1 if limit is None else limit + 1
    size = good + levels * stages
    rates = np.zeros((size + 3, size + 3))
    rates[:good, good] = 1 / means
    for state in range(good, size):
        level, stage = divmod(state - good, stages)
        if stage < stages - 1:
            rates[state, state + 1] = 1 / stage_mean
        elif level == limit:
            rates[state, :good], rates[state, size + 1] = weights / stage_mean, 1 / stage_mean
        else:
            rates[state, [good if limit is None else state + 1, size]] = 1 / stage_mean
        if limit is not None:
            rates[state, size + 2] = np.linspace(0.1, 0.3, levels)[level]
    rates[range(size), range(size)] -= rates[:size, :size].sum(axis=1)
    state, found = np.zeros(size + 3), -1.0
    state[good] = 1
    for duration in durations:
        defective = state[good:size].sum()
        state[:good], state[good:size] = state[:good] + defective * weights, 0
        state, found = state @ linalg.expm(rates * duration), found + defective
    return found, *state[size:]


CHAINS = {
    "short delay": ([60, 40, 30], [(1, 70)], 2, 0.002, 2),
    "short lives": ([60, 40, 30], [(1, 0.03)], 2, 0.005, 1),
    "far-apart modes": ([60, 40, 30], [(0.3, 0.01), (0.7, 3e5)], 3, 15, 1),
    "far-apart modes, exact": ([0.02, 4000, 0.05], [(0.3, 1e-5), (0.7, 3e5)], 1, 0.5, None),
    "jobs of all sizes": ([0.01, 100, 0.1, 1, 10, 0.02], [(0.5, 0.02), (0.5, 80)], 2, 0.01, 2),
    "many repairs": ([600, 400], [(1, 70)], 1, 0.05, 150),
    "unlimited repairs": ([0.5, 5000, 0.3], [(0.9, 0.05), (0.1, 1e7)], 4, 0.01, None),
    "rare failures": ([60, 40, 30], [(1, 1e7)], 2, 1e6, 1),
}


@pytest.mark.slow
@pytest.mark.parametrize("name", CHAINS)
def test_hard_machines_agree_with_a_markov_chain(name):
    durations, populations, stages, stage_mean, limit = CHAINS[name]
    parts = [{"weight": w, "distribution": "exponential", "mean": mean} for w, mean in populations]
    delay = gamma(stages, stage_mean)
    if stages == 1:
        delay = {"distribution": "exponential", "mean": stage_mean}
    defect = {"distribution": "mixture", "parts": parts}
    problem = machine(durations, limit, defect=defect, delay=delay)
    result = in_order(problem, inspected=True)
    found, repairs, correctives, rework = by_markov_chain(*CHAINS[name])
    given = problem.parameters
    cost = given.inspection.cost * (len(durations) - 1) + given.preventive.cost * found
    cost += given.repair.cost * repairs + 200 * correctives
    figures = [result.metrics[key] for key in ("maintenance_cost", "repairs", "rework_time")]
    assert figures == pytest.approx([cost, repairs, rework], rel=PROMISED, abs=0)
    assert not result.warnings


@pytest.mark.slow
@pytest.mark.parametrize("limit", [None, 1])
@pytest.mark.parametrize(
    ("defect", "delay", "scale"),
    [(0.3, 0.3, 40), (0.3, 0.3, 4e5), (2500, 900, 0.01), (8, 5, 150)],
    ids=["falling", "falling and long", "steep", "rare"],
)
def test_gamma_lives_agree_with_the_sums_of_their_shapes(defect, delay, scale, limit):
    problem = machine([60, 42], limit, defect=gamma(defect, scale), delay=gamma(delay, scale))
    result, counts = in_order(problem, inspected=False), np.arange(1, 500)
    repaired = defect + counts * delay if limit is None else counts * (defect + 2 * delay) - delay
    expected = stats.gamma.cdf(102, repaired, scale=scale).sum()
    assert result.metrics["repairs"] == pytest.approx(expected, rel=PROMISED, abs=0)
    assert not result.warnings


@pytest.mark.slow
@pytest.mark.parametrize(
    ("defect", "peer"),
    [
        ({"shape": 0.3, "scale": 50}, stats.weibull_min(0.3, scale=50)),
        ({"shape": 50, "scale": 0.012}, stats.weibull_min(50, scale=0.012)),
        ({"distribution": "lognormal", "mu": -4, "sigma": 4}, stats.lognorm(4, scale=np.exp(-4))),
    ],
)
def test_a_short_job_is_not_lost_beside_a_long_one(defect, peer):
    parts = [{"weight": 0.5, **defect}, {"weight": 0.5, "shape": 3, "scale": 1e9}]
    problem = machine([0.01, 1e4], defect={"distribution": "mixture", "parts": parts})
    metrics = in_order(problem, inspected=True).metrics
    assert metrics["preventives"] == pytest.approx(peer.cdf(0.01) / 2, rel=1e-7, abs=0)
    with np.errstate(over="ignore"):
        alone = integrate.quad(peer.cdf, 0, 0.01, epsabs=0)[0] / 40
    metrics = in_order(machine([0.01], defect=defect), inspected=True).metrics
    assert metrics["repairs"] == pytest.approx(alone, rel=1e-7, abs=0)


@pytest.mark.slow
@pytest.mark.parametrize(("delay", "scale"), [(32054, 2.6075e-6), (1530, 3.985e-5)])
def test_lives_like_clockwork_are_right_or_warned_of(delay, scale):
    """Coarse grids all agree on a steady rate of correctives, and are wrong."""
    problem = machine([60, 42], 0, defect=gamma(4e4, scale), delay=gamma(delay, scale))
    result = in_order(problem, inspected=False)
    expected = stats.gamma.cdf(102, np.arange(1, 999) * (4e4 + delay), scale=scale).sum()
    converged = problem.converged(problem.genome.unpack(problem.genome.plainest()))
    assert ("did not converge" in " ".join(result.warnings)) != converged
    assert not converged or result.metrics["correctives"] == pytest.approx(expected, rel=2e-4)


def test_more_repairs_than_a_float_holds_are_refused():
    with pytest.raises(InputError, match="delay: is so short"):
        machine([60, 42], delay={"distribution": "lognormal", "mu": -700, "sigma": 1})


def test_a_chart_that_stops_early_says_so():
    problem = machine([30] * 320, due_date=1e4)
    assert in_order(problem, inspected=True).charts[1].title.endswith("up to inspection 300")
    whole = in_order(problem, inspected=False).charts[1]
    assert whole.title == "Defect probability" and whole.series[0].x[-1] == 9600


def test_the_search_breaks_ties_by_the_other_objectives():
    """With no rework, every plan ties on it."""
    durations = np.random.default_rng(0).uniform(8, 68, 6).tolist()
    problem = machine(durations, due_date=200, objectives=["rework_time"])
    cheapest = solve(machine(durations, due_date=200)).objectives["total_cost"]
    start = {"order": np.arange(6), "cuts": np.zeros(5, int)}
    task = SearchTask({"rework_time": 1}, 3000, 1.0, np.random.default_rng(0))
    found = evaluate(problem, problem.decode(problem.improve(start, task)))
    assert found.metrics["total_cost"] == pytest.approx(cheapest)
