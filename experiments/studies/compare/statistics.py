"""Rank statistics. Values are costs, the smaller the better, and infinite where a run gave none."""

import itertools
import math
from collections.abc import Mapping, Sequence
from typing import Any

import numpy as np
from scipy import stats

from experiments.studies.compare import rank_tests
from genetic.contract.tolerance import levelled
from operators.core.arrays import Floats

CONFIDENCE = 0.95
"""The conventional level, for the intervals of medians."""
LEAST_PROBLEMS = 5
"""For Friedman's test. It draws a conclusion about problems in general, which fewer cannot support."""
_MOST_LISTED = 4
"""Variants that the verdict names in one list. More are only counted, to keep it a sentence."""


def ranks_of(outcomes: Sequence[tuple[float, float]]) -> Floats:
    """Average ranks of (class, cost) pairs. Costs that differ only by rounding tie."""
    level = levelled(np.array(outcomes, dtype=float))
    _, order = np.unique(level, axis=0, return_inverse=True)
    return np.asarray(stats.rankdata(order.ravel()))


def quartiles(costs: Floats) -> Floats:
    """The three quartiles along the first axis, interpolated. One that leans on infinity is infinite."""
    shares = [0.25, 0.5, 0.75]
    known = np.isfinite(np.quantile(costs, shares, axis=0, method="higher"))
    largest = costs.max(where=np.isfinite(costs), initial=0)
    return np.where(known, np.quantile(np.minimum(costs, largest), shares, axis=0), np.inf)


def median_interval(costs: Floats) -> tuple[float, float]:
    """The two runs that enclose the true median with the chance `median_coverage`."""
    ordered, outside = np.sort(costs), _outside(len(costs))
    return float(ordered[outside]), float(ordered[-1 - outside])


def median_coverage(runs: int) -> float:
    """The chance that `median_interval` holds the true median.

    It is the same for any distribution, and ties only raise it. It takes six runs to reach `CONFIDENCE`.
    """
    return float(1 - 2 * stats.binom.cdf(_outside(runs), runs, 0.5))


def _outside(runs: int) -> int:
    """How many runs lie beyond each end of the median's interval.

    Each run falls below the true median with a chance of one half, so their number is binomial.
    """
    return max(0, int(stats.binom.ppf((1 - CONFIDENCE) / 2, runs, 0.5)) - 1)


def a12(first: Floats, second: Floats) -> float:
    """The chance that a run of the first beats one of the second (Vargha and Delaney, 2000)."""
    others = np.sort(second)
    not_worse = np.searchsorted(others, first, "left") + np.searchsorted(others, first, "right")
    return float(1 - not_worse.mean() / 2 / len(others))


def holm(p_values: Sequence[float]) -> list[float]:
    """P-values adjusted for all the tests made (Holm, 1979)."""
    order, adjusted = np.argsort(p_values), np.empty(len(p_values))
    scaled = np.array(p_values)[order] * np.arange(len(order), 0, -1)
    adjusted[order] = np.minimum(1, np.maximum.accumulate(scaled))
    return list(adjusted.tolist())


def compare_pairs(ranks: Mapping[str, Floats]) -> list[dict[str, Any]]:
    """Test every two variants. Each has its runs' ranks by problem (rows) and seed (columns).

    On one problem the runs are independent, which calls for the Mann-Whitney test. Over several, runs
    are matched by problem and seed, which calls for Wilcoxon's signed-rank test.
    """
    pairs: list[dict[str, Any]] = []
    for (a, first), (b, second) in itertools.combinations(ranks.items(), 2):
        if len(first) == 1:
            p_value = rank_tests.mann_whitney(first[0], second[0])
        else:
            p_value = rank_tests.wilcoxon((first - second).ravel())
        effect = float(np.mean(list(map(a12, first, second))))
        pairs.append({"a": a, "b": b, "p_value": p_value, "a12": effect})
    for pair, adjusted in zip(pairs, holm([pair["p_value"] for pair in pairs]), strict=True):
        pair["p_adjusted"] = adjusted
    return pairs


def friedman(ranks: Mapping[str, Floats]) -> dict[str, Any]:
    """Each variant's mean place over the problems and, with enough of both, Friedman's test."""
    places = stats.rankdata([own.mean(axis=1) for own in ranks.values()], axis=0)
    testable = len(places) > 2 and places.shape[1] >= LEAST_PROBLEMS
    return {
        "ranks": dict(zip(ranks, places.mean(axis=1).tolist(), strict=True)),
        "p_value": rank_tests.friedman(places) if testable else None,
    }


def verdict(ranks: Mapping[str, Floats], pairs: Sequence[Mapping[str, Any]], alpha: float) -> str:
    """What the tests allow one to say."""
    leader = min(ranks, key=lambda name: ranks[name].mean())
    if not pairs:
        return f"'{leader}' is the only variant, so there is nothing to compare it with."
    rivals = {p["b" if p["a"] == leader else "a"]: p for p in pairs if leader in (p["a"], p["b"])}
    beaten = [name for name, pair in rivals.items() if pair["p_adjusted"] < alpha]
    level = [name for name in rivals if name not in beaten]
    if upsets := [name for name in beaten if not is_ahead(ranks[leader], ranks[name])]:
        return f"No variant is best: '{leader}' ranks first, but loses to {_listed(upsets)}."
    if not level:
        worst = max(pair["p_adjusted"] for pair in rivals.values())
        return f"'{leader}' is best: it beats {_listed(beaten)} (adjusted p at most {worst:.2g})."
    if beaten:
        return (
            f"'{leader}' ranks first and beats {_listed(beaten)}. "
            f"The data cannot tell it apart from {_listed(level)}."
        )
    if differing := [p for p in pairs if p["p_adjusted"] < alpha]:
        return (
            f"The data cannot tell '{leader}', which ranks first, apart from the others, "
            f"though {len(differing)} other pairs differ."
        )
    problems, seeds = ranks[leader].shape
    # The least p that the test can give comes when every run of one variant beats the other's.
    log_least = (
        -math.log(math.comb(2 * seeds, seeds)) if problems == 1 else -problems * seeds * math.log(2)
    )
    hopeless = 2 * math.exp(log_least) * len(pairs) >= alpha
    advice = (
        "With so few seeds no difference could show; run more."
        if hopeless
        else "That does not prove them equal."
    )
    return f"The data cannot tell the variants apart at the {alpha:g} level. {advice}"


def is_ahead(first: Floats, second: Floats) -> bool:
    """Whether the pair's own test favours the first. It may disagree with their mean ranks."""
    if len(first) == 1:
        return a12(first[0], second[0]) > 0.5
    better, worse = rank_tests.signed_rank_sums((first - second).ravel())
    return better > worse


def _listed(names: Sequence[str]) -> str:
    return (
        f"{len(names)} others"
        if len(names) > _MOST_LISTED
        else " and ".join(f"'{name}'" for name in names)
    )
