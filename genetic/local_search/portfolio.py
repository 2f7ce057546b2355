"""Which generic method each local search of a run gets. Effort goes to whatever is paying."""

import math
from collections.abc import Callable, Sequence
from typing import Any, NamedTuple

from genetic.evaluation.scores import Scores
from genetic.local_search.effort import GenericEffort
from genetic.local_search.generic.alternation import Alternation
from genetic.local_search.generic.annealing import Annealing
from genetic.local_search.generic.coupling import measure_coupling
from genetic.local_search.generic.covariance import usual_population
from genetic.local_search.generic.descent import Descent
from genetic.local_search.generic.differences import Differences
from genetic.local_search.generic.evolution import Evolution
from genetic.local_search.generic.repertoire import Opening, Repertoire
from genetic.local_search.generic.trials import InTurn, Method, Point
from genetic.local_search.tasks import Assignment, carry_out
from genetic.search.search import Search

_LEADERS_FACTOR = 2.5
"""On the share of the method that paid last."""
_PAYING = 1e-6
"""A search pays if it beats the best plan by this share. Less is only polish."""
_POPULATIONS = ("evolution", "differences")
"""These may need most of what is left, so they run alone unless that would idle a worker."""
_DESCENT_SWEEPS = 400
"""The most evaluations of a descent for each real. It usually ends by itself, long before."""
_UNLIMITED_SWEEPS = 1000
"""A run that goes by generations counts as having this much left for each gene, to keep them short."""
_POLISH_SWEEPS, _MOST_POLISH = 50, 0.3
"""A coarse search keeps back so many evaluations for each real, up to this share, for a descent."""
_LONG_TURN, _LONG_TURN_OF_A_MIXTURE = 0.8, 0.55
"""The share of what is left for a search that finds more in one long run than in several short ones.
A mixture keeps more back, for alternation."""
_LEAST_SWEEPS, _MOST_SWEEPS = 120, 2000
"""Evaluations for each gene: what a population needs to gather from afar, and a long turn's most."""
_AMPLE_SWEEPS = 300
"""With fewer in a long turn, an anneal beats a population unless most pairs of genes are coupled."""
_MOST_HEAT_FROM_BEST = 0.6
"""An anneal from the best plan is there to improve on it, and must not forget it."""
_LEAST_GENERATIONS, _MOST_GENERATIONS = 15, 200
"""CMA-ES's generations for each gene: those that its population must leave room for, and the most."""
_GROWTH, _MOST_GROWTHS = 3, 4
"""The factor on its population at each wide restart. A larger one sees past more local minima."""
_FIRST_GROWTH = 1.5
"""The factor in a first wide run. The usual population is apt to stall on a kink or on whole numbers."""
_NEAR, _WIDE = 0.05, 0.25
"""Its first spread, in the unit cube: around the best plan, and at a restart."""
_NEAR_EVERY = 4
"""One in so many of its runs is around the best plan: the first or, if it opens the run, the second."""


class _Turn(NamedTuple):
    method: Method
    evaluations: int
    from_best: bool = False
    """Whether it starts from the run's best plan, in place of the one that it is offered."""


