"""Which generic method each local search of a run gets. Effort goes to whatever is paying."""

from collections.abc import Sequence
from typing import Any

from genetic.evaluation.scores import Scores
from genetic.local_search.effort import GenericEffort
from genetic.local_search.generic.repertoire import POPULATIONS, Repertoire
from genetic.local_search.generic.trials import Point
from genetic.local_search.tasks import Assignment, carry_out
from genetic.local_search.turns import Turns
from genetic.search.search import Search

_LEADERS_FACTOR = 2.5
"""On the share of the method that paid last."""
_PAYING = 1e-6
"""A search pays if it beats the best plan by this share. Less is only polish."""
_FAR_LONGER = 2
"""An anneal with so many times the last one's evaluations can find a better valley, and starts hot."""
_MOST_HEAT_FROM_BEST = 0.6
"""An anneal from the best plan is there to improve on it, and must not forget it."""


class Portfolio:
    """Each turn goes to the method that has spent least since it last paid, that turn included."""

    def __init__(self, search: Search) -> None:
        self.search, self._repertoire = search, Repertoire(search.problem)
        self._shares = self._repertoire.shares
        self.effort = GenericEffort(search, self._repertoire.continuous, len(self._shares) > 1)
        self._unpaid: dict[str, int] = {}
        self._last_spent: dict[str, int] = {}
        self._turns, self._leader = Turns(search, self._repertoire, self.effort), ""

    def improve(self, starts: Scores, length: int, heats: Sequence[float]) -> Scores:
        """Search from each plan, or from as many as there is a turn for. An anneal has `length`."""
        search, goal = self.search, self.search.evaluator.objectives[0]
        self._turns.choose_opening(length)
        assert search.best
        rival, names = _point(search.best), self._next_turns(len(heats), length)
        plans, assignments = [starts.take([place]) for place in range(len(heats))], []
        for place, (name, heat) in enumerate(zip(names, heats, strict=False)):
            method, evaluations, from_best = self._turns.turn(name, length, rival, self._last_spent)
            if name == "annealing" and evaluations > _FAR_LONGER * self._last_spent.get(name, 0):
                heat = 1.0
            if from_best:
                plans[place], heat = search.best, min(heat, _MOST_HEAT_FROM_BEST)
            evaluations = search.solver.local_search or evaluations
            assignments.append(Assignment({goal.name: goal.sign}, evaluations, heat, method))
        found, spent = carry_out(search, Scores.join(plans), assignments)
        for place, (name, evaluations) in enumerate(zip(names, spent, strict=False)):
            self._last_spent[name] = evaluations
            if (result := _point(found.take([place]))).beats(rival, _PAYING):
                rival, self._leader, self._unpaid[name] = result, name, 0
            self._unpaid[name] = self._unpaid.get(name, 0) + evaluations
        return found

    def state(self) -> Any:
        """As JSON values."""
        spending = dict(self._unpaid), dict(self._last_spent)
        return *spending, self._leader, self._turns.evolutions, self._turns.opening

    def restore(self, state: Any) -> None:
        """The inverse of `state`."""
        padded: Any = [*state, None]  # Earlier releases stored no opening.
        unpaid, last_spent, self._leader, self._turns.evolutions, self._turns.opening = padded[:5]
        self._unpaid, self._last_spent = dict(unpaid), dict(last_spent)

    def _next_turns(self, count: int, length: int) -> list[str]:
        names: list[str] = []
        methods = self._repertoire.in_order(self._turns.opening or "plain")
        if "differences" in methods and not self._turns.is_roomy(length):
            methods.remove("differences")

        def burden(name: str) -> tuple[bool, float]:
            planned = names.count(name) * self._last_spent.get(name, length)
            share = self._shares[name] * (_LEADERS_FACTOR if name == self._leader else 1)
            return name in (*self._last_spent, *names), (
                self._unpaid.get(name, 0) + planned
            ) / share

        alone = self.effort.lanes == 1 and not self.search.solver.local_search
        while len(names) < count:
            name = min(methods, key=burden)
            # Alternation waits for the others' results, to start from the best of them.
            waits = name in POPULATIONS or (name == "alternation" and name not in self._last_spent)
            if alone and names and (waits or names[0] in POPULATIONS):
                break
            names.append(name)
        return names


def _point(plan: Scores) -> Point:
    return Point(plan.rows[0], plan.costs.item(0), plan.violations.item(0))
