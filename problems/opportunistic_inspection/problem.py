"""The `opportunistic-inspection` problem."""

import math
from collections.abc import Iterator, Sequence
from typing import Any, Self

import numpy as np
from numpy.random import Generator

from genetic import InputError, Metrics, Objective, Plot, Problem, Series, Solution, Table
from genetic.goals import Ints, edge_warning
from genetic.problem import Enumeration
from genetic.views import AnyChart
from operators import IntegerVector
from problems.opportunistic_inspection.cycle import FIGURES, cycle_means
from problems.opportunistic_inspection.failures import tabulate, time_until
from problems.opportunistic_inspection.parameters import (
    VARIABLES,
    OpportunisticInspectionParameters,
    Policy,
)
from problems.opportunistic_inspection.simulator import simulate
from problems.opportunistic_inspection.space import NEVER, ORDER, PolicySpace

SPECIAL_POLICIES: dict[str, dict[str, Any]] = {
    "no inspection": {"inspections": 0},
    "no opportunities": {"window_opens": "replace_at"},
    "age replacement": {"inspections": 0, "window_opens": "replace_at"},
    "inspection only": {"inspections": "inf"},
    "opportunities only": {"inspections": 0, "window_opens": 0, "replace_at": "inf"},
    "run to failure": {"inspections": 0, "window_opens": "inf"},
}