class Portfolio:
    """Each turn goes to the method that has spent least since it last paid, that turn included."""

    def __init__(self, search: Search) -> None:
        self.search, self._repertoire = search, Repertoire(search.problem)
        self._shares = self._repertoire.shares
        self.effort = GenericEffort(search, self._repertoire.continuous, len(self._shares) > 1)
        self._unpaid: dict[str, int] = {}
        self._last_spent: dict[str, int] = {}
        self._leader, self._evolutions = "", 0
        self._opening: Opening | None = None

    def improve(self, starts: Scores, length: int, heats: Sequence[float]) -> Scores:
        """Search from each plan, or from as many as there is a turn for. An anneal has `length`."""
        search, goal = self.search, self.search.evaluator.objectives[0]
        if not self._opening and self._is_roomy(length):
            self._opening = self._choose_opening(length)
        assert search.best
        rival, names = _point(search.best), self._next_turns(len(heats), length)
        plans, assignments = [starts.take([place]) for place in range(len(heats))], []
        for place, (name, heat) in enumerate(zip(names, heats, strict=False)):
            method, evaluations, from_best = self._turn(name, length, rival)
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
        return *spending, self._leader, self._evolutions, self._opening

    def restore(self, state: Any) -> None:
        """The inverse of `state`."""
        padded: Any = [*state, None]  # Earlier releases stored no opening.
        unpaid, last_spent, self._leader, self._evolutions, self._opening = padded[:5]
        self._unpaid, self._last_spent = dict(unpaid), dict(last_spent)

    def _choose_opening(self, length: int) -> Opening:
        if self._repertoire.discrete:
            return "mixture" if self._repertoire.mixed else "plain"
        coupling = measure_coupling(self.search)
        ample = self._long_turn(length) >= _AMPLE_SWEEPS * self._repertoire.keys
        return coupling if ample or coupling == "most" else "plain"

    def _next_turns(self, count: int, length: int) -> list[str]:
        names: list[str] = []
        methods = self._repertoire.in_order(self._opening or "plain")
        if "differences" in methods and not self._is_roomy(length):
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
            waits = name in _POPULATIONS or (name == "alternation" and name not in self._last_spent)
            if alone and names and (waits or names[0] in _POPULATIONS):
                break
            names.append(name)
        return names

    def _left(self, length: int) -> float:
        left = self.effort.evaluations().left / self.effort.lanes
        unlimited = _UNLIMITED_SWEEPS * self._repertoire.amounts
        return max(length, unlimited if math.isinf(left) else left)

    def _long_turn(self, length: int) -> int:
        share = _LONG_TURN_OF_A_MIXTURE if self._repertoire.discrete else _LONG_TURN
        most = int(min(share * self._left(length), _MOST_SWEEPS * self._repertoire.keys))
        return self.search.solver.local_search or most

    def _is_roomy(self, length: int) -> bool:
        """Whether a long turn would let a population gather."""
        return self._long_turn(length) >= _LEAST_SWEEPS * self._repertoire.keys > 0

    def _turn(self, name: str, length: int, rival: Point) -> _Turn:
        left, spent = self._left(length), self._last_spent
        if name == "evolution":
            return self._evolution(rival, left)
        if name == "differences":
            return self._polished(Differences, self._long_turn(length), rival, from_best=True)
        if name == "annealing":
            # The first one takes up what a population has found.
            follows = name not in spent and any(each in spent for each in _POPULATIONS)
            if follows and self._opening == "some":
                length = max(length, self._long_turn(length))
            return self._polished(Annealing, length, rival, follows)
        most = int(min(_DESCENT_SWEEPS * self._repertoire.reals, max(length, left / 2)))
        if name == "alternation":
            method = InTurn(Alternation(), Descent(rival))
            return _Turn(method, max(length, most), from_best=name not in spent)
        return _Turn(Descent(rival, afresh=name == "restart"), most)

    def _polished(
        self, coarse: Callable[[float], Method], length: int, rival: Point, from_best: bool
    ) -> _Turn:
        if not self._repertoire.descends:
            return _Turn(coarse(0.0), length, from_best)
        reserve = min(_MOST_POLISH, _POLISH_SWEEPS * self._repertoire.reals / max(1, length))
        return _Turn(InTurn(coarse(reserve), Descent(rival)), length, from_best)

    def _evolution(self, rival: Point, left: float) -> _Turn:
        runs, amounts = self._evolutions, self._repertoire.amounts
        self._evolutions += 1
        # Its first run may be all that a smooth problem needs. Later ones leave room, if of any use.
        if runs and left / 2 > 2 * _LEAST_SWEEPS * amounts:
            left /= 2
        opens = self._opening in ("some", "most")
        near = runs % _NEAR_EVERY == opens or left < 2 * _LEAST_SWEEPS * amounts
        usual = usual_population(amounts)
        growths = min(runs - (runs + 2 * opens) // _NEAR_EVERY, _MOST_GROWTHS)
        wanted = usual * max(_FIRST_GROWTH, _GROWTH**growths)
        affordable = left / (_LEAST_GENERATIONS * amounts)
        population = usual if near else int(max(usual, min(wanted, affordable)))
        most = math.ceil(min(_MOST_GENERATIONS * amounts * population, left))
        patient = near or (not runs and self._opening == "most")
        method = Evolution(population, _NEAR if near else _WIDE, rival, elsewhere=not patient)
        # It leaves discrete genes as they are, so they had better be good ones.
        return _Turn(method, most, from_best=near or not runs or self._repertoire.discrete)


def _point(plan: Scores) -> Point:
    return Point(plan.rows[0], plan.costs.item(0), plan.violations.item(0))
