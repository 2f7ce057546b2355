"""Plans as DEAP sees them."""

import pickle

from deap import creator, tools

from operators.survival import Elitism
from tests.test_operators.genomes import population


def test_fitness_ranks_by_violation_then_cost():
    members = population((2, 0), (0, 9), (1, 5), (0, 3), (1, 4))
    assert [member.row[0] for member in tools.selBest(members, 5)] == [3, 1, 4, 2, 0]
    assert [member.row[0] for member in Elitism(count=2).keep(members)] == [3, 1]


def test_individuals_pickle_without_the_creator():
    before = set(vars(creator))
    (copy,) = pickle.loads(pickle.dumps(population((1, 2))))
    assert (copy.violation, copy.cost) == (1, 2)
    assert set(vars(creator)) == before


def test_a_clone_copies_no_genes_and_shares_no_fitness():
    (member,) = population((1, 2))
    clone = member.clone()
    del clone.fitness.values
    assert clone.row is member.row
    assert member.cost == 2
