"""How each variant did on one problem."""

import math
from collections.abc import Mapping
from dataclasses import dataclass
from typing import Any

import moocore
import numpy as np

from experiments.studies.compare.statistics import (
    median_coverage,
    median_interval,
    quartiles,
    ranks_of,
)
from experiments.studies.store import Store
from genetic.contract.tolerance import tie_width
from genetic.fronts.dominance import hypervolume
from operators.core.arrays import Floats

_NEAR = 0.01
"""The default target is this share short of the best value, so that good runs can reach it too."""
_REFERENCE = 1.1
"""The hypervolume's reference point, where the best front of all runs spans 0 to 1 in each objective.

It lies beyond 1 so that the ends of a front add to the volume too.
"""
_FEASIBLE, _INFEASIBLE, _FAILED = range(3)
"""The classes of run, in the order that they rank."""


@dataclass
class Standings:
    """Runs by variant, each with its seed, outcome and score, but without its plan or history."""

    problem: Mapping[str, Any]
    runs: dict[str, list[dict[str, Any]]]
    measure: str
    """The first objective or, with several, hypervolume."""
    sign: float
    target: float | None = None
    coverage: float | None = None
    """The chance that a median's interval holds the true one. With None, no interval is given."""

    def costs(self, variant: str) -> Floats:
        """A run that is infeasible or failed costs infinitely much."""
        return np.array(
            [math.inf if r["score"] is None else self.sign * r["score"] for r in self.runs[variant]]
        )

    def ranks(self) -> dict[str, Floats]:
        """Among all the problem's runs: feasible by score, then infeasible by violation, then failed."""
        outcomes = [self._outcome(run) for runs in self.runs.values() for run in runs]
        ends = np.cumsum([len(runs) for runs in self.runs.values()])
        return dict(zip(self.runs, np.split(ranks_of(outcomes), ends[:-1]), strict=True))

    def _outcome(self, run: Mapping[str, Any]) -> tuple[float, float]:
        if run["error"]:
            return _FAILED, 0
        if run["score"] is None:
            return _INFEASIBLE, run["violation"]
        return _FEASIBLE, self.sign * run["score"]

    def summary(self, variant: str) -> dict[str, Any]:
        """A variant's statistics. One that depends on a run without a feasible plan is None."""
        runs, costs, known = self.runs[variant], self.costs(variant), self.problem["best_known"]
        lower, middle, upper = quartiles(costs).tolist()
        median = finite(self.sign * middle)
        low, high = sorted(self.sign * end for end in median_interval(costs))
        figures = {
            "feasibility_rate": float(np.mean([run["feasible"] for run in runs])),
            "best": finite(self.sign * costs.min()),
            "median": median,
            "iqr": finite(upper - lower),
            "median_low": finite(low) if self.coverage else None,
            "median_high": finite(high) if self.coverage else None,
        }
        if len(self.problem["signs"]) > 1:
            return figures | {"igd_plus": _median(runs, "igd_plus")}
        gap = self.sign * (median - known) / abs(known) if known and median is not None else None
        reached = [run["evaluations_to_target"] is not None for run in runs]
        return figures | {
            "gap": gap,
            "target_rate": float(np.mean(reached)),
            "evaluations_to_target": _median(runs, "evaluations_to_target"),
        }


def finite(value: float) -> float | None:
    """None for what JSON cannot hold."""
    return float(value) if math.isfinite(value) else None


def _median(runs: list[dict[str, Any]], key: str) -> float | None:
    return finite(np.median([math.inf if run[key] is None else run[key] for run in runs]))


def standings_of(
    problem: Mapping[str, Any], manifest: Mapping[str, Any], store: Store
) -> Standings:
    """Read one problem's runs, one at a time, and score them."""
    kept = {
        "key",
        "feasible",
        "objectives",
        "violation",
        "algorithm",
        "evaluations",
        "seconds",
        "warnings",
        "error",
    }
    runs: dict[str, list[dict[str, Any]]] = {
        variant["name"]: [] for variant in manifest["variants"]
    }
    for name, variant, seed, key in manifest["runs"]:
        if name == problem["name"]:
            outcome = store.outcome(key).model_dump(include=kept)
            runs[variant].append({"problem": name, "seed": seed, **outcome})
    everything = [run for own in runs.values() for run in own]
    coverage = _coverage(len(everything) // len(runs), manifest)
    if len(problem["signs"]) > 1:
        _score_fronts(everything, np.array(problem["signs"]), store)
        return Standings(problem, runs, "hypervolume", -1.0, coverage=coverage)

    (measure,), (sign,) = problem["objectives"], problem["signs"]
    for run in everything:
        run["score"] = run["objectives"][measure] if run["feasible"] else None
    best, target = problem["best_known"], problem["target"]
    if best is None:
        best = sign * min(
            (sign * r["score"] for r in everything if r["feasible"]), default=math.inf
        )
    if target is None and math.isfinite(best):
        target = best + sign * _NEAR * abs(best)
    enough = -math.inf if target is None else sign * target + float(tie_width(sign * target))
    for run in everything:
        history = store.outcome(run["key"]).history
        reached = [
            (evaluations, seconds)
            for evaluations, seconds, value in history
            if sign * value <= enough
        ]
        run["evaluations_to_target"], run["seconds_to_target"] = (
            reached[0] if reached else (None, None)
        )
    return Standings(problem, runs, measure, sign, target, coverage)


def _coverage(seeds: int, manifest: Mapping[str, Any]) -> float | None:
    """The chance that a median's interval holds the true median, or None if that is too low.

    Too low is below the manifest's `confidence`. If it has none, any chance above 0 will do.
    """
    coverage = median_coverage(seeds)
    return coverage if coverage and coverage >= manifest.get("confidence", 0) else None


def _score_fronts(runs: list[dict[str, Any]], signs: Floats, store: Store) -> None:
    """Give each run its hypervolume and IGD+, on a scale set by the best front of all the runs."""

    def front(run: dict[str, Any]) -> Floats:
        return np.asarray(np.reshape(store.outcome(run["key"]).front, (-1, len(signs))) * signs)

    best, worst = np.empty((0, len(signs))), np.full(len(signs), -np.inf)
    for run in runs:
        run["score"] = run["hypervolume"] = run["igd_plus"] = None
        if len(own := front(run)):
            best = moocore.filter_dominated(np.vstack([best, own]))
            worst = np.maximum(worst, own.max(axis=0))
    if not len(best):
        return
    ideal, nadir = best.min(axis=0), best.max(axis=0)
    # Each objective is scaled by the best front's extent. Where that is 0, the size of the best value
    # stands in, or else the worst value, so that the scale still follows the objective's unit.
    span = np.select(
        [nadir > ideal + tie_width(ideal), ideal != 0, worst != 0],
        [nadir - ideal, abs(ideal), worst],
        1,
    )
    for run in runs:
        if len(own := front(run)):
            own = (own - ideal) / span
            run["score"] = run["hypervolume"] = hypervolume(own, np.full(len(signs), _REFERENCE))
            run["igd_plus"] = float(moocore.igd_plus(own, ref=(best - ideal) / span))
