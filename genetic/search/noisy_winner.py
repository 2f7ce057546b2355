"""From a noisy problem's screened plans to the winner that is reported."""

from typing import NamedTuple

from genetic.evaluation.failures import Failure, is_of_the_plan
from genetic.evaluation.scores import Scores
from genetic.results.plan_report import report_on
from genetic.results.result import Milestone, Result
from genetic.search.nearness import away_from
from genetic.search.race import CONTENDERS, race
from genetic.search.search import Search
from genetic.search.second_search import SecondSearch
from operators.core.arrays import Row

_MOST_DROPPED = CONTENDERS
"""If a whole field fails in the race, the failure is of the model and not of some plans."""
_ROOMS = (1.0, 2.5, 4.0)
"""Standard errors of room under each limit, tried in turn while the plan misses one on fresh histories.
Three plans in four hold with the first, and nearly all with the last. Room costs, so it starts small."""


class Winner(NamedTuple):
    """How a noisy run ends."""

    rows: list[Row]
    """The best plan, followed by the best of each other family."""
    last: Milestone
    report: Result


def noisy_winner(search: Search, views: bool) -> Winner:
    """A plan may fail only in a rare history, and so only now. The race is then held without it."""
    problem, evaluator, plans = search.problem, search.evaluator, search.evaluator.remembered()
    plans, dropped = plans.take(~plans.failed), 0
    while True:
        dropped += 1
        try:
            return _winner_among(search, plans, views)
        except Exception as error:
            row = vars(error).get("simulated_row")
            if row is None or not is_of_the_plan(error):
                raise
            plans = away_from(problem.genome, plans, row)
            if dropped >= _MOST_DROPPED or not len(plans.rows) or search.stopping.cancel.is_set():
                error.add_note(f"Each of the {dropped} best plans failed in some history.")
                raise
            evaluator.note_failures([Failure.of(problem, row, error)])
            search.failing.count += 1


def _winner_among(search: Search, plans: Scores, views: bool) -> Winner:
    """The race's winner, unless the small sample proves to have misled it."""
    problem, outcome = search.problem, race(search.evaluator, plans, search.stopping)

    def reported(row: Row) -> Winner:
        families = {problem.family(problem.genome.unpack(row)): row}
        for other in outcome.leaders:
            families.setdefault(problem.family(problem.genome.unpack(other)), other)
        last, seed = search.milestone(), search.solver.seed
        return Winner(
            [*families.values()], last, report_on(problem, row, seed, views, forgiving=True)
        )

    winner = None if outcome.misled else reported(outcome.leaders[0])
    second = SecondSearch(search, [*outcome.leaders, *outcome.others])
    for room in _ROOMS:
        if winner and (winner.report.feasible or not outcome.any_feasible):
            break
        row = second.best(room)
        row = outcome.leaders[0] if row is None else row
        if winner and (row == winner.rows[0]).all():
            winner = winner._replace(last=search.milestone())
        else:
            winner = reported(row)
    assert winner
    return winner
