"""A first plan for a large system: greedy plans, each of which learns from the last one's misses."""

import math

import numpy as np

from genetic import ROUNDING, Floats, Ints
from problems.annealing.limits import walk_limit, walk_target
from problems.selective_maintenance.greedy import Prices, Site, greedy_plan

_MOST_TRIES = 12
"""By then the price of money has had room to cross several orders of magnitude."""
_MOST_WORK = 4_000_000
"""Components times rounds, after which no other try begins. It takes a few seconds."""
_REPRICING = 4.0
"""The factor on the price of money after a try that ran out of money, or of time."""
_MISSIONS_AHEAD = 3
"""So many missions before one that missed its target aim higher, to spread the work over more breaks."""
_MARGIN = 0.95
"""They aim at this share of the loss that should just do, since an early action fades."""


def construct(site: Site) -> Ints:
    """The first plan that is feasible, or else the one that misses its limits by least."""
    model = site.model
    with np.errstate(divide="ignore"):
        allowed = np.maximum(-np.log(walk_target(model.min_reliability).clip(0)), ROUNDING)
    budget = walk_limit(model.spending_limits(), model.prices())
    aims, prices = allowed, Prices(1 / _median(model.duration), 1 / _median(model.cost))
    tries, work = [], 0
    for _ in range(_MOST_TRIES):
        plan, losses, spending, rounds = greedy_plan(site, aims, prices)
        work += rounds * len(plan)
        missed, overspent = _excess(losses, allowed), _excess(model.spent(spending), budget)
        tries.append((missed + overspent, plan))
        if not (missed or overspent) or work > _MOST_WORK:
            break
        aims = _aims_after(aims, losses, allowed)
        prices = Prices(prices.time, prices.money * _REPRICING ** np.sign(overspent - missed))
    return min(tries, key=lambda each: each[0])[1]


def _excess(amounts: Floats, limits: Floats) -> float:
    """By what shares of their limits the amounts pass them, in all."""
    return float((amounts / limits - 1).clip(0).sum())


def _median(amounts: Floats) -> float:
    """That of the amounts above 0. With none, infinity, which makes their price 0."""
    return float(np.median(amounts[amounts > 0])) if amounts.any() else math.inf


def _aims_after(aims: Floats, losses: Floats, allowed: Floats) -> Floats:
    """A missed target needs work in earlier breaks."""
    aims = aims.copy()
    for mission in np.flatnonzero(losses > allowed):
        earlier = slice(max(0, mission - _MISSIONS_AHEAD), mission)
        wanted = losses[earlier] * _MARGIN * allowed[mission] / losses[mission]
        aims[earlier] = np.minimum(aims[earlier], wanted)
    return aims
