"""A problem as a mixed-integer linear programme."""

from collections.abc import Callable
from dataclasses import dataclass
from typing import Any

from numpy.typing import ArrayLike

from operators.core.arrays import Floats
from operators.genomes.base import Genes


@dataclass(frozen=True, kw_only=True)
class LinearModel:
    """The objective is ``cost @ x + constant``, with ``at_least <= matrix @ x <= at_most``.

    It has the objective's own sign, even if that is maximised. `x` lies from `low` to `high`.
    """

    cost: ArrayLike
    constant: float = 0.0
    matrix: Any
    """An array, dense or sparse."""
    at_least: ArrayLike
    at_most: ArrayLike
    low: ArrayLike
    high: ArrayLike
    whole: ArrayLike
    """Which variables are whole numbers."""
    genes: Callable[[Floats], Genes]
    """The plan that `x` stands for. It is within its bounds, and its whole numbers are exact."""
