"""The search's best plan, as the stages of a bound read it and add to it."""

import math
from contextlib import suppress

from genetic.evaluation.scores import Scores
from genetic.search.search import Search
from genetic.search.stopping import Stop
from operators.core.arrays import Rows


def best_cost(search: Search) -> float:
    """It is infinite while no plan is feasible."""
    best = search.best
    return float(best.costs[0, 0]) if best and not best.violations[0] else math.inf


def hand_in(search: Search, rows: Rows) -> Scores:
    """Score whole plans. They count as no evaluations, and a `target` ends only the search."""
    scores = search.evaluator(rows)
    with suppress(Stop):
        search.accept(scores.best().rows, 0)
    return scores
