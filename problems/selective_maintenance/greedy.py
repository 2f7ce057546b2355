"""A plan made break by break: buy the cheapest reliability until the next mission has enough."""

from typing import NamedTuple

import numpy as np

from genetic import ROUNDING, Floats, Ints
from problems.annealing.limits import walk_limit
from problems.common.rules.counters import Mask
from problems.kernels.compiling import kernel
from problems.lifetimes.hazards import OLDEST, growth
from problems.selective_maintenance.model import DOWN, Model
from problems.selective_maintenance.state import LEAST_RELIABILITY
from problems.selective_maintenance.stops import Stops
from problems.structures.gates import FIRST_COMPONENT
from problems.structures.importance import fill_importances
from problems.structures.structure import Structure

_MEMBERS_AN_ACTION = 8
"""Actions in one module change each other's worth, so a round takes only one for so many members."""
_ROUND_DIVISOR = 4
"""A round takes at most this part of what is on offer. A second action in a weak module may be better
than the rest."""
_LASTING_SHARE = 0.5
"""An action is taken to save repairs for this share of the component's age. With a hazard that rises
in a straight line, that renews it at the age of least cost."""


class Prices(NamedTuple):
    """What an hour of a break and a unit of money count for, when actions are compared."""

    time: float
    money: float


class Outcome(NamedTuple):
    """A plan, and its figures in each period."""

    plan: Ints
    losses: Floats
    """Minus the log of the reliability."""
    spending: Floats
    rounds: int
    """Of choosing, which is what its time goes by."""


class Site(NamedTuple):
    """What a plan is made for. `allowed` is that of the rules, or empty."""

    model: Model
    structure: Structure
    stops: Stops
    allowed: Mask


def greedy_plan(site: Site, aims: Floats, prices: Prices) -> Outcome:
    """It keeps every break to its limit, and each mission's loss to its aim if the time allows.

    It takes a crew's work to divide evenly among its teams, and heeds only what rules forbid outright.
    """
    model, _, stops, allowed = site
    count, missions = len(model.age), len(model.wear)
    cost, duration = np.asfortranarray(model.cost), np.asfortranarray(_shared(model, stops))
    plan, (losses, spending) = np.zeros((count, missions - 1), np.int64), np.zeros((2, missions))
    chooser, everyone = _Chooser(site), np.arange(count)
    limits = walk_limit(model.break_limit, model.duration) - stops.duration
    down = model.first_age == DOWN
    ages, failures, actions = model.age, np.zeros_like(cost), np.zeros(count, np.int64)
    for mission, wear in enumerate(model.wear):
        _fill_failures(model, ages, wear, failures)
        failures[down, 0] = 0
        survival = np.exp(-failures)
        survival[down, 0] = mission < model.opens
        if mission:
            lasting = np.clip(_LASTING_SHARE * ages / wear, 1, missions - mission)
            money = cost + (model.repair_cost * lasting)[:, None] * (failures - failures[:, :1])
            price = prices.time * duration + prices.money * money
            offered = allowed[:, mission - 1] if allowed.size else chooser.offered
            actions = chooser.choose(survival, price, offered, aims[mission], limits[mission - 1])
            plan[:, mission - 1] = actions
            spending[mission - 1] += cost[everyone, actions].sum()
            spending[mission - 1] += stops.cost[mission - 1] * actions.any()
        losses[mission] = chooser.loss(survival[everyone, actions])
        spending[mission] = model.repair_cost @ failures[everyone, actions]
        down &= actions == 0
        ages = np.minimum(ages * model.age_factor[everyone, actions] + wear * ~down, OLDEST)
    return Outcome(plan, losses, spending, chooser.rounds)


def _shared(model: Model, stops: Stops) -> Floats:
    """Each action's duration over the teams of its crew."""
    return np.asarray(model.duration / stops.teams[stops.crew])


@kernel
def _fill_failures(model: Model, ages: Floats, wear: float, failures: Floats) -> None:
    """Each component's expected failures in a mission, after each of its actions."""
    for component in range(len(ages)):
        for action in range(model.choices[component]):
            age = ages[component] * model.age_factor[component, action]
            failures[component, action] = growth(model.lifetimes[component], age, wear)


