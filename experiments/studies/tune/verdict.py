"""The race's winner against the defaults, on seeds that had no part in choosing it."""

from collections.abc import Mapping
from dataclasses import dataclass
from statistics import median
from typing import Any

import numpy as np

from experiments.output.words import amount, label
from experiments.studies.compare import statistics
from experiments.studies.compare.rank_tests import mann_whitney_critical
from experiments.studies.compare.standings import Standings, finite, standings_of
from experiments.studies.store import Store
from experiments.studies.tune.effects import a12_interval, gain

DEFAULT, TUNED = "default", "tuned"
"""The two that are compared. The first is the file as it stands."""
_GAIN_DIGITS = 3
"""In the verdict's sentence. A gain is known no better."""
_MUCH_SLOWER = 2
"""A ratio of times that is beyond what a busy machine explains."""
_NOTICEABLE_SECONDS = 0.05
"""A run that takes less extra time than this may only have been held up, and nobody would mind."""


@dataclass
class Verdict:
    """One test, which was settled on before its runs were made."""

    standings: list[Standings]
    alpha: float
    baseline: str
    """What the file's settings are called."""
    better: bool
    effect: dict[str, float]
    """Over all problems: `a12` with its interval, and `p_value`."""
    problems: list[dict[str, Any]]
    """Each one's medians, and its gain with an interval."""

    @property
    def runs(self) -> list[dict[str, Any]]:
        """Of both, on every problem."""
        return [run for each in self.standings for own in each.runs.values() for run in own]

    @property
    def seeds(self) -> int:
        """How many each of the two had."""
        return len(self.standings[0].runs[DEFAULT])

    @property
    def choice(self) -> str:
        """The settings to use, in words."""
        return "the tuned settings" if self.better else self.baseline

    @property
    def text(self) -> str:
        """The verdict in words."""
        claim = f"The tuned settings are better than {self.baseline}"
        if not self.better:
            claim = f"The best settings found are no better than {self.baseline}"
        p_value = f"p = {self.effect['p_value']:.2g}"
        sentences = [
            f"{claim} ({self.seeds} fresh seeds, {p_value}).",
            self._size(),
            self._caveat(),
            self._slowness(),
        ]
        return " ".join(filter(None, sentences))

    def _size(self) -> str:
        level, (first, *others) = f"{100 * (1 - self.alpha):.10g}% interval", self.problems
        figures = [first[key] for key in ("default", "tuned", "gain", "gain_low", "gain_high")]
        if others or None in figures:
            chance, low, high = (self.effect[key] for key in ("a12", "a12_low", "a12_high"))
            over = f"Over the {len(self.problems)} problems, a" if others else "A"
            return (
                f"{over} tuned run beats a default one with a chance of {chance:.0%} "
                f"({level} {low:.0%} to {high:.0%})."
            )
        before, after = (amount(each, first["measure"], first["units"]) for each in figures[:2])
        size, least, most = (f"{float(f'{each:.{_GAIN_DIGITS}g}'):,.12g}" for each in figures[2:])
        return (
            f"The median {label(first['measure'])} goes from {before} to {after}, "
            f"and a typical run gains {size} ({level} {least} to {most})."
        )

    def _slowness(self) -> str:
        """Small populations often make the most of their evaluations, and take longest over them."""
        before, after = (
            sum(median(run["seconds"] for run in each.runs[name]) for each in self.standings)
            for name in (DEFAULT, TUNED)
        )
        if (
            self.better
            and after > _MUCH_SLOWER * before > 0
            and after - before > _NOTICEABLE_SECONDS
        ):
            return (
                f"But a tuned run takes {after / before:.1f} times as long as a default one; "
                "if time is what counts, tune under a time limit."
            )
        return ""

    def _caveat(self) -> str:
        runs = self.runs
        if failed := sum(bool(run["error"]) for run in runs):
            return f"{failed} of the {len(runs)} runs have no result, and rank last."
        if not any(run["feasible"] for run in runs):
            return "No run found a feasible plan, so they rank by how far they missed."
        if missed := sum(not run["feasible"] for run in runs):
            return f"{missed} of the {len(runs)} runs found no feasible plan, and rank last."
        if self.effect["p_value"] < self.alpha:
            return "" if self.better else "They are worse."
        if all(np.ptp(np.concatenate(list(s.ranks().values()))) == 0 for s in self.standings):
            return "All these runs tie; under a smaller limit, settings might differ."
        if len(self.problems) == 1 and mann_whitney_critical(self.seeds, self.alpha) < 0:
            return "With so few seeds no difference could show; allow more runs."
        return "The data cannot tell them apart, which does not prove them equal."


def judge(manifest: Mapping[str, Any], store: Store) -> Verdict:
    """Test the two as a comparison would."""
    alpha = manifest["alpha"]
    standings = [standings_of(problem, manifest, store) for problem in manifest["problems"]]
    by_problem = [each.ranks() for each in standings]
    ranks = {name: np.array([own[name] for own in by_problem]) for name in (TUNED, DEFAULT)}
    (pair,) = statistics.compare_pairs(ranks)
    problems, seeds = ranks[TUNED].shape
    low, high = a12_interval(pair["a12"], seeds, problems, alpha)
    return Verdict(
        standings,
        alpha,
        baseline="the file's own settings" if manifest["own_settings"] else "the defaults",
        better=pair["p_value"] < alpha and statistics.is_ahead(ranks[TUNED], ranks[DEFAULT]),
        effect={"a12": pair["a12"], "a12_low": low, "a12_high": high, "p_value": pair["p_value"]},
        problems=[_on_one_problem(each, alpha) for each in standings],
    )


def _on_one_problem(standings: Standings, alpha: float) -> dict[str, Any]:
    """A gain is positive where the tuned settings do better, whichever way the objective goes."""
    gains = gain(standings.costs(DEFAULT), standings.costs(TUNED), alpha)
    summaries = {name: standings.summary(name) for name in (DEFAULT, TUNED)}
    ranks = standings.ranks()
    return {
        "name": standings.problem["name"],
        "measure": standings.measure,
        "units": standings.problem["units"],
        **{name: summary["median"] for name, summary in summaries.items()},
        **dict(zip(("gain", "gain_low", "gain_high"), map(finite, gains), strict=True)),
        "a12": statistics.a12(ranks[TUNED], ranks[DEFAULT]),
        "variants": [{"variant": name, **summary} for name, summary in summaries.items()],
    }
