"""Warnings of what may have misled a search, told from the plan that it ended on."""

from collections.abc import Iterator

import numpy as np

from genetic.contract.problem import edge_warning
from genetic.contract.tolerance import slack
from genetic.results.result import Result
from genetic.search.search import Search
from genetic.system.tracebacks import users_line
from operators import Composite, Genome, Real
from operators.core.arrays import Row
from operators.moves.catalogue import is_stock, leaves
from operators.moves.own import neighbours_given

_EDGE_SHARE = 1e-6
"""A real gene is on a bound if it is within this share of it, and of its range. For a bound of 0, which
has no size, it is the square of this share of the range."""
_NEIGHBOURS_TRIED = 50
"""If one in ten lies outside its genome, so many miss it once in 200 runs."""


def not_borne_out(search: Search, best: Result, reason: str) -> Iterator[str]:
    """What a noisy search found on its small sample, but fresh histories do not confirm."""
    assert search.best
    if not (best.feasible or search.best.violations[0]):
        yield (
            "plans met their limits on the small sample of the search, but not this one on fresh "
            "histories; raise `replications`, or tighten the limit to leave a margin"
        )
    goal, target = search.evaluator.objectives[0], search.solver.target
    if reason != "target" or target is None or search.archive:
        return
    if beats(target, best.objectives[goal.name], goal.sign):
        yield (
            "the target was reached only on the small sample of the search, and not on fresh "
            "histories; set a harder one, or none"
        )


def stuck_at_zero(search: Search, best: Result) -> Iterator[str]:
    """A product of reliabilities is level wherever one of them is 0."""
    goal = search.evaluator.objectives[0]
    never_less = all(each.value >= 0 for each in search.history)
    if goal.maximise and best.objectives[goal.name] == 0 and never_less and not search.archive:
        yield (
            f"{goal.name} is 0, and no feasible plan that was tried had more, so the search had no "
            "slope to follow; if better plans exist, narrow the genes' bounds, or give a `start`"
        )


def beats(value: float, bound: float, sign: float) -> bool:
    return bool(sign * (bound - value) > slack(bound))


def edges(genome: Genome, row: Row, name: str) -> Iterator[str]:
    """Warn of single real numbers that ended on a bound."""
    if isinstance(genome, Composite):
        for part, inner in genome.parts.items():
            yield from edges(inner, row[genome.places[part]], part)
    elif isinstance(genome, Real) and genome.low[0] < genome.high[0]:
        for side, end in (("lower", genome.low[0]), ("upper", genome.high[0])):
            span = genome.high[0] - genome.low[0]
            if abs(row[0] - end) <= _EDGE_SHARE * min(span, abs(end) or _EDGE_SHARE * span):
                yield edge_warning(name, row[0], side)


def stray_neighbours(genome: Genome, row: Row, seed: int) -> Iterator[str]:
    """Warn of a genome's own `neighbours` that fail around this plan, or that leave the genome."""
    for part, first in leaves(genome):
        if is_stock(part):
            continue
        own, whose = row[first : first + part.size], f"`neighbours` of {type(part).__name__}"
        try:
            rows = neighbours_given(part, own, _NEIGHBOURS_TRIED, np.random.default_rng(seed))
        except Exception as error:
            where = f", at {line}" if (line := users_line(error)) else ""
            yield f"{whose} fails on this plan, so a search cannot move from it: {error}{where}"
            continue
        if outside := np.count_nonzero(~part.contains(rows)):
            yield (
                f"{outside} of {len(rows)} {whose} around this plan lie outside the genome, and a "
                "search cannot use those"
            )
