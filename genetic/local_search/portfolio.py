"""Which generic method each local search of a run gets. Effort goes to whatever is paying."""

import math
from collections.abc import Sequence
from importlib import import_module
from typing import Any

import numpy as np

from genetic.evaluation.scores import Scores
from genetic.local_search.effort import Effort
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
from operators.moves.catalogue import moves_of

_FOR_REALS = {"descent": 0.4, "annealing": 1.0, "restart": 0.4, "evolution": 2.0}
_FOR_MIXTURES = {"annealing": 3.0, "alternation": 1.0, "evolution": 0.5}
"""Each method's share of the effort while none of them is paying, in the order of their first turns."""
_LONGEST_ANNEAL, _LEAST_LENGTH = 0.25, 100
_LEADERS_FACTOR = 2.5
_PAYING = 1e-6
"""A search pays if it beats the best plan by this share. Less is only polish."""
_DESCENT_SWEEPS = 400
"""The most evaluations of a descent for each real. It usually ends by itself, long before."""
_POLISH_SWEEPS, _MOST_POLISH = 50, 0.3
"""An anneal keeps back so many evaluations for each real, up to this share, for a descent."""
_EVOLUTION_SWEEPS = 200
"""The same for CMA-ES, for each gene and each of its population."""
_LEAST_GENERATIONS = 15
"""Its population is no larger than leaves it so many generations for each gene."""
_GROWTH = 3
"""The factor on its population at each wide restart. A larger one sees past more local minima."""
_NEAR, _WIDE = 0.05, 0.25
"""Its first spread, in the unit cube: around the best plan, and at a restart."""
_NEAR_EVERY = 4
"""One in so many of its runs, the first among them, is around the best plan."""


class Portfolio:
    """The next turn is always that of the method that has spent least since it last paid."""

    def __init__(self, search: Search) -> None:
        self.search, genome = search, search.genome
        self._reals, self._amounts = Cube(genome).size, Cube(genome, with_whole=True).size
        # A mean of simulated histories often moves in steps, which a gradient cannot see.
        self._descends = 0 < self._reals <= descent.MOST_GENES and not search.problem.replications
        if self._descends:
            import_module("scipy.optimize")  # It takes a while, so it is done before the clock starts.
        self._discrete = any(not move.continuous for move in moves_of(genome))
        suits = {"annealing": True, "evolution": 0 < self._amounts <= evolution.MOST_GENES}
        shares = _FOR_MIXTURES if self._discrete else _FOR_REALS
        self._shares = {name: share for name, share in shares.items() if suits.get(name, self._descends)}
        self._unpaid = dict.fromkeys(self._shares, 0)
        self._last_spent: dict[str, int] = {}
        self._evolutions = 0
        self._leader = ""

    def improve(
        self, starts: Scores, length: int, heats: Sequence[float], effort: Effort
    ) -> Scores:
        """Search from each plan. An anneal has `length` evaluations, and the run about `left`."""
        search, (whole, left) = self.search, effort.evaluations()
        left /= effort.lanes
        if len(self._shares) > 1:  # So that every method gets a turn.
            length = min(length, max(_LEAST_LENGTH, int(min(whole * _LONGEST_ANNEAL, length))))
        assert search.best
        rival, names, assignments = _point(search.best), [], []
        plans = [starts.take([place]) for place in range(len(heats))]
        for place, heat in enumerate(heats):
            name = self._next(names, length)
            if "evolution" in (name, *names) and names and len(self._shares) > 1 and effort.lanes == 1:
                break  # It may need most of what is left, so it runs alone.
            names.append(name)
            method, most = self._method(name, length, rival, left)
            if name == "evolution" and (self._discrete or self._evolutions % _NEAR_EVERY == 1):
                plans[place] = search.best
            most = search.solver.local_search or most
            goal = search.evaluator.objectives[0]
            assignments.append(Assignment({goal.name: goal.sign}, most, heat, method))
        found, spent = carry_out(search, Scores.join(plans), assignments)
        for place, (name, evaluations) in enumerate(zip(names, spent, strict=False)):
            self._last_spent[name] = evaluations
            result = _point(found.take([place]))
            paid = result.beats(rival, _PAYING)
            self._unpaid[name] = 0 if paid else self._unpaid[name] + evaluations
            if paid:
                rival, self._leader = result, name
        return found

    def _next(self, chosen: list[str], length: int) -> str:
        def burden(name: str) -> tuple[bool, float]:
            planned = chosen.count(name) * self._last_spent.get(name, length)
            tried = name in self._last_spent or name in chosen
            return tried, (self._unpaid[name] + planned) / self._shares[name] / (_LEADERS_FACTOR if name == self._leader else 1)

        return min(self._shares, key=burden)

    def _method(self, name: str, length: int, rival: Point, left: float) -> tuple[Method, int]:
        if name == "evolution":
            return self._evolution(rival, left)
        if name == "annealing":
            if not self._descends:
                return Annealing(), length
            reserve = min(_MOST_POLISH, _POLISH_SWEEPS * self._reals / length)
            return InTurn(Annealing(reserve), Descent(rival)), length
        most = int(min(_DESCENT_SWEEPS * self._reals, max(length, left / 2)))
        if name == "alternation":
            return InTurn(Alternation(), Descent(rival)), max(length, most)
        return Descent(rival, afresh=name == "restart"), most

    def _evolution(self, rival: Point, left: float) -> tuple[Method, int]:
        if self._evolutions and self._leader != "evolution":
            left /= 2
        near, usual = self._evolutions % _NEAR_EVERY == 0, usual_population(self._amounts)
        restarts = self._evolutions - self._evolutions // _NEAR_EVERY
        self._evolutions += 1
        affordable = min(left / (_LEAST_GENERATIONS * self._amounts), _MOST_POPULATION)
        population = usual if near else max(usual, int(min(usual * _GROWTH ** min(restarts, 9), affordable)))
        most = min(_EVOLUTION_SWEEPS * self._amounts * population, left)
        return Evolution(population, _NEAR if near else _WIDE, rival), math.ceil(most)

    def state(self) -> Any:
        """As JSON values."""
        return dict(self._unpaid), dict(self._last_spent), self._evolutions

    def restore(self, state: Any) -> None:
        """The inverse of `state`."""
        unpaid, self._last_spent, self._evolutions = state
        self._unpaid = {name: unpaid.get(name, 0) for name in self._shares}


_MOST_POPULATION = 500


def _point(plan: Scores) -> Point:
    return Point(plan.rows[0], plan.costs.item(0), plan.violations.item(0))
