"""`opportunistic-inspection` on hard inputs, against references that share no formula with it."""

import math
from itertools import pairwise

import numpy as np
import pytest
from scipy import integrate, special, stats

from benchmarks.instances import example
from genetic import evaluate, solve
from problems.opportunistic_inspection import OpportunisticInspection

INF = "inf"


def visits(*numbers):
    return dict(zip(("inspections", "window_opens", "replace_at"), numbers, strict=True))


def weibull(shape, scale):
    return {"distribution": "weibull", "shape": shape, "scale": scale}


def gamma(shape, scale):
    return {"distribution": "gamma", "shape": shape, "scale": scale}


def lognormal(mu, sigma):
    return {"distribution": "lognormal", "mu": mu, "sigma": sigma}


def mixture(share, one, other):
    parts = [{"weight": share, **one}, {"weight": 1 - share, **other}]
    return {"distribution": "mixture", "parts": parts}


def integral(function, edges):
    pieces = [
        integrate.quad(function, *ends, epsabs=1e-30, epsrel=1e-9) for ends in pairwise(edges)
    ]
    return sum(piece[0] for piece in pieces)


@pytest.mark.slow
@pytest.mark.parametrize(
    ("defect", "mean", "max_visits"),
    [
        (weibull(8, 1300), 1300 * math.gamma(1.125), 1000),
        (weibull(50, 1e7), 1e7 * math.gamma(1.02), 20),
        (weibull(0.3, 2000), 2000 * math.gamma(1 + 1 / 0.3), 20),
        (lognormal(3, 4), math.exp(11), 20),
        (mixture(1e-6, gamma(2, 1e10), gamma(2, 0.1)), 2e4 + 0.2 * (1 - 1e-6), 20),
    ],
)
def test_running_to_failure_lasts_the_mean_life(defect, mean, max_visits):
    """The delay is so spread out that a failure waits half an interval for its visit."""
    problem = example("wind-gearbox", defect=defect, delay=weibull(8, 1300), max_visits=max_visits)
    result = evaluate(problem, visits(0, INF, INF))
    length = mean + 1300 * math.gamma(1.125) + 0.5 + 0.4
    assert result.metrics["cycle_length"] == pytest.approx(length, rel=1e-7)
    assert result.metrics["cost_rate"] == pytest.approx((2 + 2.3 * 0.9) / length, rel=1e-7)
    assert not result.warnings


def test_inspecting_for_ever_agrees_with_geometric_sums():
    """With exponential lives and no default, every interval that starts good is alike."""
    lives = {"defect": gamma(1, 5e4), "delay": gamma(1, 2), "default_probability": 0}
    metrics = evaluate(example("wind-gearbox", **lives), visits(INF, INF, INF)).metrics
    ends = -math.expm1(-1 / 5e4)

    def failed(time):
        return (2 * math.expm1(-time / 2) - 5e4 * math.expm1(-time / 5e4)) / (5e4 - 2)

    cost = 0.03 * (1 - failed(1)) + (ends - failed(1)) + 2 * failed(1)
    assert metrics["cycle_length"] == pytest.approx(1 / ends, rel=1e-7)
    assert metrics["cost_rate"] == pytest.approx(cost + 2.3 * integral(failed, [0, 1]), rel=1e-7)


@pytest.mark.slow
@pytest.mark.parametrize(
    ("defect", "delay", "scale", "rate", "window", "last"),
    [
        (0.3, 0.3, 4, 0.25, 1, 4),
        (0.3, 0.3, 1e-4, 3000, 0, 2),
        (2500, 2500, 1e-7, 5000, 0, 1),
        (4e5, 1e5, 4e-6, 0.25, 1, 3),
        (5, 4, 300, 0.25, 1, 3),
        (3, 2, 1, 2e4, 0, 3),
        (3, 2, 3000, 1e-4, 2, INF),
    ],
    ids=["falling", "short", "short and steep", "steep", "rare", "many chances", "few chances"],
)
def test_without_inspection_only_the_sum_of_two_gamma_lives_counts(
    defect, delay, scale, rate, window, last
):
    lives = {"defect": gamma(defect, scale), "delay": gamma(delay, scale)}
    problem = example("wind-gearbox", **lives, opportunity_rate=rate, default_probability=0)
    result = evaluate(problem, visits(0, window, last))

    def failed(time):
        return special.gammainc(defect + delay, time / scale)

    def unseized(time):
        return np.exp(-rate * np.maximum(time - window, 0))

    starts = np.arange(200_000 if last == INF else last)
    peak = stats.gamma(defect + delay, scale=scale).ppf([1e-9, 0.01, 0.5, 0.99, 1 - 1e-9]) % 1
    edges = [0, 1] if last == INF else np.unique([0, *peak, *np.geomspace(1e-6, 1, 7)])
    before = failed(starts)
    down = integral(lambda s: unseized(starts + s) @ (failed(starts + s) - before), edges)
    length = integral(lambda s: unseized(starts + s) @ (1 - before), edges)
    corrective = unseized(starts + 1) @ (failed(starts + 1) - before)
    found = [result.metrics[key] for key in ("cycle_length", "unavailability", "corrective_share")]
    assert found == pytest.approx([length, down / length, corrective], rel=1e-6, abs=0)
    assert not result.warnings


