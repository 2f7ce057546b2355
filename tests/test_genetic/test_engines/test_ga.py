"""Each engine does each thing that the manual says of it. A good answer alone would not show that."""

import math

import numpy as np
import pytest

from genetic import Constraint, Objective, Problem, Solver, solve
from genetic.engines import exhaustive
from genetic.engines.registry import make_engine
from genetic.local_search.ties import search_ties
from genetic.search.search import Search
from genetic.search.stopping import StoppingRule
from operators import IntegerVector

GENES = 20
NO_CROSSOVER = {"crossover": {"name": "uniform", "rate": 0}}
NO_MUTATION = {"mutation": {"name": "reset", "rate": 0}}
SCRAMBLING = {"mutation": {"name": "reset", "rate": 1}}


class Digits(Problem):
    """The smaller the digits the better. It keeps every batch of plans that it is asked about."""

    genome = IntegerVector(0, 9, GENES)
    objectives = (Objective("total"),)
    compiled = True  # So that no cache hides a repeat.

    def setup(self):
        self.batches = []

    def evaluate(self, population):
        self.batches.append(population.copy())
        return {
            "total": population.sum(axis=1),
            "first": population[:, 0],
            "rest": population[:, 1:].sum(axis=1),
        }


class Searched(Digits):
    """Its local search keeps each start and task, and answers with the `gifts` while they last."""

    def setup(self):
        super().setup()
        self.searches, self.gifts = [], []

    def improve(self, genes, task):
        self.searches.append((genes, task))
        return self.gifts.pop(0) if self.gifts else genes


def level(digit):
    """A plan whose every gene tells where it came from."""
    return np.full(GENES, digit)


def started(problem, algorithm, plans=(), **settings):
    """An engine with its first population, which is `plans` if any are given."""
    given = {"start": [problem.decode(plan) for plan in plans], "population": len(plans) or None}
    solver = Solver.parse(given | {"algorithm": algorithm} | settings)
    engine = make_engine(Search(problem, solver, StoppingRule(math.inf, None, None)))
    engine.start()
    problem.batches.clear()
    return engine


def stepped(engine, generations=1):
    for _ in range(generations):
        engine.search.stopping.generations += 1
        engine.step()
    return engine


def members(engine):
    if engine.name == "nsga2":
        return engine.algorithm.pop.get("X")
    return np.array([member.row for member in engine.population])


def holds(plans, plan):
    return (plans == plan).all(axis=1).any()


# The plain GA


def children_of(digits, **settings):
    """What one generation of `ga` breeds from level plans."""
    problem = Digits()
    stepped(started(problem, "ga", [level(digit) for digit in digits], **settings))
    return np.vstack(problem.batches)


def test_better_parents_have_more_children():
    children = children_of([*range(10)] * 30, **NO_CROSSOVER, **NO_MUTATION)
    assert children.mean() < 3.5  # Parents drawn blindly would give 4.5, and the best of two 2.85.


def test_the_chosen_selection_picks_the_parents():
    selection = {"name": "truncation", "share": 0.2}
    children = children_of([*range(10)] * 10, selection=selection, **NO_MUTATION)
    assert set(children.flat) == {0, 1}


def test_crossover_mixes_the_parents_genes_and_adds_none():
    children = children_of([*range(0, 10, 2)] * 20, **NO_MUTATION)
    assert np.mean(np.ptp(children, axis=1) > 0) > 0.25
    assert not (children % 2).any()


def test_mutation_brings_a_few_genes_that_no_parent_has():
    children = children_of([5] * 100, **NO_CROSSOVER)
    assert 0.005 < np.mean(children != 5) < 0.3


@pytest.mark.parametrize("elite", [0, 1, 3])
def test_the_elite_and_no_other_parent_survives(elite):
    parents = [level(digit) for digit in range(8)]
    engine = stepped(started(Digits(), "ga", parents, elitism=elite, **SCRAMBLING))
    assert [plan[0] for plan in parents if holds(members(engine), plan)] == [*range(elite)]
    assert len(members(engine)) == 8


