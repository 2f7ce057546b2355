import itertools

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from scipy import stats

from experiments.studies.compare import statistics


def p_of(first, second):
    (pair,) = statistics.compare_pairs({"a": np.array(first), "b": np.array(second)})
    return pair["p_value"]


def test_holm_by_hand():
    assert statistics.holm([0.04, 0.01, 0.03, 0.5]) == pytest.approx([0.09, 0.04, 0.09, 0.5])


@given(*[st.lists(st.integers(0, 5), min_size=1, max_size=9)] * 2)
def test_a12_counts_wins_and_half_the_ties(first, second):
    wins = np.mean([(a < b) + (a == b) / 2 for a in first for b in second])
    assert statistics.a12(np.array(first), np.array(second)) == pytest.approx(wins)


@pytest.mark.parametrize("unit", [1e-30, 1, 7e29])
def test_infeasible_runs_rank_after_feasible_and_failed_ones_last(unit):
    outcomes = [(2, 0), (1, 0.1), (0, 99.0), (0, 0.1 + 0.2), (0, 0.3), (1, 0.01)]
    ranks = statistics.ranks_of([(kind, value * unit) for kind, value in outcomes])
    assert ranks.tolist() == [6, 5, 3, 1.5, 1.5, 4]


def test_only_rounding_makes_a_tie():
    reliabilities = [(0, 1 - 1e-11), (0, 1 - 4e-11)]
    assert statistics.ranks_of(reliabilities).tolist() == [2, 1]
    astride = 1.0000000005
    neighbours = [(0, np.nextafter(astride, side)) for side in (0, 2)]
    assert statistics.ranks_of(neighbours).tolist() == [1.5, 1.5]


@given(st.lists(st.tuples(st.integers(0, 3), st.integers(0, 4)), min_size=1, max_size=6))
def test_mann_whitney_counts_every_split_of_tied_runs(runs):
    first, second = np.transpose(runs)
    ranks = stats.rankdata([*first, *second])
    sums = np.array([sum(half) for half in itertools.combinations(ranks, len(runs))])
    seen = abs(ranks[: len(runs)].sum() - sums.mean())
    assert p_of([first], [second]) == pytest.approx(np.mean(abs(sums - sums.mean()) >= seen))


@pytest.mark.slow
@given(st.lists(st.tuples(st.integers(-2, 3), st.integers(-2, 3)), min_size=1, max_size=7))
def test_wilcoxon_counts_every_choice_of_signs(runs):
    differences = np.transpose(runs)
    changed = differences[differences != 0]
    ranks = stats.rankdata(abs(changed))
    sums = np.array([ranks @ signs for signs in itertools.product([-1, 1], repeat=len(ranks))])
    exact = np.mean(abs(sums) >= abs(ranks @ np.sign(changed)))
    assert p_of(differences, 0 * differences) == pytest.approx(exact)


def test_untied_runs_agree_with_scipys_exact_tests():
    first, second = np.random.default_rng(0).random((2, 3, 30))
    exact = stats.mannwhitneyu(first[0], second[0], method="exact").pvalue
    assert p_of(first[:1], second[:1]) == pytest.approx(exact)
    exact = stats.wilcoxon(first[:, :15].ravel(), second[:, :15].ravel(), method="exact").pvalue
    assert p_of(first[:, :15], second[:, :15]) == pytest.approx(exact)


@pytest.mark.parametrize(("seeds", "misses"), [(20, (0, 4)), (50, (3, 11)), (200, (0, 4))])
def test_runs_with_two_outcomes_agree_with_fishers_test(seeds, misses):
    first, second = ([np.arange(seeds) < count] for count in misses)
    exact = stats.fisher_exact([misses, np.subtract(seeds, misses)]).pvalue
    assert p_of(1 * np.array(first), 1 * np.array(second)) == pytest.approx(exact, rel=0.08)


@pytest.mark.parametrize(("runs", "wins"), [(16, 12), (500, 272)])
def test_equal_differences_agree_with_the_sign_test(runs, wins):
    differences = np.where(np.arange(runs) < wins, -1, 1).reshape(2, -1)
    exact = stats.binomtest(wins, runs).pvalue
    assert p_of(differences, 0 * differences) == pytest.approx(exact, rel=0.08)


def test_a_plain_difference_among_many_seeds_outlasts_any_correction():
    exact = 2 * stats.hypergeom.pmf(0, 200, 100, 100)
    assert exact <= p_of([np.zeros(100)], [np.arange(100) + 1]) < 1e-12


