"""Which settings mattered: a stepwise regression of the race's ranks on its candidates' settings."""

from collections.abc import Mapping, Sequence
from typing import Any, NamedTuple

import numpy as np
from scipy import stats

from experiments.studies.compare.standings import Standings
from operators.core.arrays import Floats

_LEVEL = 0.05
"""The chance allowed that, where no setting has any effect, one is still said to have mattered."""
_ROUNDING = 1e-9
"""A sum of squares below this is none. Ranks are shares, so it needs no unit."""


class Evidence(NamedTuple):
    """The runs of the seeds that every candidate had. Only the good and the lucky had more."""

    values: list[Mapping[str, Any]]
    """Each run's settings."""
    ranks: Floats
    """Among the runs with its problem and seed, from near 0 for the best to near 1."""
    scores: list[float | None]
    """Its objective or hypervolume, if it is feasible."""
    groups: int
    """Pairs of problem and seed."""


def evidence_of(race: Sequence[Standings], values: Mapping[str, Mapping[str, Any]]) -> Evidence:
    """`values` has the settings of each candidate that lies in the space."""
    shared = min(len(race[0].runs[name]) for name in values)
    rows: list[tuple[Mapping[str, Any], float, float | None]] = []
    for standings in race:
        ranks = standings.ranks()
        for seed in range(shared):
            shares = (stats.rankdata([ranks[name][seed] for name in values]) - 0.5) / len(values)
            scores = [standings.runs[name][seed]["score"] for name in values]
            rows += zip(values.values(), shares.tolist(), scores, strict=True)
    settings, shares_, scores_ = map(list, zip(*rows, strict=True))
    return Evidence(settings, np.array(shares_), scores_, shared * len(race))


def importances(space: Sequence[Mapping[str, Any]], evidence: Evidence) -> list[dict[str, Any]]:
    """Each setting's share of the variance of the ranks, and whether it is more than chance.

    The setting that explains most goes in first, and so on while an F test, with Bonferroni's
    correction, finds one that adds something. The rest get the share that they would add then.
    """
    left = {each["setting"]: _columns(each, evidence.values) for each in space}
    model = np.ones((len(evidence.ranks), 1))
    found: list[dict[str, Any]] = []
    while left:
        added = {key: _added(model, columns, evidence) for key, columns in left.items()}
        key = min(added, key=lambda each: (added[each][1], -added[each][0]))
        if added[key][1] >= _LEVEL / len(left):
            rest = sorted(added, key=lambda each: -added[each][0])
            return found + [{"setting": k, "share": added[k][0], "mattered": False} for k in rest]
        found.append({"setting": key, "share": added[key][0], "mattered": True})
        model = np.hstack([model, left.pop(key)])
    return found


def _columns(dimension: Mapping[str, Any], values: Sequence[Mapping[str, Any]]) -> Floats:
    """A column for each option, or a parabola in a number, whose best value may lie inside its range.

    They are centred on the runs to which the setting applies, and are 0 for the others. So they say
    nothing of whether it applies, which is another setting's doing.
    """
    given = [each.get(dimension["setting"]) for each in values]
    applies, known = np.array([v is not None for v in given]), [v for v in given if v is not None]
    if not known:
        return np.zeros((len(given), 1))
    if "options" in dimension:
        own = np.array([[value == option for option in dict.fromkeys(known)] for value in known])
    else:
        numbers = np.log(known) if dimension["log"] and min(known) > 0 else np.array(known)
        scaled = (numbers - numbers.mean()) / (np.ptp(numbers) or 1)
        own = np.column_stack([scaled, scaled**2])
    columns = np.zeros((len(given), own.shape[1]))
    columns[applies] = own - own.mean(axis=0)
    return columns


def _added(model: Floats, columns: Floats, evidence: Evidence) -> tuple[float, float]:
    """The share of variance that some columns add beyond chance (omega squared), and its p."""
    before, used_before = _misfit(model, evidence.ranks)
    after, used = _misfit(np.hstack([model, columns]), evidence.ranks)
    spare = len(evidence.ranks) - used - (evidence.groups - 1)  # Each group's mean rank is fixed.
    if used == used_before or spare < 1 or before - after < _ROUNDING:
        return 0.0, 1.0
    noise = max(after, _ROUNDING) / spare
    by_chance = (used - used_before) * noise
    total = float(evidence.ranks.var()) * len(evidence.ranks)
    p_value = stats.f.sf((before - after) / by_chance, used - used_before, spare)
    return max(0.0, (before - after - by_chance) / total), float(p_value)


def _misfit(columns: Floats, ranks: Floats) -> tuple[float, int]:
    """The sum of squares that the best fit leaves, and how many independent columns it had."""
    weights, _, independent, _ = np.linalg.lstsq(columns, ranks, rcond=_ROUNDING)
    return float(np.square(ranks - columns @ weights).sum()), int(independent)
