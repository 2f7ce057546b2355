"""The fleet as machines that the demand, the budget and the rules tie together."""

import math
from collections.abc import Iterator

import numpy as np

from genetic import Constraint, Decomposition, Floats, Ints, Metrics, Offer, Pricing
from problems.common.limits import common_step, upper_limit
from problems.common.rules.rulebook import Rulebook
from problems.common.rules.ties import RuleTies
from problems.fleet_renewal.model import (
    LOWEST_RELIABILITY,
    MACHINE_FIGURES,
    OPERATE,
    RISK,
    SPEND,
    Model,
    evaluate_plans,
    weights_of,
)
from problems.fleet_renewal.pricing import below, cheapest

_FIRST_WIDTH, _MOST_LABELS = 128, 2_000_000
"""Labels in a period at the least effort, which is exact for a few dozen periods; and in all periods."""


class Machines(Decomposition):
    """Each machine keeps its own floor on reliability, and what the rules forbid outright."""

    def __init__(self, model: Model, rulebook: Rulebook, objective: str) -> None:
        self._model, self._objective = model, objective
        self._weights = weights_of({objective: 1.0})
        self._rules, self._allowed = RuleTies(rulebook), rulebook.table.allowed
        machines, periods = model.breakdown_cost.shape
        self.parts = list(np.arange(machines * periods).reshape(machines, periods))
        self.ties = [
            Constraint("demand", "operating", at_least=model.demand, tolerance=0),
            upper_limit("budget", "spending", model.budget, model.price),
            self._rules.constraint,
        ]
        self.step = common_step(model.price) if objective == "spend" else 0.0
        self.warnings = self._rules.warnings

    def share(self, part: int, plans: Ints) -> Metrics:
        figures, (on_spend, on_risk) = self._figures(part, plans), self._weights
        return {
            self._objective: on_spend * figures[SPEND] + on_risk * figures[RISK],
            "operating": plans == OPERATE,
            "spending": figures[SPEND],
            "rules": self._rules.counts(part, plans),
        }

    def best(self, part: int, pricing: Pricing) -> Offer:
        model, (charges, exposure) = self._model, self._costs(part, pricing)
        width = min(_FIRST_WIDTH * 4**pricing.effort, _MOST_LABELS // len(charges))
        plans, bound = cheapest(model, part, charges, exposure, width)
        lowest = self._figures(part, plans)[LOWEST_RELIABILITY]
        return Offer(plans[lowest >= model.floor - model.floor_slack], bound)

    def below(self, part: int, pricing: Pricing) -> Iterator[Ints]:
        return below(self._model, part, *self._costs(part, pricing), float(pricing.ceiling))

    def _figures(self, machine: int, plans: Ints) -> Floats:
        model, own = self._model, slice(machine, machine + 1)
        alone = model._replace(
            start=model.start[own],
            change=model.change[own],
            price=model.price[own],
            breakdown_cost=model.breakdown_cost[own],
        )
        figures = np.empty((MACHINE_FIGURES, len(plans), 1))
        evaluate_plans(alone, np.ascontiguousarray(plans[:, None]), figures)
        return figures[..., 0]

    def _costs(self, machine: int, pricing: Pricing) -> tuple[Floats, Floats]:
        model, prices = self._model, pricing.prices
        on_spend, on_risk = (prices[self._objective] * weight for weight in self._weights)
        charges = (on_spend + prices["spending"]) * model.price[machine]
        charges[:, OPERATE] += prices["operating"]
        self._rules.charge(machine, prices["rules"], charges)
        if self._allowed.size:
            charges[~self._allowed[machine]] = math.inf
        return charges, on_risk * model.breakdown_cost[machine]
