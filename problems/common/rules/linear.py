"""Rules as rows of a linear programme."""

from collections.abc import Sequence
from dataclasses import replace

import numpy as np
from scipy import sparse

from genetic import Ints, LinearModel
from problems.common.rules.counters import Counter


def with_rules(
    linear: LinearModel, counters: Sequence[Counter], thing: Ints, period: Ints, action: Ints
) -> LinearModel:
    """Each of the model's first variables is 1 if that `thing` gets that `action` in that `period`."""
    blocks, least, most = [linear.matrix], [linear.at_least], [linear.at_most]
    for counter in (each for each in counters if each.starts):
        own = np.flatnonzero(np.isin(thing, counter.things))
        own = own[counter.matches[counter.things.searchsorted(thing[own]), action[own]]]
        (runs, places), count = counter.holds(period[own]).nonzero(), len(counter.starts)
        shape = count, linear.matrix.shape[1]
        blocks.append(sparse.csr_array((np.ones(len(runs)), (runs, own[places])), shape))
        least.append(np.full(count, counter.limits[0]))
        most.append(np.full(count, counter.limits[1]))
    if len(blocks) == 1:
        return linear
    return replace(
        linear,
        matrix=sparse.vstack(blocks),
        at_least=np.concatenate(least),
        at_most=np.concatenate(most),
    )