def _how_many(gains: Floats, shortfall: float) -> int:
    """How many of a round's offers to take, from the best down. If all are too little, all."""
    needed = 1 + int(gains.cumsum().searchsorted(shortfall))
    return len(gains) if needed > len(gains) else min(needed, 1 + len(gains) // _ROUND_DIVISOR)


class _Chooser:
    """Chooses the actions of one break, in rounds.

    Its tables are by component and action. They are stored column by column, since NumPy is slow
    along a short axis.
    """

    def __init__(self, site: Site) -> None:
        model, structure, stops, _ = site
        self.wiring, self.duration = structure.wiring, np.asfortranarray(model.duration)
        self.shared, self.crew = (
            np.asfortranarray(_shared(model, stops)),
            np.asfortranarray(stops.crew),
        )
        self.crews = np.arange(len(stops.teams))
        self.lasting = np.asfortranarray(1 - model.age_factor).clip(ROUNDING)
        """A gain is weighted by the share of the age that goes, since it lasts that much longer."""
        self.offered = np.asfortranarray(np.arange(model.cost.shape[1]) < model.choices[:, None])
        self.nodes, self.importances = structure.blank_nodes(1), np.zeros(structure.nodes)
        self.modules = np.zeros(len(self.wiring.first_gate) - 1)
        self.components = slice(FIRST_COMPONENT, FIRST_COMPONENT + len(model.age))
        """Their place among the nodes."""
        self.rounds = 0

    def loss(self, survival: Floats) -> float:
        """That of the system, given each component's survival. It updates the importances too."""
        self.nodes[self.components, 0] = survival
        fill_importances(self.wiring, self.nodes, self.modules, self.importances)
        self.modules.clip(LEAST_RELIABILITY, out=self.modules)
        return -float(np.log(self.modules).sum())

    def choose(
        self, survival: Floats, price: Floats, offered: Mask, aim: float, limit: float
    ) -> Ints:
        """Actions that pay for themselves in repairs, and then those that gain most for their price."""
        everyone, actions = np.arange(len(survival)), offered.argmax(axis=1)
        offered = offered & (self.duration <= limit)
        while True:
            self.rounds += 1
            shortfall = self.loss(survival[everyone, actions]) - aim
            chosen = everyone, actions
            time_left = limit - np.bincount(self.crew[chosen], self.shared[chosen], len(self.crews))
            safer, dearer, longer = (
                table - table[everyone, actions][:, None]
                for table in (survival, price, self.shared)
            )
            longer = np.where(self.crew == self.crew[chosen][:, None], longer, self.shared)
            leverage = self.importances[self.components] / self.modules[self.wiring.module_of]
            wanted = offered & (safer > 0) & (longer <= time_left[self.crew])
            wanted &= (shortfall > 0) | (dearer < 0)
            gains = np.log1p(leverage.clip(0)[:, None] * np.where(wanted, safer, 0.0))
            with np.errstate(divide="ignore"):
                merits = np.log(gains * self.lasting) - np.log(dearer.clip(ROUNDING))
            merits = merits.astype(np.float32)  # Rounding must not decide between twins.
            ranked = self._ranked(merits.max(axis=1))
            if not len(ranked):
                return np.asarray(actions)
            offers = ranked, merits[ranked].argmax(axis=1)
            count = max(_how_many(gains[offers], shortfall), (dearer[offers] < 0).sum())
            own = self.crew[offers][:count, None] == self.crews
            over = (own * longer[offers][:count, None]).cumsum(axis=0) > time_left
            taken = ~(own & np.logical_or.accumulate(own & over)).any(axis=1)
            actions[ranked[:count][taken]] = offers[1][:count][taken]

    def _ranked(self, merits: Floats) -> Ints:
        """The components that have an offer, the best first, with only the best few of each module."""
        offering = np.flatnonzero(merits > -np.inf)
        ranked = offering[np.argsort(-merits[offering], kind="stable")]
        by_module = self.wiring.module_of[ranked].argsort(kind="stable")
        modules = self.wiring.module_of[ranked[by_module]]
        places = np.arange(len(ranked)) - modules.searchsorted(modules)
        few = places * _MEMBERS_AN_ACTION < np.diff(self.wiring.first_member)[modules]
        return np.asarray(ranked[np.sort(by_module[few])])
