"""Checking a problem's bound, and its parts, against every plan."""

import math

import numpy as np

from genetic import Pricing, Solver
from genetic.bounds.bounder import Bounder
from genetic.bounds.parts import Parts
from genetic.evaluation.evaluator import Evaluator
from genetic.search.search import Search
from genetic.search.stopping import StoppingRule


def every_plan(problem):
    return Evaluator(problem)(problem.genome.numbered(np.arange(problem.genome.count)))


def optimum(problem):
    plans = every_plan(problem)
    return plans.costs[plans.violations == 0, 0].min(initial=math.inf)


def bounds_on_the_way(problem):
    """From the plainest plan alone: every bound, that of the prices, and the best cost found."""
    search = Search(problem, Solver(), StoppingRule(math.inf, None, None))
    search.score(problem.genome.plainest()[None])
    bounder, seen = Bounder(search), []
    bounder.on_step = lambda: seen.append(bounder.cost)
    bounder.take_apart()
    bounder.price(60)
    priced = bounder.cost
    bounder.close_gap(60, 0)
    return (
        [*seen, bounder.cost],
        priced,
        math.inf if search.best.violations[0] else search.best.costs[0, 0],
    )


def assert_bound_holds_and_closes(problem):
    """Gives the share of the optimum that prices alone prove, if there is one above 0."""
    best, (bounds, priced, found) = optimum(problem), bounds_on_the_way(problem)
    assert max(bounds) <= best * (1 + 1e-12)
    assert bounds[-1] >= best * (1 - 1e-9)
    assert found <= best * (1 + 1e-9)
    return priced / best if 0 < best < math.inf else None


def assert_parts_are_exact(problem, rng):
    """At random prices, no share of a feasible plan beats a part's bound or is left off its list."""
    parts, plans = Parts(problem), every_plan(problem)
    feasible = plans.rows[plans.violations == 0]
    size = abs(np.median(plans.costs)) or 1
    prices = np.append(1, rng.exponential(size, len(parts.ties.limits)) / parts.ties.scales)
    prices[1:] *= rng.random(len(parts.ties.limits)) < 0.6
    for part, places in enumerate(parts.places if len(feasible) else ()):
        own = parts.columns(part, np.unique(feasible[:, places], axis=0))
        costs, slack = own.figures @ prices, 1e-9 * (abs(own.figures) @ prices).max()
        assert parts.best(part, prices, Pricing(parts.named(prices)))[1] <= costs.min() + slack
        pricing = Pricing(parts.named(prices), np.median(costs) + slack)
        listed = {tuple(plan) for each in parts.below(part, pricing) for plan in each.plans}
        assert {tuple(plan) for plan in own.plans[costs < np.median(costs)]} <= listed
