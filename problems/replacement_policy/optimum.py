"""Each asset's best interval under one policy, and those that are nearly as good."""

from typing import Any

import numpy as np

from genetic import Floats, Ints
from problems.replacement_policy.assets import Assets
from problems.replacement_policy.model import ACCURACY, CLOSED_CYCLES, Block, Cycle
from problems.replacement_policy.numerics.integrals import Function
from problems.replacement_policy.numerics.renewals import in_batches
from problems.replacement_policy.parameters import BLOCK, MINIMAL_REPAIR

NEARLY = 0.01
"""An interval is nearly the best if it costs at most this share more."""
BLOCK_LIVES = 6
"""A block's interval is sought within so many characteristic lives. By then failures come evenly."""
BLOCK_STEPS, ZOOM = 512, 3
"""The grid on which it is sought, and then refined within so many times what was found."""
_SURELY_RISING = 1e-8
"""The share by which the marginal cost must pass the rate, so that rounding is not taken for a rise."""
_FINE, _ROUGH = 1e-9, 1e-6
"""The precision of the best interval, and of those that are nearly as good, as a share."""
_CUTS = 4
"""A mixture's hazard may rise and fall between two landmarks, so each gap is tried at so many places."""
INTERVAL, RATE, SHORTEST, LONGEST, LIMIT = range(5)
"""The columns of an optimum. The interval is infinite where none pays. `LIMIT` is the rate with none."""


def optima(policy: int, assets: Assets) -> Floats:
    """A row for each asset."""
    if policy != BLOCK:
        return _optima(CLOSED_CYCLES[policy](assets), must_pay=policy != MINIMAL_REPAIR)
    batches = in_batches(np.arange(len(assets)), BLOCK_STEPS)
    return np.vstack([_of_blocks(assets[rows]) for rows in batches])


def _of_blocks(assets: Assets) -> Floats:
    """One grid cannot serve a mixture's shortest and longest lives, so each part has its own."""
    tries = []
    for lives in assets.lives.landmarks(np.ones(1)).T:
        rough = _best_intervals(Block(assets, BLOCK_LIVES * lives, BLOCK_STEPS))[0]
        horizons = np.where(np.isfinite(rough), ZOOM * rough, lives)
        tries.append(_optima(Block(assets, horizons, BLOCK_STEPS), must_pay=True))
    best = np.argmin([each[:, RATE] for each in tries], axis=0)
    return np.asarray(np.array(tries)[best, np.arange(len(assets))])


def _optima(cycle: Cycle, must_pay: bool) -> Floats:
    """If it need not pay, the best of the rate's dips stands, though the rate may end lower."""
    intervals, rates, edges, at_edges = _best_intervals(cycle)
    limits = cycle.without_prevention
    pays = rates < limits * (1 - ACCURACY)
    if not must_pay:
        pays |= np.isfinite(rates) & (rates > limits * (1 + ACCURACY))
    found = np.tile([np.inf, 0, np.nan, np.nan, 0], (len(rates), 1))
    found[:, RATE], found[:, LIMIT] = np.where(pays, rates, limits), limits
    if len(rows := np.flatnonzero(pays)):
        best, most = intervals[rows], rates * (1 + NEARLY)
        found[rows, INTERVAL] = best
        dearer = at_edges[rows] > most[rows, None]
        found[rows, SHORTEST], found[rows, LONGEST] = (
            _reach(cycle, rows, best, most, edges[rows][:, ::side], dearer[:, ::side], side)
            for side in (-1, 1)
        )
    return found


def _best_intervals(cycle: Cycle) -> tuple[Floats, Floats, Floats, Floats]:
    """Each asset's lowest dip and its rate, infinite with none. Then the times tried, and theirs."""

    def rise(rows: Ints, times: Floats, rates: Floats | None = None) -> Floats:
        rates = cycle.rate(rows, times) if rates is None else rates
        return cycle.marginal_cost(rows, times) - rates * (1 + _SURELY_RISING)

    edges, everyone = cycle.edges, cycle.lives.rows
    if cycle.lives.terms.shape[1] > 1:
        cuts = np.geomspace(edges[:, :-1], edges[:, 1:], _CUTS, endpoint=False, axis=2)
        edges = np.hstack([cuts.reshape(len(edges), -1), edges[:, -1:]])
    with np.errstate(over="ignore", invalid="ignore"):
        at_edges = cycle.rate(everyone, edges)
        rising = rise(everyone, edges, at_edges) > 0
    rows, places = np.nonzero(rising[:, 1:] & ~rising[:, :-1])
    intervals, rates = np.full((2, len(edges)), np.inf)
    if len(rows):
        dips = _roots(rise, rows, edges[rows, places], edges[rows, places + 1], _FINE)
        at_dips = cycle.rate(rows, dips)
        np.minimum.at(rates, rows, at_dips)
        lowest = at_dips == rates[rows]
        intervals[rows[lowest]] = dips[lowest]
    return intervals, rates, edges, at_edges


def _reach(
    cycle: Cycle, rows: Ints, best: Floats, most: Floats, edges: Floats, dearer: Any, side: int
) -> Floats:
    """Where the rate first passes `most`, going along the edges from the best. It may never do."""
    beyond = dearer & (side * edges > side * best[:, None])
    ends = np.where(cycle.without_prevention[rows] <= most[rows], np.inf, edges[:, -1])
    if len(own := np.flatnonzero(beyond.any(axis=1))):
        place = beyond[own].argmax(axis=1)
        near = side * np.maximum(side * edges[own, np.maximum(place - 1, 0)], side * best[own])
        ends[own] = _roots(
            lambda rows, times: cycle.rate(rows, times) - most[rows],
            rows[own],
            near,
            edges[own, place],
            _ROUGH,
        )
    return ends


def _roots(
    function: Function, rows: Ints, ones: Floats, others: Floats, precision: float
) -> Floats:
    """One between each pair of times. Where rounding hides the change of sign, it is at an end."""
    from scipy.optimize.elementwise import find_root

    ends = np.log(np.minimum(ones, others)), np.log(np.maximum(ones, others))
    options: Any = {"args": (rows,), "tolerances": {"xatol": precision, "fatol": 0}}

    def of_logs(logs: Any, own: Any) -> Any:
        return function(own.astype(int), np.exp(logs))

    with np.errstate(over="ignore", invalid="ignore"):
        found = find_root(of_logs, ends, **options)
    nearer = np.where(abs(found.f_bracket[0]) < abs(found.f_bracket[1]), *found.bracket)
    return np.asarray(np.exp(np.where(np.isfinite(found.x), found.x, nearer)))
