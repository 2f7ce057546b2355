"""What `solve` and `evaluate` give back."""

from typing import Any, Literal

from genetic.contract.charts import AnyChart
from genetic.contract.json_data import JsonModel
from genetic.contract.tables import Table
from genetic.evaluation.simulation import Estimate
from genetic.results.findings import Baseline, Limit, Relaxation, Violation, Weakest, Work
from genetic.results.showing import Shown, from_notebook

RESULT_FORMAT = 1
"""Stored in every result, so that a reader can tell which layout it has."""


class Milestone(JsonModel):
    """The best plan's first objective and violation, at a point in the search."""

    evaluations: int
    seconds: float
    value: float
    violation: float


class Progress(Milestone):
    """What a callback is told after each generation."""

    generations: int
    algorithm: str
    bound: float | None = None
    """A value that no plan can beat."""
    proving: float | None = None
    """While it works on that and not on a generation, the share of `prove` that is used."""
    relaxing: float | None = None
    """While it looks for what to relax, the share of that work that is done."""


class FamilyBest(JsonModel):
    """The best plan of one family, such as the best policy for one threshold."""

    family: str
    feasible: bool
    objectives: dict[str, float]
    metrics: dict[str, Any]
    solution: dict[str, Any]


class FrontPoint(JsonModel):
    """A plan that no other beats on every objective."""

    objectives: dict[str, float]
    solution: dict[str, Any]


class Coverage(JsonModel):
    """The front's hypervolume at a point in the search."""

    evaluations: int
    seconds: float
    hypervolume: float


class Acceptability(JsonModel):
    """How one alternative fares over all the weights that fit the preferences."""

    acceptability: list[float]
    """The share of weights that give it each rank, from the first."""
    central_weights: dict[str, float]
    """The mean of the weights that rank it first. Empty if none do."""
    confidence: float | None = None
    """With uncertain criteria, its chance of being first under its central weights."""


class Alternative(FrontPoint, Acceptability):
    """A plan, and how acceptable it is."""


class Choice(JsonModel):
    """The alternatives of SMAA-2, from the most acceptable down."""

    alternatives: list[Alternative]


class Result(Shown, JsonModel):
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
    units: dict[str, str] | None = None
    """Of the metrics, constraints and variables whose unit the experiment gives, by name."""
    simulation: dict[str, Estimate] | None = None
    families: list[FamilyBest] | None = None

    work: list[Work] | None = None
    """The plan's jobs in order of time, if its problem lists them."""
    limits: list[Limit] | None = None
    cost_split: dict[str, float] | None = None
    weakest: list[Weakest] | None = None
    baselines: list[Baseline] | None = None
    infeasibility: Literal["proved", "suspected", "disproved"] | None = None
    """After a search that found no feasible plan. It is disproved by one among the `relaxations`."""
    relaxations: list[Relaxation] | None = None

    front: list[FrontPoint] | None = None
    recommendation: str | None = None
    """How `solution` was picked among the trade-offs."""
    decision: Choice | None = None
    hypervolume: float | None = None
    reference_point: dict[str, float] | None = None
    hypervolume_history: list[Coverage] | None = None

    algorithm: str | None = None
    seed: int | None = None
    evaluations: int | None = None
    generations: int | None = None
    seconds: float | None = None
    optimal: bool | None = None
    """True only when proved."""
    lower_bound: float | None = None
    upper_bound: float | None = None
    gap: float | None = None
    """The distance to the bound, as a share of the objective."""
    proof_seconds: float | None = None
    """The part of `prove` that was used. It is not in `seconds`."""
    stopped_by: str | None = None
    history: list[Milestone] | None = None

    table: Table | None = None
    extra_tables: list[Table] = []
    charts: list[AnyChart] = []

    def to_dict(self) -> dict[str, Any]:
        """The result as the JSON document, which leaves out the tables and the charts."""
        absent = {name for name, value in self if value is None}
        return self.model_dump(mode="json", exclude={"table", "extra_tables", "charts", *absent})

    def _view(self) -> Any:
        return from_notebook("results:view_of")(self)

    def __repr__(self) -> str:
        return str(from_notebook("results:repr_of")(self))

    def __str__(self) -> str:
        return repr(self)


def tried_every_plan(result: Result) -> bool:
    """Whether a search ended in a proof, or in a whole enumeration whose figures prove nothing."""
    enumerated = result.algorithm == "exhaustive" and result.stopped_by == "unconfirmed"
    return enumerated or result.stopped_by == "proof"
