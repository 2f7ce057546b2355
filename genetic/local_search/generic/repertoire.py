"""Which generic methods suit a problem, in what order, and with what shares of the effort."""

from importlib import import_module
from typing import Any, Literal

from genetic.contract.problem import Problem
from genetic.local_search.generic import descent, evolution
from genetic.local_search.generic.coupling import Coupling
from genetic.local_search.generic.cube import Cube
from genetic.local_search.generic.keys import Keys
from operators.moves.catalogue import is_continuous, leaves

Opening = Coupling | Literal["mixture", "plain"]
"""How a run begins. Where all genes are amounts, that may go by which pairs of them are coupled."""

POPULATIONS = ("evolution", "differences")
"""These may need most of what is left, so they run alone unless that would idle a worker."""
_FOR_REALS = {
    "descent": 0.4,
    "annealing": 1.0,
    "evolution": 1.3,
    "differences": 1.3,
    "restart": 0.4,
}
_FOR_MIXTURES = {"annealing": 2.0, "alternation": 1.0, "evolution": 0.5, "differences": 1.0}
_FOR_OTHERS = {"annealing": 3.0, "alternation": 1.0, "evolution": 0.7, "differences": 0.7}
"""Each method's share of the effort while none of them is paying, in the order of their first turns."""
_MIXED = 1 / 3
"""A genome is a mixture if this share of it is amounts. With fewer, it is best annealed."""
_OPENINGS: dict[Opening, tuple[str, ...]] = {
    "none": ("descent", "differences"),
    "some": ("descent", "evolution", "annealing"),
    "most": ("descent", "evolution", "differences"),
    "mixture": ("differences", "alternation"),
    "plain": (),
}
"""The methods that go ahead of that order."""


class Repertoire:
    """The `shares` of the methods that suit a problem, and the counts of genes that they work on."""

    def __init__(self, problem: Problem[Any]) -> None:
        genome = problem.genome
        self.reals, self.amounts = Cube(genome).size, Cube(genome, with_whole=True).size
        self.keys, self.continuous = Keys(genome).size, is_continuous(genome)
        self.discrete = self.keys > self.amounts or not all(
            Keys(part).size for part, _ in leaves(genome)
        )
        """Whether some genes are no amounts."""
        # A mean of simulated histories often moves in steps, which a gradient cannot see.
        self.descends = 0 < self.reals <= descent.MOST_GENES and not problem.replications
        if self.descends:  # It takes a while, so it is done before the clock starts.
            import_module("scipy.optimize")
        suits = {
            "annealing": True,
            "evolution": 0 < self.amounts <= evolution.MOST_GENES,
            "differences": self.amounts > 0,
        }
        shares = _FOR_REALS if self.continuous else _FOR_OTHERS
        self.mixed = self.discrete and self.amounts >= _MIXED * genome.size
        self.has_few_amounts = self.discrete and self.amounts > 0 and not self.mixed
        shares = _FOR_MIXTURES if self.mixed else shares
        self.shares = {name: shares[name] for name in shares if suits.get(name, self.descends)}

    def in_order(self, opening: Opening) -> list[str]:
        """The methods, as they get their first turns."""
        first = [name for name in _OPENINGS[opening] if name in self.shares]
        return first + [name for name in self.shares if name not in first]