@pytest.mark.slow
@pytest.mark.parametrize("policy", [(2, 3, 6), (3, 5, INF), (4, INF, INF), (INF, INF, INF)])
@pytest.mark.parametrize(
    ("defect", "delay"),
    [
        (mixture(0.4, weibull(50, 1.01), weibull(3, 4e6)), weibull(0.3, 0.5)),
        (weibull(0.3, 30), mixture(0.5, lognormal(-8, 1), weibull(50, 3e4))),
    ],
)
def test_far_apart_modes_agree_with_the_simulator(defect, delay, policy):
    problem = example("wind-gearbox", defect=defect, delay=delay, opportunity_rate=1e-5)
    result = evaluate(problem, visits(*policy), simulate=60_000)
    for name, estimate in result.simulation.items():
        margin = 4 * estimate.standard_error + 2e-5 * name.endswith("share")
        assert result.metrics[name] == pytest.approx(estimate.mean, abs=margin)
    assert not result.warnings


@pytest.mark.slow
def test_a_mean_life_beyond_every_sum_is_warned_of():
    problem = example("wind-gearbox", defect=weibull(0.005, 1))
    assert "special policies did not" in evaluate(problem, visits(2, 4, 8)).warnings[-1]
    assert problem.converged(np.array([2, 4, 8]))
    endless = example("wind-gearbox", defect=weibull(0.005, 1), window_opens=INF)
    result = solve(endless)
    assert "the figures did not converge" in result.warnings[-1]
    assert (result.algorithm, result.optimal, result.stopped_by) == (
        "exhaustive",
        False,
        "unconfirmed",
    )
    assert not endless.converged(endless.genome.low)


def test_variables_tied_only_to_each_other_stop_at_max_visits():
    ties = {"inspections": "window_opens", "window_opens": "inspections", "replace_at": INF}
    result = solve(example("wind-gearbox", **ties, max_visits=2))
    assert result.solution == visits(2, 2, INF) and result.evaluations == 3
    assert "upper edge" in result.warnings[0]


def test_every_optimum_at_max_visits_is_marked():
    assert "replace_at = 1 is on the upper" in " ".join(
        solve(example("wind-gearbox", max_visits=1)).warnings
    )
    result = solve(example("wind-gearbox", max_visits=7))
    marked = [row[0] for row in result.extra_tables[0].rows if "max_visits" in row[1]]
    assert "no inspection" in marked and "run to failure" not in marked


def test_special_policies_are_searched_once_and_in_the_quick_order(monkeypatch):
    """The work is counted in visits stepped through, as a test may not be timed."""
    problem, steps = example("wind-gearbox", max_visits=200), []
    metrics = OpportunisticInspection._metrics

    def counting(self, policies):
        ends = np.minimum(policies[:, 2], 201)
        before, after = (
            np.minimum(part, ends[:-1, None] - 1) for part in (policies[:-1], policies[1:])
        )
        continues = (before == after).all(axis=1)
        steps.append(ends[0] + (ends[1:] - continues * (ends[:-1] - 1)).sum())
        return metrics(self, policies)

    monkeypatch.setattr(OpportunisticInspection, "_metrics", counting)
    solve(problem, {"algorithm": "ga", "max_evaluations": 50})
    assert sum(steps) < 5 * 200**2


def test_a_policy_scores_the_same_whatever_comes_before_it():
    problem = example("wind-gearbox", max_visits=6)
    policies = problem.space.numbered(np.arange(problem.space.count))
    policies = policies[np.lexsort(policies.T[::-1])]
    alone = [problem.evaluate(policy[None])["cost_rate"][0] for policy in policies]
    assert problem.evaluate(policies)["cost_rate"].tolist() == alone
