"""Whether the amounts act on the cost one by one or together, which tells what method to try first."""

from typing import Literal

import numpy as np

from genetic.contract.tolerance import TIE
from genetic.local_search.generic.cube import Cube
from genetic.search.search import Search

Coupling = Literal["none", "some", "most"]
"""The pairs of genes in which one's effect depends on the other."""

_MOST_GENES = 8
"""All pairs of so many are tried, which takes 36 evaluations."""
_STEP = 0.1
"""In the unit cube. It is long enough to change a cost that moves in steps."""


def measure_coupling(search: Search) -> Coupling:
    """Step some genes of the best plan, alone and in pairs, and see whether their effects add up."""
    assert search.best
    cube = Cube(search.genome, with_whole=True)
    row, cost = search.best.rows[0], search.best.costs.item(0)
    point, genes = cube.point(row), search.rng.permutation(cube.size)[:_MOST_GENES]
    count, (ones, others) = len(genes), np.triu_indices(len(genes), 1)
    alone = np.arange(cube.size) == genes[:, None]
    stepped = cube.rows(row, (point + np.where(point < 0.5, _STEP, -_STEP))[None])[0]
    rows = np.tile(row, (count + len(ones), 1))
    moved = np.concatenate([alone, alone[ones] | alone[others]])
    rows[:, cube.genes] = np.where(moved, stepped[cube.genes], row[cube.genes])
    failed, scores = search.best.failed.any(), search.score(rows)
    if failed or len(scores.rows) < len(rows) or scores.failed.any():
        return "some"
    effects, rounding = scores.costs[:, 0] - cost, TIE * abs(scores.costs[:, 0]).max()
    matters = abs(effects[:count]) > rounding
    coupled = abs(effects[count:] - effects[ones] - effects[others]) > rounding
    if coupled.sum() > len(ones) / 2:
        return "most"
    # Where few genes matter, as in the worst of many figures, the pairs prove nothing.
    return "some" if coupled.any() or matters.mean() <= 0.5 else "none"
