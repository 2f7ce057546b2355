"""The `replacement-policy` problem."""

import math
from collections.abc import Mapping, Sequence
from copy import copy
from typing import Any, Self

import numpy as np
from numpy.random import Generator

from genetic import (
    AnyChart,
    Enumeration,
    Floats,
    InputError,
    Ints,
    Metrics,
    Objective,
    Problem,
    Solution,
    Table,
    keyed_rows,
)
from operators import Genes, Rows
from problems.replacement_policy import doubts
from problems.replacement_policy.charts import cost_curves, forecast_charts
from problems.replacement_policy.optimum import LONGEST, NEARLY, SHORTEST
from problems.replacement_policy.parameters import (
    NEVER,
    POLICIES,
    Choice,
    ReplacementPolicyParameters,
)
from problems.replacement_policy.plans import Plan, Register
from problems.replacement_policy.simulator import Played, histories
from problems.replacement_policy.space import Space, choice_of, plan_of, solution_of

_HEADERS = {"shortest": f"within_{NEARLY:.0%}_from", "longest": f"within_{NEARLY:.0%}_to"}
_IN_A_TABLE = (*POLICIES, "minimal-repair")
"""Each choice's name. With no interval, minimal repair goes on for ever."""
_DECIMALS = 4
"""Of the forecast's counts in its table, where later ones would show only the grid's noise."""


class _TheBest:
    """Assets are independent, so one plan is sure to be optimal: that of each one's best policy."""

    count = 1

    def __init__(self, space: Space) -> None:
        self._space = space

    def numbered(self, numbers: Ints) -> Rows:
        space = self._space
        return space.genome.pack(space.genes(space.register.best_plan())).repeat(len(numbers), 0)


