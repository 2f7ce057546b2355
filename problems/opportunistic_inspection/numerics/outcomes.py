"""Where defects come, and what follows from one, at the nodes of the panels.

Time counts visit intervals. Every figure is a sum of positive terms, so the tiniest keep their digits.
"""

import numpy as np

from genetic import Floats
from problems.lifetimes import Distribution
from problems.lifetimes.quadrature import density, integration_rule
from problems.opportunistic_inspection.numerics.panels import by_interval

OUTCOMES = 4
FAILS, WORKS, DOWN, DOWN_IN_WINDOW = range(OUTCOMES)
"""For one interval: the chance of failing in it; that of still working at its end; the time lost in
it to such a failure; and that time if the first opportunity in the interval ends it."""

_NO_RATE = 1e-200
"""A lower rate shortens no wait, and its products would underflow."""
_CELL_ORDER = 4
"""Gauss's points between two nodes, which lie close together."""
_FEWEST_OPPORTUNITIES = 1e-20
"""Expected in a cell. Any fewer are as good as none, and 0 could not be divided by."""
_BEFORE, _AFTER = range(2)
"""The two parts that `_split` gives."""


def wait(rate: float, longest: float | Floats) -> Floats:
    """The mean wait for an opportunity, cut off at `longest`."""
    return np.asarray(-np.expm1(-rate * longest) / rate if rate > _NO_RATE else longest)


def defects(
    defect: Distribution, interval: float, edges: Floats, order: int, count: int, rates: Floats
) -> tuple[Floats, Floats]:
    """The chance of a defect at each node and, in a last column, that of none by the interval's end.

    As `by_interval` does, it gives a row for each of `count` intervals, and the sums of the rest.
    """
    elapsed, weights = (rule.ravel() for rule in integration_rule(1 - edges[::-1], order))

    def figures(starts: Floats) -> Floats:
        chances = weights * interval * density(defect, interval * (starts[:, None] + elapsed))
        if starts[0] == 0:  # The density may be infinite at 0.
            first = 1 - edges[-2]
            chances[0, :order] = defect.cdf(interval * first) * weights[:order] / first
        return np.column_stack([chances[:, ::-1], defect.survival(interval * (starts + 1))])

    return by_interval(defect, interval, figures, count, rates, order)


def outcomes(
    delay: Distribution, interval: float, edges: Floats, order: int, count: int, rates: Floats
) -> tuple[Floats, Floats]:
    """The four figures of a defect at each node, 0, 1, ... count - 1 intervals after its own.

    With them come their sums from `count` intervals on, discounted at each of the `rates`.
    """
    nodes, _ = integration_rule(edges, order)
    cuts = np.concatenate([[0], nodes.ravel(), [1]])  # A cell lies between two of these.
    points, weights = integration_rule(cuts, _CELL_ORDER)
    rules = np.stack([weights, *(_downtime_rule(np.diff(cuts), rate) for rate in rates)], axis=-1)

    def figures(starts: Floats) -> Floats:
        """For each cell, the chance that the delay ends in it, and its downtime at each rate."""
        densities = interval * density(delay, interval * (starts[:, None, None] + points))
        if starts[0] == 0:  # The density may be infinite at 0.
            densities[0, 0] = delay.cdf(interval * cuts[1]) / cuts[1]
        cells = (densities.transpose(1, 0, 2) @ rules).transpose(1, 2, 0)
        longer = delay.survival(interval * (starts + 1))
        return np.stack(_split(cells, longer, cuts, rates), axis=1)

    listed, sums = by_interval(delay, interval, figures, count, rates, order)
    # The interval that ends `lag` after a defect's own covers the end of one interval of the delay,
    # and the start of the next.
    listed[1:, _BEFORE] += listed[:-1, _AFTER]
    later = sums[:, _BEFORE] + listed[-1, _AFTER] + np.exp(-rates)[:, None, None] * sums[:, _AFTER]
    return listed[:, _BEFORE], later


def _split(cells: Floats, longer: Floats, cuts: Floats, rates: Floats) -> tuple[Floats, Floats]:
    """The figures owed to delays that end before each node, and to those that end after it."""
    chances, nodes, widths = cells[:, 0], cuts[1:-1], np.diff(cuts)
    before, after = np.zeros((2, len(cells), OUTCOMES, len(nodes)))
    before[:, FAILS] = chances.cumsum(axis=1)[:, :-1]
    after[:, FAILS] = chances[:, :0:-1].cumsum(axis=1)[:, ::-1]
    before[:, WORKS] = after[:, FAILS] + longer[:, None]
    so_far = np.pad(before[:, FAILS], ((0, 0), (1, 0)))
    for index, rate in enumerate(rates):
        own, unseized = cells[:, 1 + index], np.exp(-rate * (1 - nodes))
        lost = np.exp(-rate * cuts[:-1]) * (own + so_far * wait(rate, widths))
        before[:, DOWN + index] = unseized * lost.cumsum(axis=1)[:, :-1]
        kept = np.exp(-rate * widths)
        lost = (own + chances * kept * wait(rate, 1 - cuts[1:])).T.copy()
        for cell in range(len(nodes) - 1, 0, -1):
            lost[cell] += kept[cell] * lost[cell + 1]
        after[:, DOWN + index] = lost[1:].T + unseized * after[:, FAILS] * wait(rate, nodes)
    return before, after


def _downtime_rule(widths: Floats, rate: float) -> Floats:
    """Weights that give, from a cell's densities, the time failed within it before an opportunity.

    They are exact for a cubic density, however many opportunities come in the cell.
    """
    from scipy.special import gamma, gammainc

    powers = np.arange(1, _CELL_ORDER + 1)
    expected = np.maximum(rate * widths, _FEWEST_OPPORTUNITIES)[:, None]
    moments = gamma(powers) * gammainc(powers + 1, expected) * (1 / expected) ** (powers + 1)
    (points,), _ = integration_rule(np.array([0.0, 1.0]), _CELL_ORDER)
    return np.asarray(
        widths[:, None] ** 2 * moments @ np.linalg.inv(np.vander(points, increasing=True))
    )
