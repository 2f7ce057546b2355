"""The `[problem]` table of `selective-lifecycle`."""

from typing import Annotated, Any, Literal, Self

from pydantic import BeforeValidator, Field, model_validator

from genetic import InputError, Probability
from problems.fields import (
    MOST_PERIODS,
    Money,
    Reliability,
)
from problems.selective_break.parameters import BreakParameters

MOST_EXACT = 12
"""Components. An exact break may try three actions on each in every combination."""
MOST_SIMULATED = 2000
"""Components. Even the heuristic's time for a break grows with the square of their number."""


def _listed(value: Any) -> Any:
    return [value] if isinstance(value, int | float) else value


class SelectiveLifecycleParameters(BreakParameters):
    """A system, and the missions that it has still to run."""

    missions: int = Field(ge=1, le=MOST_PERIODS)
    """Rounds of a break and a mission."""
    failure_cost: Money
    """Charged for each mission that ends with the system down."""
    min_reliability: Annotated[tuple[Reliability, ...], BeforeValidator(_listed)] = Field(
        min_length=1, max_length=100
    )
    """The thresholds to choose from."""
    max_shortfall_share: Probability = 1
    """The largest share of histories in which some break may miss the threshold."""
    replications: int | None = Field(None, ge=2, le=10**8)
    """Histories behind a reported figure. By default 10,000, and fewer for large systems."""
    break_method: Literal["auto", "exact", "heuristic"] = "auto"
    """How each break's plan is chosen. `auto` is exact up to 8 components."""

    @model_validator(mode="after")
    def _is_workable(self) -> Self:
        if len(set(self.min_reliability)) < len(self.min_reliability):
            raise InputError("has a duplicate threshold", "min_reliability")
        if len(self.components) > MOST_SIMULATED:
            raise InputError(f"has more than the limit of {MOST_SIMULATED:,} entries", "components")
        if self.break_method == "exact" and len(self.components) > MOST_EXACT:
            raise InputError(f"exact allows at most {MOST_EXACT} components", "break_method")
        return self
