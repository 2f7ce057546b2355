"""A plan with its fitness, in the form that DEAP's tools take."""

from collections.abc import Sequence
from typing import Self

from deap import base

from operators.core.arrays import Row


class Fitness(base.Fitness):  # type: ignore[misc]
    """Violation first, then cost, then any tie-breakers; the smaller is the fitter.

    DEAP's `creator` rebinds globals when unpickled and its `ConstrainedFitness` misorders,
    so this is a plain subclass.
    """

    weights = (-1.0, -1.0)


class Individual:
    """A row and its fitness. Rows are replaced, never changed in place, so clones share them."""

    __slots__ = ("fitness", "row")

    def __init__(
        self,
        row: Row,
        violation: float = 0.0,
        cost: float = 0.0,
        tie_breakers: Sequence[float] = (),
    ) -> None:
        self.row = row
        self.fitness = Fitness()
        self.fitness.wvalues = (-violation, -cost, *[-value for value in tie_breakers])

    @property
    def violation(self) -> float:
        """The total scaled violation: 0 for a feasible plan."""
        return float(-self.fitness.wvalues[0])

    @property
    def cost(self) -> float:
        """The objective, negated if it is maximised."""
        return float(-self.fitness.wvalues[1])

    @property
    def tie_breakers(self) -> list[float]:
        """The problem's other objectives, as costs."""
        return [-value for value in self.fitness.wvalues[2:]]

    def clone(self) -> Self:
        """An unscored copy, in place of the `deepcopy` that dominates DEAP's run time."""
        return type(self)(self.row)
