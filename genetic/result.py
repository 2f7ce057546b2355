"""What `solve` and `evaluate` give back."""

from typing import Any

from genetic.views import AnyChart, Record, Table

RESULT_FORMAT = 1


class Violation(Record):
    """A limit that a plan misses."""

    constraint: str
    place: str
    amount: float
    value: float
    limit: float


class Estimate(Record):
    """A simulated mean. A metric with several values has a list of each."""

    mean: float | list[float]
    standard_error: float | list[float]


class Milestone(Record):
    """The best plan's first objective and violation, at a point in the search."""

    evaluations: int
    seconds: float
    value: float
    violation: float


class Progress(Milestone):
    """What a callback is told after each generation."""

    generations: int
    algorithm: str


class FamilyBest(Record):
    """The best plan of one family, such as the best policy for one threshold."""

    family: str
    feasible: bool
    objectives: dict[str, float]
    metrics: dict[str, Any]
    solution: dict[str, Any]


class Result(Record):
    """A plan with its figures and, from `solve`, how it was found."""

    format: int = RESULT_FORMAT
    kind: str
    feasible: bool
    violations: list[Violation]
    objectives: dict[str, float]
    metrics: dict[str, Any]
    solution: dict[str, Any]
    maximised: list[str] = []
    """The objectives for which more is better."""
    warnings: list[str] = []
    simulation: dict[str, Estimate] | None = None
    families: list[FamilyBest] | None = None

    algorithm: str | None = None
    seed: int | None = None
    evaluations: int | None = None
    generations: int | None = None
    seconds: float | None = None
    optimal: bool | None = None
    """True only when proved."""
    stopped_by: str | None = None
    history: list[Milestone] | None = None

    table: Table | None = None
    charts: list[AnyChart] = []

    def to_dict(self) -> dict[str, Any]:
        """The result as the JSON document, which leaves out the table and the charts."""
        absent = {name for name, value in self if value is None}
        return self.model_dump(mode="json", exclude={"table", "charts", *absent})