@pytest.mark.parametrize("algorithm", ["ga", "clone-recruit", "nsga2"])
def test_no_plan_is_evaluated_before_its_repair(algorithm):
    class Repaired(Digits):
        def repair(self, population, rng):
            population[:, 0] = 7
            return population

    problem = Repaired()
    stepped(started(problem, algorithm, population=8, **SCRAMBLING), 20)
    assert set(np.vstack(problem.batches)[:, 0]) == {7}


# Cloning and recruitment


def test_the_published_generation_is_the_best_parent_children_and_clones_and_a_recruit():
    problem = Digits()
    engine = started(problem, "clone-recruit")
    parents = members(engine)
    survivors = members(stepped(engine))
    children, clones, recruits = np.split(np.vstack(problem.batches), [8, 16])

    assert (np.sort(children, axis=0) == np.sort(parents, axis=0)).all()  # Each parent breeds once.
    assert not any(holds(parents, child) for child in children)
    assert (clones != children).sum(axis=1).tolist() == [1] * 8
    assert len(recruits) == 1
    places = (parents, 1), (children, 3), (clones, 3), (recruits, 1)
    expected = [total for plans, count in places for total in sorted(plans.sum(axis=1))[:count]]
    assert sorted(survivors.sum(axis=1)) == sorted(expected)


def test_recruits_take_the_places_of_infeasible_children_and_clones():
    class Rare(Digits):
        """One plan in ten is feasible, however it was bred."""

        constraints = (Constraint("round", "remainder", at_most=0),)

        def evaluate(self, population):
            return super().evaluate(population) | {"remainder": population.sum(axis=1) % 10}

    engine = started(Rare(), "clone-recruit")
    for _ in range(5):
        assert (members(stepped(engine)).sum(axis=1) % 10).tolist() == [0] * 8


def test_recruits_are_repaired_where_no_random_plan_is_feasible():
    class Narrow(Digits):
        constraints = (Constraint("small", "total", at_most=40),)

    engine = started(Narrow(), "clone-recruit", recruitment={"tries": 2})
    assert (members(engine).sum(axis=1) <= 40).tolist() == [True] * 8


# The memetic GA


def founded(problem):
    """A memetic engine whose next generation is its first of children."""
    plans = [level(digit) for digit in (3, 4, 5, 6)]
    engine = started(problem, "memetic", plans, local_search=50, **SCRAMBLING)
    while engine.founders < len(plans):
        stepped(engine)
    return engine


def test_founders_are_searched_without_donors_and_give_way_to_what_is_found():
    problem = Searched()
    problem.gifts = [level(3), level(0), level(1), level(2), level(9)]
    assert sorted(members(founded(problem))[:, 0]) == [0, 1, 2, 6]
    assert all(task.donors is None for _, task in problem.searches)


def test_every_child_is_searched_with_the_population_as_donors():
    engine = founded(problem := Searched())
    parents, problem.searches, problem.batches = members(engine), [], []
    stepped(engine)
    assert np.array_equal([start for start, _ in problem.searches], problem.batches[0])
    for _, task in problem.searches:
        assert (task.weights, task.evaluations) == ({"total": 1}, 49)  # One more scores its answer.
        assert np.array_equal(task.donors, parents)


def test_the_best_of_parents_and_searched_children_survive_and_no_twins():
    engine = founded(problem := Searched())
    problem.gifts = [level(1), level(1), level(3), level(9)]
    assert np.array_equal(members(stepped(engine)), [level(digit) for digit in (1, 3, 4, 5)])


# The search among ties


class Tied(Searched):
    objectives = (Objective("first"), Objective("rest"), Objective("total", maximise=True))
    keeps_ceilings = True


def test_each_other_objective_is_searched_under_ceilings_on_those_before_it():
    search = started(problem := Tied(), "ga", [level(4), level(5)]).search
    problem.gifts = [better := np.append(4, level(1)[1:])]
    search_ties(search, 1000)
    aims = [(task.weights, task.ceilings) for _, task in problem.searches]
    assert aims[0] == ({"rest": 1}, {"first": 4})
    assert aims[-1] == ({"total": -1}, {"first": 4, "rest": 19})
    assert holds(search.best.rows, better)


