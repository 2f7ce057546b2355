"""From the archive of a search for several objectives to its front, and one recommended plan."""

from typing import Any

import numpy as np

from genetic.decision import Decision
from genetic.front import default_reference, hypervolume, non_dominated, scaled
from genetic.result import Alternative, Choice, Coverage, FrontPoint
from genetic.scoring import Scores
from genetic.search import Search
from genetic.simulation import Draws, Stage
from genetic.smaa import smaa2
from genetic.views import plain
from operators.genomes.base import Row


def choose(search: Search, decision: Decision | None) -> tuple[Row, dict[str, Any]]:
    """The recommended plan, and the result's keys for several objectives."""
    archive, objectives = search.archive, search.scorer.objectives
    assert search.best and archive
    front = archive.front
    if front and search.problem.replications:
        front = non_dominated(_estimated_afresh(search, front))
    if not front or not len(front.rows):
        return search.best.rows[0], {"front": []}
    names, signs = [goal.name for goal in objectives], np.array([goal.sign for goal in objectives])

    def points(scores: Scores) -> list[dict[str, Any]]:
        return [
            {
                "objectives": dict(zip(names, (signs * costs + 0.0).tolist(), strict=True)),
                "solution": plain(search.problem.decode(search.genome.unpack(row))),
            }
            for row, costs in zip(scores.rows, scores.costs, strict=True)
        ]

    given = search.solver.reference_point
    reference = signs * [given[name] for name in names] if given else default_reference(front.costs)
    states = [*archive.snapshots, (search.budget.evaluations, search.budget.seconds, front.costs)]
    coverage = [
        Coverage(
            evaluations=evaluations, seconds=seconds, hypervolume=hypervolume(costs, reference)
        )
        for evaluations, seconds, costs in states
    ]
    keys: dict[str, Any] = {
        "front": [FrontPoint(**point) for point in points(front)],
        "hypervolume": coverage[-1].hypervolume,
        "reference_point": dict(zip(names, (signs * reference).tolist(), strict=True)),
        "hypervolume_history": coverage,
    }
    if decision is None or decision.method == "compromise":
        keys["recommendation"] = (
            "the plan nearest to the best value of every objective, each scaled over the front"
        )
        return front.rows[np.linalg.norm(scaled(front.costs), axis=1).argmin()], keys

    listed = archive.everything and not search.problem.replications
    options = Scores.join(archive.everything or []) if listed else front
    table = dict(zip(names, options.costs.T, strict=True))
    ratings = smaa2(table, _only(decision, names), seed=search.solver.seed)
    order = sorted(
        range(len(ratings)), key=lambda index: ratings[index].acceptability, reverse=True
    )
    pairs = zip(points(options.take(order)), order, strict=True)
    keys["decision"] = Choice(
        alternatives=[Alternative(**at, **dict(ratings[n])) for at, n in pairs]
    )
    keys["recommendation"] = (
        f"SMAA-2's best of {len(order):,} {'plans' if listed else 'plans on the front'}, first for "
        f"{ratings[order[0]].acceptability[0]:.0%} of the weights that fit the preferences"
    )
    return options.rows[order[0]], keys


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
    figures = search.scorer.judge(front.rows, draws.means(front.rows, problem.replications))
    return Scores(front.rows, figures[:, :-1], figures[:, -1])