OUTCOMES = {
    "smooth": lambda rng: (0, rng.random()),
    "two values": lambda rng: (0, rng.integers(2)),
    "mostly the optimum": lambda rng: (0, rng.random() * (rng.random() < 0.3)),
    "often infeasible": lambda rng: (rng.choice(3, p=[0.4, 0.5, 0.1]), rng.integers(2)),
}


@pytest.mark.slow
@pytest.mark.parametrize(
    ("outcome", "variants", "problems", "seeds"),
    [
        ("smooth", 2, 1, 5),
        ("two values", 2, 1, 3),
        ("two values", 2, 1, 12),
        ("two values", 2, 2, 8),
        ("mostly the optimum", 4, 1, 8),
        ("often infeasible", 2, 1, 12),
        ("often infeasible", 3, 3, 5),
    ],
)
def test_equal_variants_are_seldom_called_different(outcome, variants, problems, seeds):
    rng, trials, called = np.random.default_rng(0), 400, 0
    pool = np.array([OUTCOMES[outcome](rng) for _ in range(2000)])
    for _ in range(trials):
        runs = rng.choice(pool, (problems, variants * seeds))
        table = np.reshape([statistics.ranks_of(own) for own in runs], (problems, variants, seeds))
        pairs = statistics.compare_pairs({str(n): table[:, n] for n in range(variants)})
        called += any(pair["p_adjusted"] < 0.05 for pair in pairs)
    assert called <= stats.binom.ppf(0.99, trials, 0.05)  # 5%, and the simulation's own error.


@pytest.mark.parametrize("seeds", range(2, 13))
def test_the_level_holds_exactly_for_runs_that_hit_or_miss(seeds):
    """Here every outcome can be weighed, so no error of a simulation is allowed for."""
    runs = [[1 * (np.arange(seeds) < misses)] for misses in range(seeds + 1)]
    called = np.array([[p_of(first, second) < 0.05 for first in runs] for second in runs])
    for chance in (0.1, 0.3, 0.5):
        weights = stats.binom.pmf(range(seeds + 1), seeds, chance)
        assert weights @ called @ weights <= 0.05


def test_friedman_needs_five_problems_and_is_exact_on_few():
    def unanimous(problems):
        return statistics.friedman(
            {name: np.full((problems, 2), n) for n, name in enumerate("abc")}
        )

    assert unanimous(4) == {"ranks": {"a": 1, "b": 2, "c": 3}, "p_value": None}
    assert unanimous(5)["p_value"] == pytest.approx(6 / 6**5)


def test_friedman_on_many_problems_nears_its_limit():
    scores = np.random.default_rng(1).random((5, 40, 1))
    limit = stats.friedmanchisquare(*scores[:, :, 0]).pvalue
    p_value = statistics.friedman(dict(zip("abcde", scores, strict=True)))["p_value"]
    assert p_value == pytest.approx(limit, abs=0.02)


@pytest.mark.parametrize(
    ("seeds", "shift", "words"),
    [(10, 99, "'a' is best"), (10, 0, "does not prove them equal"), (3, 99, "so few seeds")],
)
def test_verdicts(seeds, shift, words):
    ranks = {"a": np.arange(seeds)[None], "b": np.arange(seeds)[None] + shift}
    assert words in statistics.verdict(ranks, statistics.compare_pairs(ranks), 0.05)


def test_a_variant_is_not_said_to_beat_one_that_it_loses_to():
    behind = np.where(np.arange(40) < 37, 1, -30).reshape(2, 20)  # First by the mean alone.
    ranks = {"a": 50 + behind, "b": np.full((2, 20), 50)}
    verdict = statistics.verdict(ranks, statistics.compare_pairs(ranks), 0.05)
    assert "loses to 'b'" in verdict and "beats" not in verdict


@pytest.mark.parametrize("seeds", [6, 7, 8, 9, 10, 14, 17, 25, 100])
def test_the_interval_covers_the_median_as_often_as_it_says(seeds):
    low, high = statistics.median_interval(np.arange(seeds))
    covered = stats.binom.pmf(np.arange(low + 1, high + 1), seeds, 0.5).sum()
    narrower = stats.binom.pmf(np.arange(low + 2, high), seeds, 0.5).sum()
    assert narrower < 0.95 <= covered == pytest.approx(statistics.median_coverage(seeds))


@pytest.mark.slow
def test_skewed_runs_have_that_coverage_too():
    samples = np.random.default_rng(0).lognormal(0, 2, (2000, 9))
    covered = np.mean([low <= 1 <= high for low, high in map(statistics.median_interval, samples)])
    assert covered == pytest.approx(statistics.median_coverage(9), abs=0.01)
