"""The `opportunistic-inspection` problem."""

from collections.abc import Iterator, Sequence
from functools import cached_property
from typing import Self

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
    edge_warning,
)
from operators import IntegerVector
from problems.common.convergence import unconverged
from problems.common.doubts import about_lives
from problems.opportunistic_inspection.accuracy import PROMISED_ERROR, settled_tables
from problems.opportunistic_inspection.charts import response_chart, specials_chart, specials_table
from problems.opportunistic_inspection.model import cycle_means
from problems.opportunistic_inspection.parameters import (
    VARIABLES,
    OpportunisticInspectionParameters,
    Policy,
)
from problems.opportunistic_inspection.simulator import simulate
from problems.opportunistic_inspection.space import NEVER, ORDER, REPLACE_AT, PolicySpace
from problems.opportunistic_inspection.special import Special, best_of_each

_FREE = 1e-100
"""A special policy that costs nothing counts as this share of the plan, to keep the saving finite."""
_SECONDS_A_POLICY, _SECONDS_A_VISIT = 2e-7, 1e-8
"""A rough time for an evaluation: a fixed part, and a step of the recursion for each visit."""
_REAL_SAVING = 1e-9
"""A special policy that is cheaper by a smaller share may owe that to rounding."""


class OpportunisticInspection(Problem[OpportunisticInspectionParameters]):
    """How many visits inspect, after which one opportunities are taken, and which one replaces."""

    kind = "opportunistic-inspection"
    objectives = (Objective("cost_rate"), Objective("unavailability"))
    metric_measures = {"cost_rate": "money/time", "cycle_length": "time"}
    compiled = True

    def setup(self) -> None:
        unit = self.parameters
        self.space = space = PolicySpace(
            unit.max_visits, **{name: getattr(unit, name) for name in VARIABLES}
        )
        self.genome = IntegerVector(space.low, space.high)
        last_visit = int(max(unit.max_visits, space.high[space.high < NEVER].max(initial=0)))
        self.tables, self.errors = settled_tables(unit, last_visit)
        self._error = self.errors.never if space.high[REPLACE_AT] == NEVER else self.errors.finite
        self.plan_seconds = _SECONDS_A_POLICY + _SECONDS_A_VISIT * last_visit

    def evaluate(self, population: Ints) -> Metrics:
        return self._metrics(self.space.nearest(population))

    def _metrics(self, policies: Ints) -> Metrics:
        unit, cycle = self.parameters, cycle_means(self.tables, policies)
        cycle["downtime"] *= unit.visit_interval
        cycle["length"] *= unit.visit_interval
        return {
            "cost_rate": sum(price * cycle[name] for name, price in unit.costs) / cycle["length"],
            "unavailability": np.minimum(cycle["downtime"] / cycle["length"], 1),
            "preventive_share": np.minimum(cycle["preventive"], 1),
            "corrective_share": np.minimum(cycle["corrective"], 1),
            "opportunistic_share": np.minimum(cycle["opportunistic"], 1),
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
        if (np.diff(policy) < 0).any() or policy[REPLACE_AT] < 1:
            raise InputError(ORDER)
        return policy

    def holding(self, solution: Solution) -> Self:
        fixed = dict(self.parameters) | _named(self.encode(solution))
        return type(self)(fixed, [objective.name for objective in self.chosen_objectives])

    def converged(self, genes: Ints) -> bool:
        """Whether this plan's figures, and those of its rivals, are as accurate as promised."""
        return bool(self._error <= PROMISED_ERROR)

    def warnings(self, genes: Ints) -> Sequence[str]:
        found = list(self._edges(genes))
        if self.genome.count > 1 and self.chosen_objectives == [self.objectives[0]]:
            special = self.details(genes)["special_policies"]
            best = min(special, key=lambda name: special[name]["saving"])
            if special[best]["saving"] < -_REAL_SAVING:
                found.append(f"the special policy {best!r} is cheaper than this plan")
        if not self.converged(genes):
            found.append(unconverged("the figures", self._error))
        elif (error := max(self.errors)) > PROMISED_ERROR:
            found.append(unconverged("special policies", error))
        return found

    def _edges(self, genes: Ints) -> Iterator[str]:
        policy = self.space.nearest(genes[None])[0]
        lows, highs = self.space.given_low, self.space.given_high
        for name, value, low, high in zip(VARIABLES, policy, lows, highs, strict=True):
            free = getattr(self.parameters, name) is None
            if value == high < NEVER and (free or low < high):
                yield edge_warning(name, value, "upper") + (" (max_visits)" if free else "")
            elif high > low == value > (1 if name == "replace_at" else 0):
                yield edge_warning(name, value, "lower")

    @cached_property
    def _specials(self) -> list[Special]:
        return list(best_of_each(self.parameters.max_visits, self._cost_rates))

    def details(self, genes: Ints) -> Metrics:
        """The best policy of each special kind, and what this one saves over it."""
        own = self.evaluate(genes[None])["cost_rate"][0]
        special = {
            name: {
                "solution": _named(policy),
                "cost_rate": rate,
                "saving": 1 - own / max(rate, _FREE * own) if own else float(rate > 0),
                "at_max_visits": bool(policy[REPLACE_AT] == self.parameters.max_visits),
            }
            for name, policy, rate in self._specials
        }
        return {"special_policies": special}

    def extra_tables(self, genes: Ints, metrics: Metrics) -> Sequence[Table]:
        return [specials_table(metrics["special_policies"])]

    def input_doubts(self) -> Sequence[str]:
        unit = self.parameters
        short, long = unit.visit_interval, unit.visit_interval * unit.max_visits
        return list(about_lives({"defect": unit.defect}, short, long, "visit_interval"))

    def charts(self, genes: Ints, metrics: Metrics) -> Sequence[AnyChart]:
        policy = self.space.nearest(genes[None])[0]
        responses = response_chart(policy, self.parameters.max_visits, self._cost_rates)
        return [specials_chart(metrics["cost_rate"], metrics["special_policies"]), responses]

    def _cost_rates(self, policies: Ints) -> Floats:
        return np.asarray(self._metrics(policies)["cost_rate"])


def _named(policy: Ints) -> Solution:
    return {
        name: "inf" if visit == NEVER else visit
        for name, visit in zip(VARIABLES, policy.tolist(), strict=True)
    }
