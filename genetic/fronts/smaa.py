"""Stochastic multicriteria acceptability analysis, SMAA-2 (Lahdelma and Salminen, 2001)."""

from collections.abc import Collection, Mapping
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from genetic.contract.tolerance import levelled
from genetic.fronts.preferences import Decision
from genetic.results.result import Acceptability
from operators.core.arrays import Floats
from operators.core.errors import InputError, unknown_name

_CELLS_AT_ONCE = 2_000_000
"""Weight vectors times alternatives in one batch. It bounds the memory used."""
_CONFIDENCE_DRAWS = 4000
"""Draws for a confidence factor, if one batch holds them. Its standard error is then below 0.01."""
_USUAL_CELLS = 10**7
"""Weight vectors times alternatives by default, so that many alternatives take little more time."""
_LEAST_SAMPLES, _MOST_SAMPLES = 2000, 100_000
"""The range of that default. A share's standard error is then at most about 0.011 and 0.0016."""
_UTILITY_DECIMALS = 14
"""Utilities lie from 0 to 1. They are rounded, or rounding errors would decide between equal ones."""
_TIE_NOISE = 1e-15
"""Noise below the last decimal kept, so that ties fall at random."""


def smaa2(
    table: Mapping[str, ArrayLike],
    decision: Decision | Mapping[str, Any] | None = None,
    *,
    maximised: Collection[str] = (),
    deviations: Mapping[str, ArrayLike] | None = None,
    seed: int = 0,
) -> list[Acceptability]:
    """How acceptable each alternative is, in the table's order.

    `table` has a column of values for each criterion, minimised unless it is in `maximised`.
    `deviations` are the standard deviations of uncertain criteria, which are taken as normal.
    Rows with equal figures are one alternative, so they take no votes from each other. Each of
    them gets that alternative's rating.
    """
    decision, criteria = Decision.parse(decision or {}), list(table)
    decision.check(criteria)
    worth, noise = _scaled(table, maximised, decision.uncertainty, deviations or {})
    figures = np.hstack([worth, noise])
    _, firsts, kinds = np.unique(figures, axis=0, return_index=True, return_inverse=True)
    ranks = min(len(worth), decision.ranks)
    ratings = _rate(worth[firsts], noise[firsts], criteria, decision, ranks, seed)
    return [ratings[kind] for kind in kinds.ravel()]


def _rate(
    worth: Floats, noise: Floats, criteria: list[str], decision: Decision, ranks: int, seed: int
) -> list[Acceptability]:
    rng, count = np.random.default_rng(seed), len(worth)
    samples = decision.samples or int(np.clip(_USUAL_CELLS // count, _LEAST_SAMPLES, _MOST_SAMPLES))
    places, weight_sums = np.zeros((count, ranks)), np.zeros((count, len(criteria)))

    def utilities(weights: Floats) -> Floats:
        means = np.round(weights @ worth.T, _UTILITY_DECIMALS)
        spread = np.sqrt(weights**2 @ noise.T**2) if noise.any() else _TIE_NOISE
        return np.asarray(means + spread * rng.standard_normal(means.shape))

    at_once = max(1, _CELLS_AT_ONCE // count)
    for done in range(0, samples, at_once):
        weights = decision.draw_weights(criteria, min(at_once, samples - done), rng)
        order = np.argsort(-utilities(weights), axis=1)[:, :ranks]
        np.add.at(places, (order, np.arange(order.shape[1])), 1)
        np.add.at(weight_sums, order[:, 0], weights)

    found = []
    for index, (own, total) in enumerate(zip(places, weight_sums, strict=True)):
        central, confidence, wins = {}, None, own[0]
        if wins:
            central = dict(zip(criteria, (total / wins).tolist(), strict=True))
        if wins and noise.any():
            trials = np.tile(total / wins, (min(at_once, _CONFIDENCE_DRAWS), 1))
            confidence = float(np.mean(utilities(trials).argmax(axis=1) == index))
        shares = (own / samples).tolist()
        found.append(
            Acceptability(acceptability=shares, central_weights=central, confidence=confidence)
        )
    return found


def _scaled(
    table: Mapping[str, ArrayLike],
    maximised: Collection[str],
    uncertainty: Mapping[str, float],
    deviations: Mapping[str, ArrayLike],
) -> tuple[Floats, Floats]:
    """Each criterion from 0 at its worst to 1 at its best, and its deviations on that scale."""
    criteria = list(table)
    for name in (*maximised, *deviations):
        if name not in criteria:
            raise InputError(unknown_name("criterion", name, criteria))
    costs = levelled(_columns(table) * [-1 if name in maximised else 1 for name in criteria])
    noise = abs(costs) * [uncertainty.get(name, 0) for name in criteria]
    for name, deviation in deviations.items():
        noise[:, criteria.index(name)] = deviation
    spans = np.ptp(costs, axis=0)
    for instead in (abs(costs[0]), noise.max(axis=0), 1):  # Where all have the same value.
        spans = np.where(spans > 0, spans, instead)
    return (costs.max(axis=0) - costs) / spans, noise / spans


def _columns(table: Mapping[str, ArrayLike]) -> Floats:
    try:
        values = np.array([np.asarray(table[name], dtype=float) for name in table]).T
    except (TypeError, ValueError):
        raise InputError("the criteria should be columns of numbers, all of one length") from None
    if values.ndim != 2 or not values.size:
        raise InputError("the table needs at least one criterion and one alternative")
    for row, column in np.argwhere(~np.isfinite(values))[:1].tolist():
        raise InputError("should be a finite number", list(table)[column], row)
    return values