class OpportunisticInspection(Problem[OpportunisticInspectionParameters]):
    """How many visits inspect, after which one opportunities are taken, and which one replaces."""

    kind = "opportunistic-inspection"
    objectives = (Objective("cost_rate"), Objective("unavailability"))
    compiled = True

    def setup(self) -> None:
        unit = self.parameters
        self.space = space = PolicySpace(
            unit.max_visits, **{name: getattr(unit, name) for name in VARIABLES}
        )
        self.genome = IntegerVector(space.low, space.high)
        self.tables = tabulate(
            unit, max(unit.max_visits, space.high[space.high < NEVER].max(initial=0))
        )
        self.plan_seconds = 2e-7 + 1e-8 * unit.max_visits

    def evaluate(self, population: Ints) -> Metrics:
        return self._metrics(self.space.nearest(population))

    def _metrics(self, policies: Ints) -> Metrics:
        unit, means = self.parameters, np.empty((len(policies), len(FIGURES)))
        interval, rate = float(unit.visit_interval), unit.opportunity_rate
        window = time_until(rate, interval), math.exp(-rate * interval)
        cycle_means(
            self.tables,
            interval,
            *window,
            float(unit.default_probability),
            np.ascontiguousarray(policies),
            means,
        )
        cycle = dict(zip(FIGURES, means.T, strict=True))
        return {
            "cost_rate": sum(price * cycle[name] for name, price in unit.costs) / cycle["length"],
            "unavailability": cycle["downtime"] / cycle["length"],
            "preventive_share": cycle["preventive"],
            "corrective_share": cycle["corrective"],
            "opportunistic_share": cycle["opportunistic"],
            "cycle_length": cycle["length"],
        }

    def enumeration(self) -> Enumeration:
        return self.space

    def repair(self, population: Ints, rng: Generator) -> Ints:
        return self.space.nearest(population)

    def simulate(self, genes: Ints, histories: int, rng: Generator) -> Metrics:
        inspections, window_opens, replace_at = map(float, self.decode(genes).values())
        return simulate(self.parameters, inspections, window_opens, replace_at, histories, rng)

    def decode(self, genes: Ints) -> Solution:
        return _named(self.space.nearest(genes[None])[0])

    def encode(self, solution: Solution) -> Ints:
        policy = np.array(
            [NEVER if visit == "inf" else visit for _, visit in Policy.parse(solution)]
        )
        if (np.diff(policy) < 0).any() or policy[2] < 1:
            raise InputError(ORDER)
        return policy

    def holding(self, solution: Solution) -> Self:
        fixed = dict(self.parameters) | _named(self.encode(solution))
        return type(self)(fixed, [objective.name for objective in self.chosen_objectives])

    def warnings(self, genes: Ints) -> Sequence[str]:
        unit, found = self.parameters, list(self._edges(genes))
        if self.genome.count > 1 and self.chosen_objectives == [self.objectives[0]]:
            special = self.details(genes)["special_policies"]
            best = min(special, key=lambda name: special[name]["saving"])
            if special[best]["saving"] < -1e-9:
                found.append(f"the special policy {best!r} is cheaper than this plan")
        horizon = (len(self.tables.defects) - 1) * unit.visit_interval
        if unit.defect.survival(horizon) + unit.delay.survival(horizon) > 1e-7:
            found.append(f'the unit can outlive time {horizon:g}, where "inf" policies are cut off')
        return found

    def _edges(self, genes: Ints) -> Iterator[str]:
        policy, (lows, highs) = self.space.nearest(genes[None])[0], self.space.given
        for name, value, low, high in zip(VARIABLES, policy, lows, highs, strict=True):
            if low < high == value:
                free = getattr(self.parameters, name) is None
                yield edge_warning(name, value, "upper") + (" (max_visits)" if free else "")
            elif high > low == value > (1 if name == "replace_at" else 0):
                yield edge_warning(name, value, "lower")

    def details(self, genes: Ints) -> Metrics:
        """The best policy of each special kind, and what this one saves over it."""
        own, special = self.evaluate(genes[None])["cost_rate"][0], {}
        for name, freedom in SPECIAL_POLICIES.items():
            space = PolicySpace(self.parameters.max_visits, **freedom)
            policies = space.numbered(np.arange(space.count))
            rates = self._metrics(policies)["cost_rate"]
            saving = 1 - own / rates.min() if rates.min() else 0.0
            special[name] = {
                "solution": _named(policies[rates.argmin()]),
                "cost_rate": rates.min(),
                "saving": saving,
            }
        return {"special_policies": special}

    def extra_tables(self, genes: Ints, metrics: Metrics) -> Sequence[Table]:
        rows = [
            [
                name,
                ", ".join(map(str, best["solution"].values())),
                best["cost_rate"],
                round(100 * best["saving"], 2),
            ]
            for name, best in metrics["special_policies"].items()
        ]
        return [
            Table(
                title="Special policies",
                columns=["policy", "at its best", "cost rate", "saving, %"],
                rows=rows,
            )
        ]

    def charts(self, genes: Ints, metrics: Metrics) -> Sequence[AnyChart]:
        rates = {"this policy": metrics["cost_rate"]}
        rates |= {name: best["cost_rate"] for name, best in metrics["special_policies"].items()}
        bars = Series(x=list(rates), y=list(rates.values()), style="bars")
        return [
            Plot(title="Policies compared", y_label="cost rate", series=[bars]),
            Plot(
                title="One variable at a time",
                x_label="visit",
                y_label="cost rate",
                series=list(self._responses(genes)),
            ),
        ]

    def _responses(self, genes: Ints) -> Iterator[Series]:
        policy = self.space.nearest(genes[None])[0]
        last = max(self.parameters.max_visits, policy[policy < NEVER].max(initial=0))
        bounds = [(0, policy[1]), (policy[0], policy[2]), (max(1, policy[1]), last)]
        for index, (name, (low, high)) in enumerate(zip(VARIABLES, bounds, strict=True)):
            if len(visits := np.arange(low, min(high, last) + 1)):
                policies = np.where(np.arange(3) == index, visits[:, None], policy)
                yield Series(
                    label=name.replace("_", " "), x=visits, y=self._metrics(policies)["cost_rate"]
                )


def _named(policy: Ints) -> Solution:
    return {
        name: "inf" if visit == NEVER else visit
        for name, visit in zip(VARIABLES, policy.tolist(), strict=True)
    }
