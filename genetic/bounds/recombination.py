"""The best whole plan that can be put together from the parts' known plans."""

from collections.abc import Callable, Sequence

import numpy as np
from scipy import sparse

from genetic.bounds.parts import Columns, Parts
from genetic.evaluation.scores import Scores
from genetic.milp.highs import Highs
from genetic.milp.programme import Programme
from genetic.milp.scaling import scale
from operators.core.arrays import Floats, Rows


def recombine(
    parts: Parts,
    columns: Sequence[Columns],
    known: Scores | None,
    highs: Highs,
    seconds: float,
    meanwhile: Callable[[], None],
) -> Rows:
    """HiGHS's plan, if it finds one. It starts from `known`, whose parts are among the columns."""
    programme = _programme(parts, columns)
    cost = float(known.costs[0, 0]) if known else None
    scaled = scale(programme, cost)
    start = (
        None if not known or len(parts.ties.shared) else _choice_of(parts, columns, known.rows[0])
    )
    start = None if start is None else scaled.for_highs(start)
    answer = highs.solve(scaled.programme, start, seconds, False, lambda _: meanwhile())
    if answer.x is None:
        return np.empty((0, parts.genome.size), parts.genome.dtype)
    ends = np.cumsum([len(each.plans) for each in columns])
    weights = np.split(scaled.variables(answer.x), ends)
    return parts.joined(lambda part: columns[part].plans[[weights[part].argmax()]])


def _programme(parts: Parts, columns: Sequence[Columns]) -> Programme:
    """One column for each part, within the ties."""
    figures = np.vstack([*(each.figures for each in columns), parts.ties.shared])
    owners = np.repeat(np.arange(len(parts)), [len(each.plans) for each in columns])
    places = owners, np.arange(len(owners))
    one_each = sparse.csr_array((np.ones(len(owners)), places), (len(parts), len(figures)))
    return Programme(
        cost=figures[:, 0],
        constant=0.0,
        matrix=sparse.vstack([sparse.csr_array(figures[:, 1:].T), one_each], format="csr"),
        at_least=np.append(np.full(len(parts.ties.limits), -np.inf), np.ones(len(parts))),
        at_most=np.append(parts.ties.limits, np.ones(len(parts))),
        low=np.zeros(len(figures)),
        high=np.ones(len(figures)),
        whole=np.arange(len(figures)) < len(owners),
    )


def _choice_of(parts: Parts, columns: Sequence[Columns], row: Rows) -> Floats | None:
    pairs = zip(columns, parts.places, strict=True)
    chosen = np.concatenate([(each.plans == row[places]).all(axis=1) for each, places in pairs])
    return 1.0 * chosen if chosen.sum() == len(parts) else None
