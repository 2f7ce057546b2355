"""Rank statistics. Values are costs, the smaller the better, and infinite where a run gave none."""

import itertools
import math
from collections.abc import Mapping, Sequence
from typing import Any

import numpy as np
from scipy import stats

from genetic.goals import Floats

_RESAMPLES = 2000


def ranks_of(outcomes: Sequence[tuple[float, float]]) -> Floats:
    """Average ranks of (class, value) pairs. Values that agree to ten digits tie."""
    rounded = [(kind, float(f"{value:.10g}")) for kind, value in outcomes]
    return np.asarray(stats.rankdata(np.unique(rounded, axis=0, return_inverse=True)[1].ravel()))


def median_interval(costs: Floats) -> tuple[float, float]:
    """A 95% percentile bootstrap interval for the median."""
    rng = np.random.default_rng(0)
    medians = [
        np.median(rng.choice(costs, (_RESAMPLES // 20, len(costs))), axis=1) for _ in range(20)
    ]
    low, high = np.quantile(medians, [0.025, 0.975], method="nearest")
    return float(low), float(high)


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
            alike = np.ptp([first, second]) == 0
            p_value = 1.0 if alike else stats.mannwhitneyu(first[0], second[0]).pvalue
        else:
            p_value = (
                stats.wilcoxon((first - second).ravel()).pvalue if (first != second).any() else 1.0
            )
        effect = float(np.mean(list(map(a12, first, second))))
        pairs.append({"a": a, "b": b, "p_value": float(p_value), "a12": effect})
    for pair, adjusted in zip(pairs, holm([pair["p_value"] for pair in pairs]), strict=True):
        pair["p_adjusted"] = adjusted
    return pairs


def friedman(ranks: Mapping[str, Floats]) -> dict[str, Any]:
    """Each variant's mean place over the problems and, with three or more, Friedman's test."""
    places = stats.rankdata([own.mean(axis=1) for own in ranks.values()], axis=0)
    testable = len(ranks) > 2 and np.ptp(places) > 0
    p_value = float(stats.friedmanchisquare(*places).pvalue) if testable else None
    return {
        "ranks": dict(zip(ranks, places.mean(axis=1).tolist(), strict=True)),
        "p_value": p_value,
    }


def verdict(ranks: Mapping[str, Floats], pairs: Sequence[Mapping[str, Any]], alpha: float) -> str:
    """What the tests allow one to say."""
    leader = min(ranks, key=lambda name: ranks[name].mean())
    if not pairs:
        return f"'{leader}' is the only variant, so there is nothing to compare it with."
    rivals = {p["b" if p["a"] == leader else "a"]: p for p in pairs if leader in (p["a"], p["b"])}
    beaten = [name for name, pair in rivals.items() if pair["p_adjusted"] < alpha]
    level = [name for name in rivals if name not in beaten]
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


def _listed(names: Sequence[str]) -> str:
    return f"{len(names)} others" if len(names) > 4 else " and ".join(f"'{name}'" for name in names)
