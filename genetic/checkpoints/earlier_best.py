"""What a run has handed in before. When it goes on, its next result may not be worse."""

from dataclasses import dataclass
from typing import Any, Self

from genetic.evaluation.scores import Scores
from genetic.results.plan_report import report_on, row_of
from genetic.results.result import Result
from genetic.search.search import Search

_ABOUT_THE_PLAN = {"kind", "feasible", "violations", "objectives", "metrics", "solution"}


@dataclass
class EarlierBest:
    """The best that a run has reported so far. A checkpoint holds it under the key "floor".

    An unfinished run is resumed from its last whole generation, so as to repeat exactly. What it
    found after that generation is kept here, or it could be lost. So is a noisy problem's winner,
    since a continued run holds a new race, which a worse plan may win.
    """

    best: Scores | None = None
    front: Scores | None = None
    bound: float | None = None
    winner: str | None = None
    """The result for the winner of a noisy problem's race, as JSON."""

    @classmethod
    def restored(cls, state: list[Any] | None) -> Self:
        """The inverse of `state`."""
        if not state:
            return cls()
        best, front, bound, winner = state
        return cls(best and Scores(*best), front and Scores(*front), bound, winner)

    def state(self) -> list[Any]:
        """As arrays and JSON values."""
        return [self.best, self.front, self.bound, self.winner]

    def lift(self, search: Search, with_front: bool) -> None:
        """Give the search any plan or bound kept here that beats its own. Then keep the search's."""
        assert search.best
        # The top of the ranking is index 1 only if the plan kept here is strictly better.
        if self.best and Scores.join([search.best, self.best]).ranking()[0]:
            search.best = self.best
            search.history.append(search.milestone())
        if self.front and search.archive and with_front:
            search.archive.add(self.front, search.stopping.evaluations, search.stopping.seconds)
        if bounds := [bound for bound in (search.bound, self.bound) if bound is not None]:
            search.bound = max(
                bounds, key=lambda bound: search.evaluator.objectives[0].sign * bound
            )
        self.best, self.bound = search.best, search.bound
        self.front = search.archive.front if search.archive else None

    def keep_winner(self, result: Result) -> None:
        """Remember who won a race."""
        self.winner = result.model_dump_json(include={*_ABOUT_THE_PLAN, "families"})

    def no_worse(self, search: Search, result: Result, views: bool) -> Result:
        """The result, with the earlier winner if that does better on the same fresh histories."""
        if not self.winner:
            return result
        earlier, goal = Result.model_validate_json(self.winner), search.evaluator.objectives[0]
        gain = goal.sign * (earlier.objectives[goal.name] - result.objectives[goal.name])
        if not earlier.feasible or (result.feasible and gain >= 0):
            return result
        plan = report_on(search.problem, row_of(search.problem, earlier), search.solver.seed, views)
        keys = {name: getattr(plan, name) for name in plan.model_fields_set}
        return result.model_copy(
            update=keys | {"families": earlier.families, "infeasibility": None}
        )
