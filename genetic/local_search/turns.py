"""A generic method's turn: how it is set, and how much of what is left it may spend."""

import math
from collections.abc import Callable, Container
from typing import NamedTuple

from genetic.local_search.effort import GenericEffort
from genetic.local_search.generic.alternation import Alternation
from genetic.local_search.generic.annealing import Annealing
from genetic.local_search.generic.coupling import measure_coupling
from genetic.local_search.generic.covariance import usual_population
from genetic.local_search.generic.descent import Descent
from genetic.local_search.generic.differences import Differences
from genetic.local_search.generic.evolution import Evolution
from genetic.local_search.generic.repertoire import POPULATIONS, Opening, Repertoire
from genetic.local_search.generic.trials import InTurn, Method, Point
from genetic.search.search import Search

_DESCENT_SWEEPS = 400
"""The most evaluations of a descent for each real. It usually ends by itself, long before."""
_UNLIMITED_SWEEPS = 1000
"""A run that goes by generations counts as having this much left for each gene, to keep them short."""
_POLISH_SWEEPS, _MOST_POLISH = 50, 0.3
"""A coarse search keeps back so many evaluations for each real, up to this share, for a descent."""
_LONG_TURN, _LONG_TURN_OF_A_MIXTURE = 0.8, 0.55
"""The share of what is left for a search that finds more in one long run than in several short ones.
A mixture keeps more back, for alternation."""
_FIRST_ANNEAL = 0.7
"""The same for the first anneal where few genes are amounts. The other methods only finish its work."""
_LEAST_SWEEPS, _MOST_SWEEPS = 120, 2000
"""Evaluations for each gene: what a population needs to gather from afar, and a long turn's most."""
_AMPLE_SWEEPS = 300
"""With fewer in a long turn, an anneal beats a population unless most pairs of genes are coupled."""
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


class Turn(NamedTuple):
    method: Method
    evaluations: int
    from_best: bool = False
    """Whether it starts from the run's best plan, in place of the one that it is offered."""


class Turns:
    """Sets up each turn. Throughout, `length` is what an anneal would get."""

    def __init__(self, search: Search, repertoire: Repertoire, effort: GenericEffort) -> None:
        self.search, self._repertoire, self.effort = search, repertoire, effort
        self.opening: Opening | None = None
        self.evolutions = 0
        """The runs of CMA-ES so far."""

    def choose_opening(self, length: int) -> None:
        """Settle how the run begins, once it is known to have room for a choice."""
        if self.opening or not self.is_roomy(length):
            return
        if self._repertoire.discrete:
            self.opening = "mixture" if self._repertoire.mixed else "plain"
            return
        coupling = measure_coupling(self.search)
        ample = self._long_turn(length) >= _AMPLE_SWEEPS * self._repertoire.keys
        self.opening = coupling if ample or coupling == "most" else "plain"

    def _left(self, length: int) -> float:
        left = self.effort.evaluations().left / self.effort.lanes
        unlimited = _UNLIMITED_SWEEPS * self._repertoire.amounts
        return max(length, unlimited if math.isinf(left) else left)

    def _long_turn(self, length: int, share: float = 0.0) -> int:
        share = share or (_LONG_TURN_OF_A_MIXTURE if self._repertoire.discrete else _LONG_TURN)
        most = int(min(share * self._left(length), _MOST_SWEEPS * self._repertoire.keys))
        return self.search.solver.local_search or most

    def is_roomy(self, length: int) -> bool:
        """Whether a long turn would let a population gather."""
        return self._long_turn(length) >= _LEAST_SWEEPS * self._repertoire.keys > 0

    def turn(self, name: str, length: int, rival: Point, spent: Container[str]) -> Turn:
        """For a method, given the run's best plan, and the methods that have `spent` a turn."""
        left = self._left(length)
        if name == "evolution":
            return self._evolution(rival, left)
        if name == "differences":
            return self._polished(Differences, self._long_turn(length), rival, from_best=True)
        if name == "annealing":
            # The first one takes up what a population has found.
            follows = name not in spent and any(each in spent for each in POPULATIONS)
            if follows and self.opening == "some":
                length = max(length, self._long_turn(length))
            elif name not in spent and self._repertoire.has_few_amounts:
                length = max(length, self._long_turn(length, _FIRST_ANNEAL))
            return self._polished(Annealing, length, rival, follows)
        most = int(min(_DESCENT_SWEEPS * self._repertoire.reals, max(length, left / 2)))
        if name == "alternation":
            method = InTurn(Alternation(), Descent(rival))
            return Turn(method, max(length, most), from_best=name not in spent)
        return Turn(Descent(rival, afresh=name == "restart"), most)

    def _polished(
        self, coarse: Callable[[float], Method], length: int, rival: Point, from_best: bool
    ) -> Turn:
        if not self._repertoire.descends:
            return Turn(coarse(0.0), length, from_best)
        reserve = min(_MOST_POLISH, _POLISH_SWEEPS * self._repertoire.reals / max(1, length))
        return Turn(InTurn(coarse(reserve), Descent(rival)), length, from_best)

    def _evolution(self, rival: Point, left: float) -> Turn:
        runs, amounts = self.evolutions, self._repertoire.amounts
        self.evolutions += 1
        # Its first run may be all that a smooth problem needs. Later ones leave room, if of any use.
        if runs and left / 2 > 2 * _LEAST_SWEEPS * amounts:
            left /= 2
        opens = self.opening in ("some", "most")
        near = runs % _NEAR_EVERY == opens or left < 2 * _LEAST_SWEEPS * amounts
        usual = usual_population(amounts)
        growths = min(runs - (runs + 2 * opens) // _NEAR_EVERY, _MOST_GROWTHS)
        wanted = usual * max(_FIRST_GROWTH, _GROWTH**growths)
        affordable = left / (_LEAST_GENERATIONS * amounts)
        population = usual if near else int(max(usual, min(wanted, affordable)))
        most = math.ceil(min(_MOST_GENERATIONS * amounts * population, left))
        patient = near or (not runs and self.opening == "most")
        method = Evolution(population, _NEAR if near else _WIDE, rival, elsewhere=not patient)
        # It leaves discrete genes as they are, so they had better be good ones.
        return Turn(method, most, from_best=near or not runs or self._repertoire.discrete)
