"""Each local search, on its own: no population or rule of thumb can make up for it here."""

from typing import NamedTuple

import numpy as np
import pytest

from benchmarks import instances
from benchmarks.instances import example
from genetic import Constraint, Objective, Problem, SearchTask, solve
from genetic.evaluation.evaluator import Evaluator
from genetic.evaluation.scores import Scores
from genetic.local_search.improve import improve
from operators import BitVector
from problems.fleet_renewal import FleetRenewal
from problems.selective_break import SelectiveBreak

SEEDS = range(3)


class Cargo(Problem):
    """For the generic search: a tenth of the load fits."""

    genome = BitVector(60)
    objectives = (Objective("worth", maximise=True), Objective("weight"))
    constraints = (Constraint("hold", "weight", at_most=30),)
    figures = np.random.default_rng(0).uniform(1, 9, (60, 2))

    def evaluate(self, population):
        return dict(zip(("worth", "weight"), (population @ self.figures).T, strict=True))


class Ballast(Cargo):
    """A third of the items are worth a hundred times the others, and not all of those fit."""

    figures = Cargo.figures * np.where(np.arange(60)[:, None] % 3, 1, [100, 1])


def one_break(objective, **changes):
    table = instances.break_system(40, 0) | {"min_reliability": 0.8}
    return SelectiveBreak(table | changes, objective)


KINDS = {
    "generic": lambda objective: Cargo(objectives=objective),
    "missions": lambda objective: example("selective-14", objectives=objective),
    "fleet": lambda objective: example("fleet-5", objectives=objective),
    "break": one_break,
    "jobs": lambda objective: example("jobs-40", objectives=objective),
}
MOVES = {"generic": 5000, "missions": 50_000, "fleet": 30_000, "break": 20_000, "jobs": 10_000}


class Walk(NamedTuple):
    best: Scores
    shown: Scores
    """The plans that it stood on, from time to time."""


def walk(problem, moves, seed, start=None, aim=None, heat=1.0, **options):
    """One search, by default for the chosen objective and from a random plan."""
    rng, genome, evaluator = np.random.default_rng(seed), problem.genome, Evaluator(problem)
    if start is None:
        start = evaluator(genome.pack(problem.repair(genome.unpack(genome.sample(1, rng)), rng)))
    goal = next(g for g in problem.objectives if g.name == (aim or evaluator.objectives[0].name))
    task, shown = SearchTask({goal.name: goal.sign}, moves, heat, rng, **options), []
    task.watcher = lambda: shown.append(genome.pack(task.shown)[0].copy())
    found = improve(evaluator, start, task)
    assert found.evaluations == moves
    return Walk(evaluator(found.row[None]), evaluator(np.array(shown)))


@pytest.mark.slow
@pytest.mark.parametrize("seed", SEEDS)
@pytest.mark.parametrize(
    ("kind", "objective", "enough"),
    [  # A sound search, against one that takes every move or keeps its first prices:
        ("generic", "worth", -75),  # -96 to -90, against nothing feasible
        ("missions", "downtime", 25),  # 17 to 18, against 43 and more
        ("fleet", "total_cost", 7700),  # 7,064 to 7,076, against 8,400 and more
        ("break", "cost", 100),  # 80 to 81, against 130 and more
        ("jobs", "total_cost", 4000),  # About 2,900, against 9,700 and more
    ],
)
def test_a_random_plan_becomes_a_good_one(kind, objective, enough, seed):
    best = walk(KINDS[kind]([objective]), MOVES[kind], seed).best
    assert best.violations[0] == 0 and best.costs[0, 0] < enough


@pytest.mark.parametrize("seed", SEEDS)
@pytest.mark.parametrize(
    ("make", "moves"),
    [
        (Ballast, 5000),
        (lambda: instances.selective(20, 12, 1, tight=True), 50_000),
        (lambda: example("fleet-5", budget=1000), 50_000),
        (lambda: one_break("reliability", budget=15, min_reliability=0), 20_000),
        (lambda: one_break("reliability", break_limit=5, min_reliability=0), 20_000),
    ],
    ids=["generic", "missions", "fleet", "break's budget", "break's length"],
)
def test_the_price_of_a_limit_rises_until_it_holds(make, moves, seed):
    """At its first price, each of these limits is well worth breaking."""
    assert walk(make(), moves, seed).best.violations[0] == 0