class ReplacementPolicy(Problem[ReplacementPolicyParameters]):
    """Whether and when to replace each asset before it fails."""

    kind = "replacement-policy"
    objectives = (Objective("cost_rate"),)
    metric_measures = {
        **dict.fromkeys(["cost_rate", "run_to_failure_cost_rate"], "money/time"),
        **dict.fromkeys(["present_value", "spending"], "money"),
        **dict.fromkeys(["interval", "due_in", "end", *_HEADERS.values()], "time"),
    }

    def setup(self) -> None:
        self._register = Register(self.parameters)
        doubts.check_lives(self._register)
        self._use(Space.searched(self._register))

    def _use(self, space: Space) -> None:
        self._space, self.genome = space, space.genome
        self._last: tuple[bytes, Plan] | None = None

    def _plan(self, genes: Genes) -> Plan:
        """The last one is kept, with its figures, since a report asks for them several times."""
        key, last = self.genome.pack(genes).tobytes(), self._last
        if not last or last[0] != key:
            self._last = last = key, self._space.plan(genes)
        return last[1]

    def enumeration(self) -> Enumeration:
        return self.genome if self.genome.count == 1 else _TheBest(self._space)

    def starting_plans(self, rng: Generator) -> Sequence[Genes]:
        return [self.genome.unpack(self.enumeration().numbered(np.zeros(1, int))[0])]

    def evaluate_one(self, genes: Genes) -> Metrics:
        return {"cost_rate": self._register.counts @ self._plan(genes).rates}

    def decode(self, genes: Genes) -> Solution:
        return solution_of(self._plan(genes))

    def encode(self, solution: Solution) -> Genes:
        return self._space.genes(plan_of(solution, self._register))

    def holding(self, solution: Solution) -> Self:
        held = copy(self)
        held._use(Space.around(plan_of(solution, self._register)))
        return held

    def details(self, genes: Genes) -> Metrics:
        plan, counts, metrics = self._plan(genes), self._register.counts, dict[str, Any]()
        if self.parameters.discount_rate:
            metrics["present_value"] = counts @ plan.present_values
        if np.isfinite(plan.unplanned_rates).all() and (unplanned := counts @ plan.unplanned_rates):
            metrics["run_to_failure_cost_rate"] = unplanned
            metrics["saving"] = _saving(counts @ plan.rates, unplanned)
        if self.parameters.forecast:
            metrics |= plan.forecast[0]
        figures = self._by_asset(plan)
        rows = (dict(zip(figures, row, strict=True)) for row in zip(*figures.values(), strict=True))
        return metrics | {"assets": dict(zip(self._register.names, rows, strict=True))}

    def _by_asset(self, plan: Plan) -> dict[str, list[float | None]]:
        """Each row's figures, for all its assets. One that has no finite value is None."""
        counts = self._register.counts
        figures = {
            "shortest": plan.optima[:, SHORTEST],
            "longest": plan.optima[:, LONGEST],
            "saving": _saving(plan.rates, plan.unplanned_rates),
            "cost_rate": counts * plan.rates,
            "due_in": np.maximum(plan.intervals - self._register.assets.ages, 0),
        }
        if self.parameters.discount_rate:
            figures["present_value"] = counts * plan.present_values
        return {
            name: [value if math.isfinite(value) else None for value in values.tolist()]
            for name, values in figures.items()
        }

    def simulate(self, genes: Genes, count: int, rng: Generator) -> Metrics:
        plan = self._plan(genes)
        rows = zip(self.parameters.assets, plan.rules, plan.intervals, strict=True)
        everyone = [Played(asset, rule, interval, rng) for asset, rule, interval in rows]
        return histories(everyone, count, self.parameters.discount_rate, self._register.ends)

    def input_doubts(self) -> Sequence[str]:
        return list(doubts.about_inputs(self._register, self.parameters))

    def converged(self, genes: Genes) -> bool:
        plan = self._plan(genes)
        return not (doubts.cheaper_unreplaced(plan).any() or plan.errors.any())

    def warnings(self, genes: Genes) -> Sequence[str]:
        plan = self._plan(genes)
        errors = plan.forecast[1] if self.parameters.forecast else np.zeros(1)
        return [
            *doubts.about_plan(plan),
            *doubts.about_errors(plan.register, "the forecast", errors),
        ]

    def table(self, genes: Genes) -> Table:
        plan = self._plan(genes)
        figures: dict[str, list[Any]] = self._by_asset(plan)
        figures["longest"] = [
            NEVER if first and not last else last
            for first, last in zip(figures["shortest"], figures["longest"], strict=True)
        ]
        columns = {
            "asset": self._register.names,
            "policy": [_IN_A_TABLE[policy] for policy in plan.policies],
            "interval": [
                time if math.isfinite(time) else NEVER for time in plan.intervals.tolist()
            ],
            **{_HEADERS.get(name, name): values for name, values in figures.items()},
        }
        rows = list(zip(*columns.values(), strict=True))
        return Table(columns=list(columns), rows=rows, inputs=3, aliases={"asset": "name"})

    def from_rows(self, rows: Sequence[Mapping[str, Any]]) -> Solution:
        choices = {}
        for name, index in keyed_rows(rows, "asset", dict.fromkeys(self._register.names)).items():
            try:
                choice = Choice.parse({key: rows[index][key] for key in ("policy", "interval")})
            except InputError as error:
                raise error.under(index) from None
            choices[name] = choice_of(choice.number, choice.interval)
        return {"assets": choices}

    def extra_tables(self, genes: Genes, metrics: Metrics) -> Sequence[Table]:
        if (ends := self._register.ends) is None:
            return []
        counts = ["replacements", "planned", "failures"]
        columns = {
            "period": range(1, len(ends) + 1),
            "end": ends,
            **{name: np.round(metrics[name], _DECIMALS) for name in counts},
            "spending": metrics["spending"],
        }
        rows = list(zip(*columns.values(), strict=True))
        return [Table(title="Forecast", columns=list(columns), rows=rows)]

    def charts(self, genes: Genes, metrics: Metrics) -> Sequence[AnyChart]:
        forecast = forecast_charts(metrics) if self.parameters.forecast else []
        return [*forecast, *cost_curves(self._plan(genes))]


def _saving(rates: Floats, unplanned: Floats) -> Floats:
    """As a share of the cost of running to failure, where that is a finite amount."""
    with np.errstate(divide="ignore", invalid="ignore"):
        return np.where(np.isinf(unplanned), np.nan, 1 - rates / unplanned)
