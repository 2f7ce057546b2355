import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from scipy import stats

from experiments.studies import statistics


def test_holm_by_hand():
    assert statistics.holm([0.04, 0.01, 0.03, 0.5]) == pytest.approx([0.09, 0.04, 0.09, 0.5])


@given(*[st.lists(st.integers(0, 5), min_size=1, max_size=9)] * 2)
def test_a12_counts_wins_and_half_the_ties(first, second):
    wins = np.mean([(a < b) + (a == b) / 2 for a in first for b in second])
    assert statistics.a12(np.array(first), np.array(second)) == pytest.approx(wins)


def test_infeasible_runs_rank_after_feasible_and_failed_ones_last():
    outcomes = [(2, 0), (1, 0.1), (0, 99.0), (0, 0.1 + 0.2), (0, 0.3), (1, 0.01)]
    assert statistics.ranks_of(outcomes).tolist() == [6, 5, 3, 1.5, 1.5, 4]


def test_the_test_suits_the_design():
    first, second = np.random.default_rng(0).random((2, 3, 8))
    (pair,) = statistics.compare_pairs({"a": first[:1], "b": second[:1]})
    assert pair["p_value"] == stats.mannwhitneyu(first[0], second[0]).pvalue
    (pair,) = statistics.compare_pairs({"a": first, "b": second})
    assert pair["p_value"] == stats.wilcoxon(first.ravel(), second.ravel()).pvalue


@pytest.mark.parametrize(
    ("seeds", "shift", "words"),
    [(10, 99, "'a' is best"), (10, 0, "does not prove them equal"), (3, 99, "so few seeds")],
)
def test_verdicts(seeds, shift, words):
    ranks = {"a": np.arange(seeds)[None], "b": np.arange(seeds)[None] + shift}
    assert words in statistics.verdict(ranks, statistics.compare_pairs(ranks), 0.05)


def test_the_bootstrap_interval_covers_the_median():
    rng = np.random.default_rng(0)
    intervals = [statistics.median_interval(rng.standard_normal(25)) for _ in range(100)]
    assert 88 <= sum(low <= 0 <= high for low, high in intervals) <= 99
