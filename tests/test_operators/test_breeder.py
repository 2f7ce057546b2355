"""Matching operators to a genome's parts."""

import pytest

from genetic import InputError
from operators import BitVector, Composite, Crossover, Permutation, Real
from operators.breeder import Breeder
from operators.registry import choose


def test_a_chosen_operator_takes_the_parts_it_suits_and_the_rest_keep_defaults():
    genome = Composite(order=Permutation(4), x=Real(0, 1), y=Real(0, 1))
    chosen = [choose(Crossover, "pmx"), choose(Crossover, {"name": "uniform", "part": "y"})]
    names = [use.operator.name for use in Breeder(genome, chosen).crossovers]
    assert names == ["pmx", "sbx", "uniform"]


def test_an_operator_that_suits_nothing_is_refused():
    with pytest.raises(InputError, match="'pmx' does not suit"):
        Breeder(BitVector(4), [choose(Crossover, "pmx")])
