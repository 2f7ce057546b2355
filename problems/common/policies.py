"""Problems whose plan is a few numbers, each searched within a range that the user gives."""

import math
from collections.abc import Sequence
from typing import Annotated, Any, ClassVar, Self, TypeVar

import numpy as np
from numpy.random import Generator
from pydantic import ConfigDict, Field, model_validator

from genetic import ROUNDING, InputError, Parameters, Plot, Problem, Series, Solution, edge_warning
from operators import Composite, Genes, Genome, Integer, Real, Rows
from problems.fields import Positive

MOST_COUNTED = 100_000
"""A model may tabulate a figure for every count up to the largest, so that has a limit."""
Count = Annotated[int, Field(ge=0, le=MOST_COUNTED)]
_ON_EDGE = 1e-6
"""A value is on an edge when it differs from it by less than this share."""
_MOST_STEPS = 1e12
"""Values are rounded to 15 digits, so those of a much finer grid could not be told apart."""
_STEP_MARGIN = 1e-9
"""In steps. It keeps `max` on the grid when rounding leaves the range just short of a whole step."""
_REAL_GAIN = 1e-9
"""A plan that is better by a smaller share may owe that to rounding."""
_CHART_POINTS = 60
"""Enough for a smooth curve. Each takes an evaluation."""

P = TypeVar("P", bound=Parameters)


class _Time(Real):
    """A time above 0, drawn by ratios, so that a range may span orders of magnitude."""

    def sample(self, count: int, rng: Generator) -> Rows:
        logs = rng.uniform(0, np.log(self.high / self.low), (count, 1))
        return np.asarray(np.minimum(self.low * np.exp(logs), self.high))


class Range(Parameters):
    """Times from `min` to `max`. A single number fixes the time."""

    model_config = ConfigDict(json_schema_extra={"x-short-form": {"type": ["object", "number"]}})

    min: Positive
    """The smallest."""
    max: Positive
    """The largest."""
    step: Positive | None = None
    """The spacing of a grid from `min`. Without it, any time in between will do."""

    @model_validator(mode="wrap")
    @classmethod
    def _from_a_number(cls, data: Any, handler: Any) -> Any:
        return handler({"min": data, "max": data} if isinstance(data, int | float) else data)

    @model_validator(mode="after")
    def _is_not_empty(self) -> Self:
        if self.min > self.max:
            raise InputError(f"the range is empty: min, {self.min:g}, is above max, {self.max:g}")
        if self.step and (self.max - self.min) / self.step > _MOST_STEPS:
            raise InputError("is too fine; leave it out for a continuous range", "step")
        return self

    @property
    def ends(self) -> tuple[Any, Any]:
        """The smallest and the largest gene. On a grid, a gene counts steps."""
        if self.step is None:
            return self.min, self.max
        steps, rounding = (self.max - self.min) / self.step, ROUNDING * self.max / self.step
        return 0, math.floor(steps + _STEP_MARGIN + min(rounding, 0.5))

    def genome(self) -> Genome:
        """One gene."""
        return _Time(*self.ends) if self.step is None else Integer(*self.ends)

    def value(self, gene: Any) -> Any:
        """What a gene stands for."""
        if self.step is None:
            return gene
        value = self.min + gene * self.step
        return value if isinstance(value, int) else float(f"{value:.15g}")  # 0.1 + 0.2 is 0.3.

    def gene(self, value: float) -> float:
        """The gene of a value."""
        gene = value if self.step is None else round((value - self.min) / self.step)
        low, high = self.ends
        if not (low <= gene <= high and math.isclose(self.value(gene), value)):
            raise InputError(f"{value:g} is not among the values searched")
        return gene


class WholeRange(Range):
    """Whole numbers from `min` to `max`. A single number fixes the count."""

    min: Count
    """The smallest."""
    max: Count
    """The largest."""
    step: int = Field(1, ge=1, le=MOST_COUNTED)
    """The spacing."""


class PolicyProblem(Problem[P]):
    """The solution's keys are those of `policy`, and the parameters hold a `Range` for each."""

    policy: ClassVar[type[Parameters]]
    least: ClassVar[dict[str, int]] = {}
    """Values below which a variable has no meaning, so that they are no edge to warn of."""

    def setup(self) -> None:
        self.ranges: dict[str, Range] = {
            n: getattr(self.parameters, n) for n in self.policy.model_fields
        }
        self.genome = Composite(**{name: span.genome() for name, span in self.ranges.items()})

    def decode(self, genes: Genes) -> Solution:
        return {name: span.value(genes[name]) for name, span in self.ranges.items()}

    def encode(self, solution: Solution) -> Genes:
        genes = {}
        for name, value in self.policy.parse(solution):
            try:
                genes[name] = self.ranges[name].gene(value)
            except InputError as error:
                raise error.under(name) from None
        return genes

    def holding(self, solution: Solution) -> Self:
        fixed = dict(self.parameters) | dict(self.policy.parse(solution))
        return type(self)(fixed, [objective.name for objective in self.chosen_objectives])

    def warnings(self, genes: Genes) -> Sequence[str]:
        found = []
        for name, span in self.ranges.items():
            (low, high), value = span.ends, span.value(genes[name])
            for side, end in (("lower", low), ("upper", high)):
                edge = span.value(end)
                if low == high or edge == self.least.get(name):
                    continue
                if math.isclose(value, edge, rel_tol=_ON_EDGE):
                    found.append(edge_warning(name, value, side))
                elif self._is_better(genes | {name: end}, genes):  # The search stopped short of it.
                    found.append(
                        f"{name} is better still at {edge:g}, the {side} edge of its range"
                    )
        return found

    def _is_better(self, one: Genes, other: Genes) -> bool:
        """Whether a plan beats another, by more than rounding, on every chosen objective."""
        first, second = self.evaluate_one(one), self.evaluate_one(other)
        return all(
            goal.sign * (second[goal.name] - first[goal.name]) > _REAL_GAIN * abs(second[goal.name])
            for goal in self.chosen_objectives
        )

    def response_charts(self, genes: Genes) -> list[Plot]:
        """The first objective against each variable, with the others as in the plan."""
        objective, charts = self.chosen_objectives[0].name, []
        for name, span in self.ranges.items():
            places = np.linspace(*span.ends, _CHART_POINTS)
            places = np.unique(places if span.step is None else places.round().astype(int)).tolist()
            values = [
                self.evaluate_one(genes | {name: at})[objective] for at in [*places, genes[name]]
            ]
            series = [
                Series(x=[span.value(at) for at in places], y=values[:-1]),
                Series(
                    label="this plan", x=[span.value(genes[name])], y=values[-1:], style="highlight"
                ),
            ]
            x_label, y_label = name.replace("_", " "), objective.replace("_", " ")
            if len(places) > 1:
                charts.append(
                    Plot(
                        title=f"Effect of {x_label}",
                        x_label=x_label,
                        y_label=y_label,
                        series=series,
                    )
                )
        return charts
