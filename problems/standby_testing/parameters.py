"""The `[problem]` table of `standby-testing`, and its solutions."""

import math
from typing import Annotated, Literal

from genetic import Measure, Parameters, Probability
from problems.common.policies import Count, Range, WholeRange
from problems.fields import (
    TIME,
    Amount,
    Positive,
    Reliability,
    Span,
)


class Efficacy(Parameters):
    """The share of wear that each maintenance removes, as the crew learns."""

    learning: Literal["constant", "power", "exponential"] = "constant"
    """How it moves from `first` towards `target`."""
    first: Probability
    """The efficacy of the first maintenance."""
    target: Probability = 1
    """The efficacy that learning tends to."""
    rate: Amount = 0
    """The speed of learning."""

    def of(self, number: int) -> float:
        """The efficacy of a maintenance, counted from 1."""
        practice = {
            "constant": 0.0,
            "power": math.lgamma(number + 1),
            "exponential": number * (number + 1) / 2 - 1,
        }
        return self.target - (self.target - self.first) * math.exp(
            -self.rate * practice[self.learning]
        )


class Downtime(Parameters):
    """How long each kind of work takes the component out of service."""

    test: Amount = 0
    """A test."""
    maintenance: Amount = 0
    """A maintenance."""
    repair: Amount = 0
    """The repair of a failure that a test finds."""
    renewal: Amount = 0
    """The renewal at the end of its life."""


class StandbyTestingParameters(Parameters):
    """A component that is idle until demanded, and that testing wears."""

    life: Span
    """The time until it is renewed."""
    initial_pfd: Probability
    """Its probability of failure on demand when new."""
    wear_per_test: Annotated[Amount, Measure("share", usual=(0, 3))]
    """What each test adds to that, as a share of it."""
    test_efficiency: Probability = 1
    """The share of failures that a test finds."""
    age_model: Literal["PAS", "PAR"] = "PAS"
    """A maintenance acts on all wear (PAS), or only on the wear since the last one (PAR)."""
    wear_formula: Literal["recursive", "latest-efficacy"] = "recursive"
    """`latest-efficacy` is the published formula, which is optimistic."""
    efficacy: Efficacy
    """How well maintenance works."""
    downtime: Annotated[Downtime, TIME]
    """How long work takes."""
    test_interval: Annotated[Range, TIME]
    """The times between tests to search."""
    maintenances: WholeRange
    """The numbers of maintenances to search."""
    min_availability: Reliability | None = None
    """By default, no limit."""


class Policy(Parameters):
    """A solution."""

    test_interval: Positive
    maintenances: Count
