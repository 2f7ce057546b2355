"""The system as subsystems that its targets, breaks, budget and rules tie together."""

import math
from collections.abc import Iterator, Mapping
from typing import Any

import numpy as np

from genetic import Constraint, Decomposition, InputError, Ints, Metrics, Offer, Pricing
from problems.common.limits import common_step, upper_limit
from problems.common.rules.rulebook import Rulebook
from problems.common.rules.ties import RuleTies
from problems.selective_maintenance.bound.breaks import BreakTies
from problems.selective_maintenance.bound.part import Prices
from problems.selective_maintenance.bound.pricing import Pricer
from problems.selective_maintenance.model import Model
from problems.selective_maintenance.parameters import SelectiveMaintenanceParameters
from problems.selective_maintenance.stops import Stops
from problems.structures import Structure

_SUMS = ("downtime", "cost", "changes")
"""The objectives that add up over subsystems."""
_MOST_MISSIONS = 500
"""Each brings several ties, and the time of a round grows with the square of their number."""


class Subsystems(Decomposition):
    """Reliabilities in series multiply, so minus their logarithms add up, as `hazard`."""

    def __init__(
        self,
        given: SelectiveMaintenanceParameters,
        model: Model,
        structure: Structure,
        stops: Stops,
        rulebook: Rulebook,
        previous: Ints,
        objective: str,
    ) -> None:
        if objective not in _SUMS:
            raise InputError(f"{objective} is no sum over subsystems, as downtime and cost are")
        if not given.breaks:
            raise InputError("there is no break to plan")
        if len(given.missions) > _MOST_MISSIONS:
            raise InputError(f"it takes at most {_MOST_MISSIONS} missions")
        self._model, self._previous, self._rules = model, previous, RuleTies(rulebook)
        self._pricer = pricer = Pricer(model, structure, [each.life for each in given.components])
        self._breaks = breaks = BreakTies(model, stops, len(pricer.parts))
        offered = np.arange(model.cost.shape[1]) < model.choices[:, None, None]
        self._allowed = breaks.fitting & (rulebook.table.allowed if given.rules else offered)
        self._spent = model.spent(np.eye(len(model.wear)))
        """How each period's spending counts towards each limit."""
        cells = np.arange(breaks.fitting[..., 0].size).reshape(len(model.age), -1)
        self.parts = [cells[part.members] for part in pricer.parts]
        most_changes = math.inf if given.max_changes is None else given.max_changes
        self.ties = [
            Constraint("min_reliability", "hazard", at_most=pricer.most_hazard, tolerance=0),
            upper_limit("budget", "spent", model.spending_limits(), model.prices()),
            Constraint("max_changes", "changes", at_most=most_changes, tolerance=0),
            self._rules.constraint,
            *breaks.ties,
        ]
        if breaks.shared:
            self.shared = breaks.shared | self._money(breaks.shared["spending"])
        self.step = self._step(objective, stops)
        self.warnings = self._rules.warnings + [
            f"the bound leaves out the reliability of {given.components[members[0]].name!r} and the "
            f"{len(members) - 1} components beside it, which are too many to search together"
            for members in pricer.too_large[:1]
        ]
        if given.confidence:
            self.warnings.append("the bound leaves out `confidence`, so it holds for any level")

    def _step(self, objective: str, stops: Stops) -> float:
        model = self._model
        if objective == "downtime":
            return common_step(np.append(model.duration, stops.duration))
        if objective == "cost":
            return (
                0.0 if model.repair_cost.any() else common_step(np.append(model.cost, stops.cost))
            )
        return 1.0

    def _money(self, spending: Any) -> dict[str, Any]:
        return {"cost": spending.sum(axis=1), "spent": spending @ self._spent}

    def share(self, part: int, plans: Ints) -> Metrics:
        members = self._pricer.parts[part].members
        plans = plans.reshape(len(plans), len(members), -1)
        spending, hazard = self._pricer.measure(part, plans)
        spending[:, :-1] += self._model.cost[members[:, None], plans].sum(axis=1)
        changed = plans != (self._previous[members] if self._previous.size else plans)
        return {
            "hazard": hazard,
            "changes": changed.sum(axis=(1, 2)),
            "rules": sum(self._rules.counts(each, plans[:, n]) for n, each in enumerate(members)),
            **self._money(spending),
            **self._breaks.share(part, members, plans),
        }

    def best(self, part: int, pricing: Pricing) -> Offer:
        return self._pricer.best(part, self._prices(part, pricing.prices), pricing)

    def below(self, part: int, pricing: Pricing) -> Iterator[Ints]:
        return self._pricer.below(part, self._prices(part, pricing.prices), pricing)

    def _prices(self, part: int, prices: Mapping[str, Any]) -> Prices:
        model, breaks, members = self._model, self._breaks, self._pricer.parts[part].members
        money = prices.get("cost", 0.0) + self._spent @ prices["spent"]
        on_load = prices["load"] + prices.get("downtime", 0.0) * breaks.serial
        charges = np.einsum("lb,lma->mba", on_load, breaks.loads[:, members])
        charges += money[:-1, None] * model.cost[members, None]
        if self._previous.size:
            kept = self._previous[members, :, None] == np.arange(charges.shape[2])
            charges += prices["changes"] * ~kept
        for component, own in zip(members, charges, strict=True):
            self._rules.charge(component, prices["rules"], own)
        charges[~self._allowed[members]] = math.inf
        stop = (
            np.zeros(len(money) - 1) if breaks.serial else breaks.groups[part] @ prices["stopping"]
        )
        return Prices(np.ascontiguousarray(charges), stop, money, prices["hazard"])
