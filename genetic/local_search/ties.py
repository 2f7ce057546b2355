"""Searching among the plans that tie with the best one, for a better figure on the other objectives."""

from genetic.contract.problem import offers
from genetic.contract.tolerance import tie_width
from genetic.evaluation.scores import Scores
from genetic.local_search.tasks import improve_all
from genetic.search.search import Search

_HEATS = (1.0, 0.0)
"""One search roams among the ties, and one only polishes."""
_GENERIC_SWEEPS = 100
"""Evaluations for each gene at most, where the generic search stands in for a far quicker one."""


def searches_ties(search: Search) -> bool:
    """Whether this run searches among ties. A noisy problem's figures are too rough for it."""
    wanted = search.solver.local_search != 0 and not search.problem.replications
    return wanted and bool(search.evaluator.tie_breakers)


def search_ties(search: Search, evaluations: int, newcomers: Scores | None = None) -> None:
    """Take each other objective in turn, and let none before it get worse.

    Each gets half as many evaluations as the one before, since its ties are fewer. Single moves may
    not lead from one tie to all the others, so the roaming search starts from a newcomer that ties.
    """
    if not (searches_ties(search) and search.best) or search.best.violations[0]:
        return
    problem, evaluator, speed = search.problem, search.evaluator, search.speed
    goals = [*evaluator.objectives, *evaluator.tie_breakers]
    if offers(problem, "improve") and not problem.keeps_ceilings:
        evaluations = min(evaluations, _GENERIC_SWEEPS * problem.genome.size)
    whole = 1 - 0.5 ** len(evaluator.tie_breakers)
    try:
        for level, goal in enumerate(evaluator.tie_breakers, 1):
            share = 0.5**level / whole
            costs = search.best.all_costs[0].tolist()
            improve_all(
                search,
                Scores.join([_one_that_ties(search.best, newcomers, level), search.best]),
                max(2, round(evaluations * share / len(_HEATS))),
                _HEATS,
                [{goal.name: goal.sign}] * len(_HEATS),
                ceilings={
                    held.name: cost for held, cost in zip(goals[:level], costs, strict=False)
                },
            )
    finally:
        search.speed = speed  # Most of these moves are refused at once, which overstates the speed.


def search_ties_thoroughly(search: Search) -> None:
    """One search after a run has ended. It may raise `Stop`, which is then not the run's ending."""
    thorough = search.genome.size * search.problem.search_sweeps
    search_ties(search, min(thorough, search.stopping.evaluations_left))


def unproved_tie(search: Search, other: str) -> str:
    """The warning of an optimal plan whose ties were only searched."""
    chosen = search.evaluator.objectives[0].name
    return f"of the plans with the best {chosen}, this one is not proved to have the best {other}"


def _one_that_ties(best: Scores, others: Scores | None, objectives: int) -> Scores:
    """The first feasible plan that equals the best in so many objectives, or else the best."""
    plans = Scores.join([others, best]) if others else best
    ceilings = best.all_costs[0, :objectives]
    ties = (plans.all_costs[:, :objectives] <= ceilings + tie_width(ceilings)).all(axis=1)
    return plans.take([(ties & (plans.violations == 0)).argmax()])
