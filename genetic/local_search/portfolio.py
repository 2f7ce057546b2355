"""Which generic method each local search of a run gets. Effort goes to whatever is paying."""

import math
from collections.abc import Sequence
from importlib import import_module
from typing import Any, NamedTuple

from genetic.evaluation.scores import Scores
from genetic.local_search.effort import GenericEffort
from genetic.local_search.generic import descent, evolution
from genetic.local_search.generic.alternation import Alternation
from genetic.local_search.generic.annealing import Annealing
from genetic.local_search.generic.covariance import usual_population
from genetic.local_search.generic.cube import Cube
from genetic.local_search.generic.descent import Descent
from genetic.local_search.generic.evolution import Evolution
from genetic.local_search.generic.trials import InTurn, Method, Point
from genetic.local_search.tasks import Assignment, carry_out
from genetic.search.search import Search
from operators.moves.catalogue import is_continuous

_FOR_REALS = {"descent": 0.4, "annealing": 1.0, "restart": 0.4, "evolution": 1.3}
_FOR_OTHERS = {"annealing": 3.0, "alternation": 1.0, "evolution": 0.7}
"""Each method's share of the effort while none of them is paying, in the order of their first turns."""
_LEADERS_FACTOR = 2.5
"""On the share of the method that paid last."""
_PAYING = 1e-6
"""A search pays if it beats the best plan by this share. Less is only polish."""
_DESCENT_SWEEPS = 400
"""The most evaluations of a descent for each real. It usually ends by itself, long before."""
_UNLIMITED_SWEEPS = 1000
"""A run that goes by generations counts as having this much left for each gene, to keep them short."""
_POLISH_SWEEPS, _MOST_POLISH = 50, 0.3
"""An anneal keeps back so many evaluations for each real, up to this share, for a descent."""
_LEAST_GENERATIONS, _MOST_GENERATIONS = 15, 200
"""CMA-ES's generations for each gene: those that its population must leave room for, and the most."""
_GROWTH, _MOST_GROWTHS = 3, 4
"""The factor on its population at each wide restart. A larger one sees past more local minima."""
_NEAR, _WIDE = 0.05, 0.25
"""Its first spread, in the unit cube: around the best plan, and at a restart."""
_NEAR_EVERY = 5
"""One in so many of its runs, the first among them, is around the best plan."""


class _Turn(NamedTuple):
    method: Method
    evaluations: int
    from_best: bool = False
    """Whether it starts from the run's best plan, in place of the one that it is offered."""


class Portfolio:
    """Each turn goes to the method that has spent least since it last paid, that turn included."""

    def __init__(self, search: Search) -> None:
        self.search, genome = search, search.genome
        self._reals, self._amounts = Cube(genome).size, Cube(genome, with_whole=True).size
        # A mean of simulated histories often moves in steps, which a gradient cannot see.
        self._descends = 0 < self._reals <= descent.MOST_GENES and not search.problem.replications
        if self._descends:
            import_module(
                "scipy.optimize"
            )  # It takes a while, so it is done before the clock starts.
        self._continuous = is_continuous(genome)
        suits = {"annealing": True, "evolution": 0 < self._amounts <= evolution.MOST_GENES}
        shares = _FOR_REALS if self._continuous else _FOR_OTHERS
        self._shares = {name: shares[name] for name in shares if suits.get(name, self._descends)}
        self.effort = GenericEffort(search, self._continuous, len(self._shares) > 1)
        self._unpaid: dict[str, int] = {}
        self._last_spent: dict[str, int] = {}
        self._leader, self._evolutions = "", 0

    def improve(self, starts: Scores, length: int, heats: Sequence[float]) -> Scores:
        """Search from each plan, or from as many as there is a turn for. An anneal has `length`."""
        search, goal = self.search, self.search.evaluator.objectives[0]
        assert search.best
        rival, names = _point(search.best), self._next_turns(len(heats), length)
        plans, assignments = [starts.take([place]) for place in range(len(heats))], []
        for place, (name, heat) in enumerate(zip(names, heats, strict=False)):
            method, evaluations, from_best = self._turn(name, length, rival)
            plans[place] = search.best if from_best else plans[place]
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
        return dict(self._unpaid), dict(self._last_spent), self._leader, self._evolutions

    def restore(self, state: Any) -> None:
        """The inverse of `state`."""
        unpaid, last_spent, self._leader, self._evolutions = state
        self._unpaid, self._last_spent = dict(unpaid), dict(last_spent)

    def _next_turns(self, count: int, length: int) -> list[str]:
        """CMA-ES may need most of what is left, so it runs alone unless that would idle a worker."""
        names: list[str] = []

        def burden(name: str) -> tuple[bool, float]:
            planned = names.count(name) * self._last_spent.get(name, length)
            share = self._shares[name] * (_LEADERS_FACTOR if name == self._leader else 1)
            return name in (*self._last_spent, *names), (
                self._unpaid.get(name, 0) + planned
            ) / share

        alone = self.effort.lanes == 1 and not self.search.solver.local_search
        while len(names) < count:
            name = min(self._shares, key=burden)
            if alone and names and "evolution" in (name, *names):
                break
            names.append(name)
        return names

    def _turn(self, name: str, length: int, rival: Point) -> _Turn:
        left = self.effort.evaluations().left / self.effort.lanes
        left = max(length, _UNLIMITED_SWEEPS * self._amounts if math.isinf(left) else left)
        if name == "evolution":
            return self._evolution(rival, left)
        if name == "annealing":
            reserve = min(_MOST_POLISH, _POLISH_SWEEPS * self._reals / max(1, length))
            polished = InTurn(Annealing(reserve), Descent(rival))
            return _Turn(polished if self._descends else Annealing(), length)
        most = int(min(_DESCENT_SWEEPS * self._reals, max(length, left / 2)))
        if name == "alternation":
            return _Turn(InTurn(Alternation(), Descent(rival)), max(length, most))
        return _Turn(Descent(rival, afresh=name == "restart"), most)

    def _evolution(self, rival: Point, left: float) -> _Turn:
        if (
            self._evolutions
        ):  # Its first run may be all that a smooth problem needs. Later ones leave room.
            left /= 2
        near, usual = self._evolutions % _NEAR_EVERY == 0, usual_population(self._amounts)
        growths = min(self._evolutions - self._evolutions // _NEAR_EVERY, _MOST_GROWTHS)
        self._evolutions += 1
        affordable = left / (_LEAST_GENERATIONS * self._amounts)
        population = usual if near else int(max(usual, min(usual * _GROWTH**growths, affordable)))
        most = math.ceil(min(_MOST_GENERATIONS * self._amounts * population, left))
        method = Evolution(population, _NEAR if near else _WIDE, rival, elsewhere=not near)
        # It leaves discrete genes as they are, so they had better be good ones.
        return _Turn(method, most, from_best=near or not self._continuous)


def _point(plan: Scores) -> Point:
    return Point(plan.rows[0], plan.costs.item(0), plan.violations.item(0))
