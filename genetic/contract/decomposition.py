"""A problem as independent parts that a few limits tie together, which is what proves a bound."""

import math
from abc import ABC, abstractmethod
from collections.abc import Callable, Iterable, Mapping, Sequence
from dataclasses import dataclass, field
from typing import Any, NamedTuple

from numpy.typing import ArrayLike

from genetic.contract.constraints import Constraint
from operators.core.arrays import Rows


@dataclass(frozen=True)
class Pricing:
    """What a part is asked. A plan's priced cost is the sum of price times metric."""

    prices: Mapping[str, Any]
    """For the objective and each tied metric, in the metric's shape. A lower limit or a maximised
    objective has a negative price."""
    ceiling: float = math.inf
    """Plans whose priced cost is no less than this are of no interest."""
    effort: int = 0
    """It rises by one whenever an `Offer` was not exact. Each step may take a few times as long."""
    stopped: Callable[[], bool] = field(default=bool, repr=False)
    """Whether to give up, because time has run out or the user said so."""


class Offer(NamedTuple):
    """A part's answer."""

    plans: ArrayLike
    """Its best plans at the prices, a row for each. They keep the part's own limits."""
    bound: float | None = None
    """A priced cost that none of its plans can beat. None says that the best is among `plans` or, if
    there are none, that no plan is under the ceiling."""


class Decomposition(ABC):
    """The objective and each tied metric are the sum of the parts' shares.

    The bound stays valid if a limit is left out, or if the shares flatter a plan.
    """

    parts: Sequence[ArrayLike]
    """The places of each part's genes in a flat plan. Every gene is in one part."""
    ties: Sequence[Constraint]
    """The limits that more than one part counts towards."""
    shared: Mapping[str, Any] = {}
    """Metrics of what belongs to no part, such as a stop that all of them use. They have a row for
    each such thing, of which a plan may take any share from 0 to 1."""
    step: float = 0.0
    """If every plan's objective is a multiple of this, the bound is rounded to one."""
    warnings: Sequence[str] = ()
    """What makes the bound weak. A result has these unless its gap closes."""

    @abstractmethod
    def share(self, part: int, plans: Rows) -> Mapping[str, Any]:
        """What each of a part's plans adds to the objective and to each tied metric."""

    @abstractmethod
    def best(self, part: int, pricing: Pricing) -> Offer:
        """The part's plan of least priced cost."""

    def below(self, part: int, pricing: Pricing) -> Iterable[ArrayLike]:
        """Yield all of a part's plans under the ceiling, in batches. It may end once it is stopped.

        It is optional, and lets the bound rise beyond what prices alone can prove.
        """
        raise NotImplementedError
