"""Rules as rows of a linear programme."""

from collections.abc import Sequence
from dataclasses import replace

import numpy as np
from scipy import sparse

from genetic import Ints, LinearModel
from problems.common.rules.counters import NO_LIMIT, Counter


def with_rules(
    linear: LinearModel, counters: Sequence[Counter], thing: Ints, period: Ints, action: Ints
) -> LinearModel:
    """Each of the model's first variables is 1 if that `thing` gets that `action` in that `period`."""
    blocks, least, most = [linear.matrix], [linear.at_least], [linear.at_most]
    for counter in (each for each in counters if each.starts):
        own = np.flatnonzero(np.isin(thing, counter.things))
        own = own[counter.matches[counter.things.searchsorted(thing[own]), action[own]]]
        since = period[own] - np.array(counter.starts)[:, None]
        runs, places = ((since >= 0) & (since < counter.length)).nonzero()
        shape = len(since), linear.matrix.shape[1]
        blocks.append(sparse.csr_array((np.ones(len(runs)), (runs, own[places])), shape))
        least.append(np.full(len(since), counter.least or -np.inf))
        most.append(np.full(len(since), counter.most if counter.most < NO_LIMIT else np.inf))
    if len(blocks) == 1:
        return linear
    return replace(
        linear,
        matrix=sparse.vstack(blocks),
        at_least=np.concatenate(least),
        at_most=np.concatenate(most),
    )