@pytest.mark.slow
@pytest.mark.parametrize(
    ("kind", "objective"),
    [
        ("generic", "weight"),
        ("missions", "downtime"),
        ("fleet", "total_cost"),
        ("break", "cost"),
        ("jobs", "total_cost"),
    ],
)
def test_a_walk_goes_uphill_while_it_is_hot_and_then_settles(kind, objective):
    """A price could drive it uphill too. So a ceiling out of reach turns the limits into walls.

    The generic search would lower that ceiling to its best plan, but its one limit is far off.
    """
    ceilings = {} if kind == "generic" else {objective: 1e9}
    problem, climbs = KINDS[kind]([objective]), []
    start = walk(problem, MOVES[kind], 0).best
    for seed in SEEDS:
        shown = walk(problem, MOVES[kind], seed, start, ceilings=ceilings).shown
        path = np.append(start.costs, shown.costs)
        climbs.append([part.sum() for part in np.array_split(np.diff(path).clip(0), 4)])
    first, *_, last = np.sum(climbs, axis=0)
    assert first > 1e-6 * path.max() and last < first / 2


@pytest.mark.slow
@pytest.mark.parametrize(
    ("kind", "held", "aim"),
    [
        ("generic", "weight", "worth"),
        ("generic", "worth", "weight"),
        ("missions", "downtime", "worst_reliability"),
        ("missions", "cost", "worst_reliability"),
        ("missions", "worst_reliability", "downtime"),
        ("fleet", "total_cost", "spend"),
        ("fleet", "spend", "risk"),
        ("fleet", "risk", "spend"),
        ("break", "gain_per_cost", "reliability"),
        ("break", "reliability", "cost"),
        ("break", "cost", "reliability"),
        ("break", "downtime", "reliability"),
        ("jobs", "total_cost", "maintenance_cost"),
        ("jobs", "makespan", "maintenance_cost"),
        ("jobs", "maintenance_cost", "makespan"),
    ],
)
def test_a_search_among_ties_never_passes_its_ceiling_or_a_limit(kind, held, aim):
    problem, moves = KINDS[kind]([held]), MOVES[kind] // 2
    start = walk(problem, moves, 0).best
    ceiling = start.costs[0, 0]
    highest = ceiling + 1e-9 * abs(ceiling)
    assert walk(problem, moves, 0, start, aim).best.costs[0, 0] > highest  # It is tempted to.
    plans = Scores.join(walk(problem, moves, 0, start, aim, ceilings={held: ceiling}))
    assert plans.costs.max() <= highest and not plans.violations.any()


@pytest.mark.slow
@pytest.mark.parametrize(
    ("make", "moves"),
    [(instances.selective, 2000), (instances.fleet, 5000)],
    ids=["missions", "fleet"],
)
def test_a_short_search_borrows_from_a_good_donor(make, moves):
    problem = make(20, 12, 1)
    good = walk(problem, 100_000, 0).best.rows

    def likeness(donors):
        found = [walk(problem, moves, seed, heat=0.25, donors=donors).best for seed in range(10)]
        return np.mean(Scores.join(found).rows == good)

    assert likeness(problem.genome.unpack(good)) > likeness(None) + 0.015


@pytest.mark.slow
@pytest.mark.parametrize("seed", SEEDS)
def test_the_fleets_search_replans_a_whole_machine_in_one_move(seed):
    """So few single changes could not put right sixty periods of a random plan."""
    fleet = instances.fleet(1, 60, seed).parameters.model_dump()
    problem = FleetRenewal(fleet | {"demand": [1, 1, 0] * 20, "budget": None})
    best = solve(problem, {"algorithm": "milp"}).objectives["total_cost"]
    found = walk(problem, 40, seed, heat=0).best
    assert found.violations[0] == 0 and found.costs[0, 0] == pytest.approx(best)
