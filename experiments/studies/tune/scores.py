"""One figure for each candidate, from runs on problems of any scale."""

from collections.abc import Mapping, Sequence
from typing import Any

import numpy as np

from experiments.studies.compare.standings import Standings, standings_of
from experiments.studies.store import Store

Entry = tuple[str, str, int, str]
"""A run's problem, candidate, seed and key."""

_FITTING_PASSES = 30
"""Of fitting the seeds' effects and the candidates' in turn. More would not change their order."""
_TIE_DECIMALS = 9
"""Scores are rounded to so many, so that equal ranks give equal scores."""


def standings_by_problem(
    problems: Sequence[Mapping[str, Any]], entries: Sequence[Entry], store: Store
) -> list[Standings]:
    """The runs, judged as a comparison judges them."""
    names = dict.fromkeys(name for _, name, _, _ in entries)
    manifest = {"variants": [{"name": name} for name in names], "runs": entries}
    return [standings_of(problem, manifest, store) for problem in problems]


def scores_of(
    problems: Sequence[Mapping[str, Any]], entries: Sequence[Entry], store: Store
) -> dict[str, float]:
    """Each candidate's mean rank, from near 0 for the best to near 1, over its problems and seeds."""
    return mean_ranks(standings_by_problem(problems, entries, store))


def mean_ranks(problems: Sequence[Standings]) -> dict[str, float]:
    """`scores_of` some runs that are read already."""
    scores = np.mean([_allowing_for_seeds(standings) for standings in problems], axis=0)
    return dict(zip(problems[0].runs, scores.round(_TIE_DECIMALS).tolist(), strict=True))


def _allowing_for_seeds(standings: Standings) -> Any:
    """Some candidates had more seeds than others, and a seed may be kind or hard to all.

    So each rank is fitted, by least squares, as the sum of its candidate's effect and its seed's.
    """
    ranks = np.concatenate(list(standings.ranks().values()))
    shares = (ranks - 0.5) / len(ranks)
    runs = [
        (index, run["seed"]) for index, own in enumerate(standings.runs.values()) for run in own
    ]
    candidate, seed = (np.unique(each, return_inverse=True)[1] for each in zip(*runs, strict=True))
    of_seeds = np.zeros(seed.max() + 1)
    for _ in range(_FITTING_PASSES):
        of_candidates = np.bincount(candidate, shares - of_seeds[seed]) / np.bincount(candidate)
        of_seeds = np.bincount(seed, shares - of_candidates[candidate]) / np.bincount(seed)
    return of_candidates
