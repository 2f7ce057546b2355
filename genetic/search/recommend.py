"""From the archive of a search for several objectives to its front, and one recommended plan."""

from typing import Any

import numpy as np

from genetic.contract.json_data import plain
from genetic.contract.tolerance import first_least
from genetic.evaluation.scores import Scores
from genetic.evaluation.simulation import Draws, Stage
from genetic.fronts.archive import Archive
from genetic.fronts.dominance import default_reference, hypervolume, non_dominated, scaled
from genetic.fronts.preferences import Decision
from genetic.fronts.smaa import smaa2
from genetic.results.result import Alternative, Choice, Coverage, FrontPoint
from genetic.search.search import Search
from operators.core.arrays import Floats, Row


def recommend(search: Search, decision: Decision | None) -> tuple[Row, dict[str, Any]]:
    """The recommended plan, and the result's keys for several objectives."""
    assert search.best and search.archive
    front = search.archive.front
    if front and search.problem.replications:
        front = non_dominated(_estimated_afresh(search, front))
    if not front or not len(front.rows):
        return search.best.rows[0], {"front": []}
    keys = {"front": _points(search, front), **_coverage(search, search.archive, front)}
    if decision is None or decision.method == "compromise":
        nearest = first_least(np.linalg.norm(scaled(front.costs), axis=1)[:, None])
        how = "the plan nearest to the best value of every objective, each scaled over the front"
        return front.rows[nearest], keys | {"recommendation": how}

    options, among = front, "plans on the front"
    if search.archive.everything and not search.problem.replications:
        options, among = Scores.join(search.archive.everything).one_for_each_point(), "plans"
    row, ranked = _by_acceptability(search, decision, options)
    how = (
        f"SMAA-2's best of {len(ranked):,} {among}, first for "
        f"{ranked[0].acceptability[0]:.0%} of the weights that fit the preferences"
    )
    return row, keys | {"decision": Choice(alternatives=ranked), "recommendation": how}


def _natural(search: Search, costs: Floats) -> dict[str, float]:
    """The objectives by name, each with its own sign again. Adding 0 turns -0.0 into 0.0."""
    pairs = zip(search.evaluator.objectives, costs.tolist(), strict=True)
    return {objective.name: objective.sign * cost + 0.0 for objective, cost in pairs}


def _points(search: Search, scores: Scores) -> list[FrontPoint]:
    solutions = [plain(search.problem.decode(search.genome.unpack(row))) for row in scores.rows]
    return [
        FrontPoint(objectives=_natural(search, costs), solution=solution)
        for costs, solution in zip(scores.costs, solutions, strict=True)
    ]


def _coverage(search: Search, archive: Archive, front: Scores) -> dict[str, Any]:
    reference = default_reference(front.costs)
    if given := search.solver.reference_point:
        reference = np.array([goal.sign * given[goal.name] for goal in search.evaluator.objectives])
    now = search.stopping.evaluations, search.stopping.seconds, front.costs
    history = [
        Coverage(evaluations=spent, seconds=seconds, hypervolume=hypervolume(costs, reference))
        for spent, seconds, costs in (*archive.snapshots, now)
    ]
    return {
        "hypervolume": history[-1].hypervolume,
        "reference_point": _natural(search, reference),
        "hypervolume_history": history,
    }


def _by_acceptability(
    search: Search, decision: Decision, options: Scores
) -> tuple[Row, list[Alternative]]:
    """The winner, and all the options from the most acceptable down."""
    names = [objective.name for objective in search.evaluator.objectives]
    table = dict(zip(names, options.costs.T, strict=True))
    ratings = smaa2(table, _only(decision, names), seed=search.solver.seed)
    order = sorted(range(len(ratings)), key=lambda n: ratings[n].acceptability, reverse=True)
    points = _points(search, options)
    return options.rows[order[0]], [
        Alternative(**dict(points[n]), **dict(ratings[n])) for n in order
    ]


def _only(decision: Decision, names: list[str]) -> Decision:
    """Without the objectives that are not being optimised."""
    return decision.model_copy(
        update={
            "preference": tuple(name for name in decision.preference if name in names),
            "weights": {k: v for k, v in decision.weights.items() if k in names},
            "uncertainty": {k: v for k, v in decision.uncertainty.items() if k in names},
        }
    )


def _estimated_afresh(search: Search, front: Scores) -> Scores:
    """A noisy problem's front, on the random numbers that its reported figures come from."""
    problem = search.problem
    draws = Draws(problem, search.solver.seed, Stage.REPORT)
    figures = search.evaluator.judge(front.rows, draws.means(front.rows, problem.replications))
    return search.evaluator.scores(front.rows, figures)