def test_ties_are_also_searched_from_a_newcomer_that_ties():
    search = started(problem := Tied(), "ga", [level(4), level(5)]).search
    tying = np.append(4, level(9)[1:])
    search_ties(search, 1000, search.score(np.array([level(6), tying])))
    starts = np.array([start for start, _ in problem.searches])
    assert holds(starts, tying) and holds(starts, level(4)) and not holds(starts, level(6))


def test_memetic_breeds_on_from_a_better_tie():
    better = np.append(3, level(0)[1:])

    class Rewarding(Tied):
        def improve(self, genes, task):
            return better if task.ceilings else genes

    assert holds(members(founded(Rewarding())), better)


# NSGA-II


class Trade(Digits):
    """The front has a plan for each first digit, and in each the other digits are 0."""

    objectives = (Objective("first", maximise=True), Objective("total"))

    def __init__(self):
        super().__init__(objectives=["first", "total"])


def parents_chosen(plans):
    """Many parents, as NSGA-II picks them among these plans."""
    chosen = []
    engine = started(Trade(), "nsga2", plans)
    breeder = engine.algorithm.mating.breeder
    breeder.cross = lambda one, other, _: chosen.extend([one, other]) or (one, other)
    for _ in range(200):
        engine.algorithm.ask()
    return np.array(chosen)


def test_nsga2_mates_the_better_ranks_more_often():
    chain = [np.append(9 - digit, level(digit)[1:]) for digit in range(10)]  # Each beats the next.
    assert parents_chosen(chain)[:, 1].mean() < 3.7  # Blindly 4.5, and by the best of two 2.85.


def test_nsga2_mates_the_less_crowded_of_one_rank_more_often():
    front = [np.append(digit, level(0)[1:]) for digit in range(10)]
    at_an_end = np.isin(parents_chosen(front)[:, 0], [0, 9])
    assert at_an_end.mean() > 0.28  # Blindly 0.2, and by the best of two 0.36.


@pytest.mark.parametrize(("off", "new_genes"), [(NO_MUTATION, False), (NO_CROSSOVER, True)])
def test_nsga2_breeds_by_crossover_and_by_mutation(off, new_genes):
    parents = 2 * np.random.default_rng(0).integers(5, size=(30, GENES))
    stepped(started(problem := Trade(), "nsga2", parents, **off))
    # Half the genes are odd in the random plans that stand in when breeding gives nothing new.
    odd = np.mean(np.vstack(problem.batches) % 2)
    assert (odd > 0) == new_genes and odd < 0.25


def test_nsga2s_population_moves_towards_the_front():
    engine = started(Trade(), "nsga2", population=20)
    before = members(engine)[:, 1:].mean()
    assert members(stepped(engine, 30))[:, 1:].mean() < 0.7 * before


def test_nsga2_searches_towards_each_end_and_between_and_takes_in_what_is_found():
    class Both(Searched, Trade):
        pass

    engine = started(problem := Both(), "nsga2", population=10)
    problem.gifts = [level(0)]
    assert holds(members(stepped(engine, 2)), level(0))
    signs = {tuple(np.sign([*task.weights.values()])) for _, task in problem.searches}
    assert signs == {(-1, 0), (0, 1), (-1, 1)}


# Enumeration


@pytest.mark.parametrize("at_once", [1, 7, 30, 59, 60, 1000])
def test_exhaustive_tries_every_plan_once_however_they_fall_into_batches(at_once, monkeypatch):
    class Few(Digits):
        genome = IntegerVector(0, [2, 3, 4])

    monkeypatch.setattr(exhaustive, "_BATCH_GENES", 3 * at_once)
    result = solve(problem := Few(), {"algorithm": "exhaustive"})
    tried = np.vstack(problem.batches)[1:-1]  # Without the warm-up, and the report of the best.
    assert sorted(map(tuple, tried)) == list(np.ndindex(3, 4, 5))
    assert result.optimal and result.evaluations == 60
