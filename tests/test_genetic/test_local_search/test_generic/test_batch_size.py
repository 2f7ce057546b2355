"""How many moves an anneal tries at a time."""

import pytest

from genetic.local_search.generic.batch_size import BatchSize


@pytest.mark.parametrize(
    ("evaluations", "taken", "settled"),
    [(10**6, 0, 128), (10**6, 2, 128), (10**6, 5, 12), (2000, 2, 20), (2000, 0, 80), (50, 5, 1)],
)
def test_a_short_search_has_large_batches_only_while_few_moves_are_lost(
    evaluations, taken, settled
):
    size = BatchSize(evaluations, genes=10)
    for _ in range(200):
        size.adapt(taken)
    assert size.now == pytest.approx(settled, rel=0.06)
